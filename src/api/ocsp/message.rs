//! The arguments that requests and responses share.

use std::ffi::c_ulong;

use crate::api::cms::smime;
use crate::api::{digest, pkey, x509};
use crate::bind::{Call, Reply, Value};
use crate::error::Result;
use crate::logic::codec::base64;
use crate::sys::ocsp::Signing;

/// `sign(certificate, key, ...)`, whose other arguments come in an order of each class's own.
pub fn signing(call: &Call, digest: Value, others: Value, flags: c_ulong) -> Result<Signing> {
    x509::refuse_fields(call.args_from(4), smime::SIGNING_FIELDS)?;
    let others = x509::outgoing::native_list(others)?;
    Ok(Signing {
        certificate: x509::outgoing::from_value(call.arg(2))?.into(),
        key: pkey::private_from_value(call.arg(3))?,
        digest: digest.optional(digest::from_value)?,
        others,
        flags,
    })
}

/// `export([pem])`.
pub fn reply_encoded(call: &Call, label: &str, der: Vec<u8>) -> Result<Reply> {
    if call.arg(2).optional(Value::boolean)? != Some(true) {
        return call.reply(der);
    }
    call.reply(base64::pem(label, &der)?)
}

/// Where `add_ext` puts an extension, from 0. OpenSSL appends at -1.
pub fn position(value: Value) -> Result<i32> {
    Ok(value.optional(Value::integer)?.unwrap_or(-1))
}
