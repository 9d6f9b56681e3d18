//! SNI, ALPN, OCSP stapling, pre-shared keys and key logging.

use super::{attach_function, this};
use crate::api::ssl::arguments::{protocol_names, staple_from_value};
use crate::api::ssl::hooks::attach;
use crate::bind::{Call, Export, Kind, Reply, Value};
use crate::error::Result;
use crate::sys::tls::Hook;

pub(super) const METHODS: &[Export] = &[
    ("request_ocsp", request_ocsp),
    ("set_alpn_protos", set_alpn_protos),
    ("set_alpn_select_cb", set_alpn_select_cb),
    ("set_keylog_callback", set_keylog_callback),
    ("set_ocsp_response", set_ocsp_response),
    ("set_psk_client_callback", set_psk_client_callback),
    ("set_psk_server_callback", set_psk_server_callback),
    ("set_servername_callback", set_servername_callback),
];

fn set_servername_callback(call: &Call) -> Result<Reply> {
    let chooser = call.arg(2);
    if !matches!(chooser.kind(), Kind::Table | Kind::Function) {
        return Err(chooser.type_error("table or function"));
    }
    attach(call.arg(1), Hook::ServerName, Some(chooser))?;
    call.reply(())
}

fn set_alpn_protos(call: &Call) -> Result<Reply> {
    this(call)?.offer_alpn(&protocol_names(call.arg(2))?)?;
    call.reply(())
}

fn set_alpn_select_cb(call: &Call) -> Result<Reply> {
    let (function, names) = function_or(call.arg(2), protocol_names)?;
    attach(call.arg(1), Hook::Alpn, function)?;
    this(call)?.accept_alpn(names.unwrap_or_default());
    call.reply(())
}

fn set_ocsp_response(call: &Call) -> Result<Reply> {
    let (function, response) = function_or(call.arg(2), staple_from_value)?;
    attach(call.arg(1), Hook::Staple, function)?;
    this(call)?.set_staple(response);
    call.reply(true)
}

fn request_ocsp(call: &Call) -> Result<Reply> {
    attach_function(call, Hook::JudgeStaple, 2)?;
    this(call)?.request_staple();
    call.reply(true)
}

fn set_psk_client_callback(call: &Call) -> Result<Reply> {
    attach_function(call, Hook::ClientPsk, 2)?;
    call.reply(true)
}

fn set_psk_server_callback(call: &Call) -> Result<Reply> {
    this(call)?.set_psk_hint(call.arg(3).optional(Value::c_str)?)?;
    attach_function(call, Hook::ServerPsk, 2)?;
    call.reply(true)
}

fn set_keylog_callback(call: &Call) -> Result<Reply> {
    attach_function(call, Hook::KeyLog, 2)?;
    call.reply(true)
}

/// A setting that is either asked for in each handshake, or fixed, or absent.
fn function_or<'a, T>(value: Value<'a>, fixed: fn(Value) -> Result<T>) -> Result<(Option<Value<'a>>, Option<T>)> {
    Ok(if value.kind() == Kind::Function { (Some(value), None) } else { (None, value.optional(fixed)?) })
}
