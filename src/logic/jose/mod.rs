//! JSON Web Signatures in their compact form (RFC 7515), and the claims of JSON Web Tokens (RFC 7519).

pub mod algorithm;
pub mod claims;
pub mod compact;
pub mod keys;

use crate::error::{Error, Explain, Result};
use crate::logic::jwk::json::{self, Json, Members};

/// `what` names the part of a token that `text` is.
pub fn object(what: &str, text: &[u8]) -> Result<Members> {
    match json::parse(text).context(format_args!("the token's {what} is not a JSON object"))? {
        Json::Object(members) => Ok(members),
        _ => Err(Error::failure(format!("the token's {what} is not a JSON object"))),
    }
}
