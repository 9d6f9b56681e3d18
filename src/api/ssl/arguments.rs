//! Settings that a program can give at once, or from a callback.

use crate::api::pkey;
use crate::bind::Value;
use crate::error::Result;
use crate::sys::pkey::{Family, Key};

/// An array of ALPN names.
pub fn protocol_names(value: Value) -> Result<Vec<Vec<u8>>> {
    value.table()?.map(|name| match name.bytes()? {
        bytes if (1..=255).contains(&bytes.len()) => Ok(bytes.to_vec()),
        _ => Err(name.error("a protocol name has 1 to 255 bytes")),
    })
}

/// The DER of an OCSP response, which a server passes on unread.
pub fn staple_from_value(value: Value) -> Result<Vec<u8>> {
    /// What fits the extension of TLS 1.3.
    const LONGEST: usize = 65_000;
    match value.bytes()? {
        der if (1..=LONGEST).contains(&der.len()) => Ok(der.to_vec()),
        _ => Err(value.error(format!("an OCSP response has 1 to {LONGEST} bytes"))),
    }
}

pub fn dh_from_value(value: Value) -> Result<Key> {
    let parameters = value.bytes().and_then(pkey::read_dh);
    Some(parameters.or_else(|_| pkey::from_value_or_text(value))?)
        .filter(|key| key.family() == Family::Dh)
        .ok_or_else(|| value.error("DH parameters expected"))
}
