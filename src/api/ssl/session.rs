//! `ssl_session`.

use std::ffi::c_long;

use zeroize::Zeroizing;

use crate::api::bio;
use crate::api::x509::Certificate;
use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::codec::base64;
use crate::logic::reader;
pub use crate::sys::tls::Session;

class!(Session, "openssl.ssl_session", weight: 4096, methods: [METHODS]);

pub const FUNCTIONS: &[Export] = &[
    ("session_new", |call| call.reply(Session::empty()?)),
    ("session_read", |call| call.reply(from_value(call.arg(1))?)),
];

const METHODS: &[Export] = &[
    ("compress_id", |call| call.reply(this(call)?.compression_id())),
    ("export", export),
    ("has_ticket", |call| call.reply(this(call)?.has_ticket())),
    ("id", id),
    ("is_resumable", |call| call.reply(this(call)?.is_resumable())),
    ("peer", |call| call.reply(this(call)?.peer().map(Certificate::from))),
    ("time", time),
    ("timeout", timeout),
];

/// The session in an `ssl_session`, or in PEM or DER.
pub fn from_value(value: Value) -> Result<Session> {
    if value.is::<Session>() {
        return Ok(value.object::<Session>()?.clone());
    }
    let block = reader::first(&bio::input(value)?, &[reader::Kind::Session])?;
    Session::from_der(&block.der).context("the TLS session is damaged")
}

fn this(call: &Call) -> Result<Session> {
    Ok(call.arg(1).object::<Session>()?.clone())
}

fn export(call: &Call) -> Result<Reply> {
    let der = this(call)?.to_der().explain("the session is empty")?;
    if call.arg(2).optional(Value::boolean)? == Some(false) {
        return call.reply(&*der);
    }
    let pem = Zeroizing::new(base64::pem("SSL SESSION PARAMETERS", &der)?);
    call.reply(&*pem)
}

fn id(call: &Call) -> Result<Reply> {
    let session = this(call)?;
    let Some(id) = call.arg(2).optional(Value::bytes)? else { return call.reply(session.id()) };
    *call.arg(1).object_mut()? = session.with_id(id).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn seconds(value: Value) -> Result<c_long> {
    value.integer_in(0..=c_long::MAX)
}

fn time(call: &Call) -> Result<Reply> {
    let session = this(call)?;
    if let Some(time) = call.arg(2).optional(seconds)? {
        session.set_time(time);
    }
    call.reply(session.time())
}

fn timeout(call: &Call) -> Result<Reply> {
    let session = this(call)?;
    let Some(timeout) = call.arg(2).optional(seconds)? else { return call.reply(session.timeout()) };
    session.set_timeout(timeout);
    call.reply(1)
}
