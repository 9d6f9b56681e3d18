//! What may stand for a message in a signature whose digest the caller has computed.

use crate::bind::Value;
use crate::error::Result;
use crate::sys::pkey::{Family, Key};

/// The output of SHA-512.
const LONGEST_DIGEST: usize = 64;
/// The output of SM3.
const SM2_DIGEST: usize = 32;

/// DSA and ECDSA ignore what is longer than the group's order, so a whole message must not pass for a
/// digest. An empty one counts as zero, for which anyone can make an ECDSA signature.
pub fn digest_for<'a>(key: &Key, value: Value<'a>) -> Result<&'a [u8]> {
    let digest = value.bytes()?;
    let length = digest.len();
    let longest = match key.family() {
        Family::Sm2 if length != SM2_DIGEST => {
            return Err(value.error(format!("digest of {SM2_DIGEST} bytes expected for an SM2 key, got {length}")));
        }
        Family::Ec => LONGEST_DIGEST.max(key.bits().div_ceil(8) as usize),
        Family::Dsa => LONGEST_DIGEST,
        _ => return Ok(digest),
    };
    if !(1..=longest).contains(&length) {
        return Err(
            value.error(format!("digest of 1 to {longest} bytes expected, got {length}; hash the message first"))
        );
    }
    Ok(digest)
}
