//! `ssl.ctx_new`: protocol names and cipher lists.

use std::ffi::CString;

use openssl_sys::TLS1_3_VERSION;

use crate::bind::{Call, Reply, Value};
use crate::error::{Error, Result};
use crate::sys::tls::{Context, Protocol, Role};

pub(super) fn new(call: &Call) -> Result<Reply> {
    let name = call.arg(1).optional(Value::text)?.unwrap_or("TLS");
    let (family, role) = match name.rsplit_once(['_', '-']) {
        Some((family, "client")) => (family, Role::Client),
        Some((family, "server")) => (family, Role::Server),
        _ => (name, Role::Either),
    };
    // An old name means that version or a newer one, and every context starts at 1.2.
    let protocol = match family {
        "TLS" | "SSLv23" | "SSLv2" | "SSLv3" | "TLSv1" | "TLSv1_1" | "TLSv1_2" | "TLSv1_3" => Protocol::Tls,
        "DTLS" | "DTLSv1" | "DTLSv1_2" => Protocol::Dtls,
        _ => return Err(call.arg(1).unknown("protocol")),
    };
    let context = Context::new(protocol, role)?;
    if family == "TLSv1_3" {
        context.set_versions([TLS1_3_VERSION.into(), 0])?;
    }
    if let Some(ciphers) = call.arg(2).optional(Value::text)? {
        set_ciphers(&context, ciphers).map_err(|error| call.arg(2).error(format!("bad cipher list: {error}")))?;
    }
    call.reply(context)
}

/// OpenSSL keeps TLS 1.3's suites in a list of their own. A half that is not named keeps its default.
fn set_ciphers(context: &Context, ciphers: &str) -> Result<()> {
    let is_modern = |name: &&str| name.starts_with("TLS_") && !name.contains("_WITH_");
    let (modern, older): (Vec<_>, Vec<_>) =
        ciphers.split([':', ',', ';', ' ']).filter(|name| !name.is_empty()).partition(is_modern);
    let joined = |names: &[&str]| CString::new(names.join(":")).map_err(|error| Error::misuse(error.to_string()));
    if !modern.is_empty() {
        context.set_cipher_suites(&joined(&modern)?)?;
    }
    if modern.is_empty() || !older.is_empty() {
        context.set_cipher_list(&joined(&older)?)?;
    }
    Ok(())
}
