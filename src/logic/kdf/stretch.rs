//! PBKDF2 and scrypt. The caller has kept the costs within [`limits`].

use std::ffi::CStr;

use zeroize::Zeroizing;

use super::limits::{self, MOST_MEMORY};
use crate::error::{Explain, Result};
use crate::sys::digest::Digest;
use crate::sys::kdf::Kdf;
use crate::sys::params::Params;

pub type Key = Zeroizing<Vec<u8>>;

pub fn pbkdf2(password: &[u8], salt: &[u8], digest: &Digest, iterations: i64, length: usize) -> Result<Key> {
    limits::check_rehashing(salt.len(), length, digest.size())?;
    let mut params = Params::new();
    params.bytes(c"pass", password).bytes(c"salt", salt).integer(c"iter", iterations);
    derive(c"PBKDF2", params.text(c"digest", digest.fetch_name()), length)
}

pub fn scrypt(password: &[u8], salt: &[u8], n: i64, r: i64, p: i64, length: usize) -> Result<Key> {
    limits::check_scrypt_rehashing(salt.len(), r, p, length)?;
    let mut params = Params::new();
    params.bytes(c"pass", password).bytes(c"salt", salt).integer(c"n", n).integer(c"r", r).integer(c"p", p);
    // OpenSSL's own bound is lower than ours, and it counts a few more blocks.
    derive(c"SCRYPT", params.integer(c"maxmem_bytes", 2 * MOST_MEMORY), length)
}

pub fn derive(name: &CStr, params: &Params, length: usize) -> Result<Key> {
    Kdf::fetch(name)?.derive(params, length).context(name.to_string_lossy())
}
