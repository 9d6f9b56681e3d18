//! The format arguments of `read` and `export`, which certificates, requests and CRLs share.

use crate::bind::{Call, Value};
use crate::error::{Error, Result};

/// The reader finds the format out, so a named one only has to be spelt right.
pub fn check_name(format: Value) -> Result<()> {
    format.optional(|format| format.choice(&[("auto", ()), ("pem", ()), ("der", ())])).map(drop)
}

/// The form that a call to `export` asks for.
pub fn export<E: Into<Error>>(
    call: &Call,
    der: impl FnOnce() -> std::result::Result<Vec<u8>, E>,
    pem: impl FnOnce() -> std::result::Result<Vec<u8>, E>,
    text: impl FnOnce() -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    let formats = [("pem", true), ("der", false), ("auto", true)];
    let as_pem = call.arg(2).optional(|format| format.choice(&formats))?.unwrap_or(true);
    let encoded = if as_pem { pem() } else { der() }.map_err(Into::into)?;
    let with_text = as_pem && !call.arg(3).flag(true);
    Ok(if with_text { [text()?, encoded].concat() } else { encoded })
}
