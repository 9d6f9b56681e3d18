//! Choices that everything with a signature shares.

use openssl::asn1::Asn1Integer;
use openssl::bn::{BigNum, MsbOption};
use openssl::hash::MessageDigest;

use crate::api::digest;
use crate::bind::Value;
use crate::error::Result;
use crate::sys::pkey::Key;

/// 158 random bits that always fill the 20 bytes RFC 5280 allows, and are positive.
pub fn random_serial() -> Result<Asn1Integer> {
    let mut serial = BigNum::new()?;
    serial.rand(159, MsbOption::ONE, false)?;
    Ok(serial.to_asn1_integer()?)
}

/// The digest that `key` signs with: the one in `named`, else the key's usual one. Ed25519, Ed448
/// and ML-DSA hash for themselves, and get the null digest whatever is named.
pub fn signing_digest(key: &Key, named: Value) -> Result<MessageDigest> {
    let named = named.optional(digest::from_value)?;
    match key.default_digest()? {
        Some(usual) => named.unwrap_or(usual).built_in(),
        None => Ok(MessageDigest::null()),
    }
}
