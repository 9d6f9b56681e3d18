//! The RSA operation with either half of a key, and PKCS#1 v1.5 signatures on a finished hash.

use std::ffi::CStr;

use super::{key_and_half, key_in, private_key_in};
use crate::api::digest;
use crate::api::pkey::nothing_after;
use crate::bind::{Call, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::sys::digest::Digest;
use crate::sys::params::Params;
use crate::sys::pkey::{Contents, Key};

/// Lua's names and the provider's, for what the private half makes and the public half opens.
const SIGNATURE_PADDINGS: &[(&str, &CStr)] = &[("pkcs1", c"pkcs1"), ("x931", X931), ("no", c"none")];
/// The same, for what the public half makes and the private half opens.
const ENCRYPTION_PADDINGS: &[(&str, &CStr)] = &[("pkcs1", c"pkcs1"), ("oaep", c"oaep"), ("no", c"none")];
const USE_PKEY: &str = "for more options, use pkey.new(key)";
const X931: &CStr = c"x931";

pub fn encrypt(call: &Call) -> Result<Reply> {
    let (key, half) = key_and_half(call, 4)?;
    nothing_after(call, 4, USE_PKEY)?;
    let data = block(&key, call.arg(2))?;
    call.reply(match half {
        Contents::Private => match padding(call.arg(3), SIGNATURE_PADDINGS)? {
            name if name == X931 => key.sign_x931(data)?,
            name => key.sign_unhashed(data, &pad_mode(name))?,
        },
        _ => key.encrypt(data, &pad_mode(padding(call.arg(3), ENCRYPTION_PADDINGS)?))?,
    })
}

pub fn decrypt(call: &Call) -> Result<Reply> {
    let (key, half) = key_and_half(call, 4)?;
    nothing_after(call, 4, USE_PKEY)?;
    let data = block(&key, call.arg(2))?;
    let opened = match half {
        Contents::Private => key.decrypt(data, &pad_mode(padding(call.arg(3), ENCRYPTION_PADDINGS)?)),
        _ => match padding(call.arg(3), SIGNATURE_PADDINGS)? {
            name if name == X931 => key.recover_x931(data).map(Into::into),
            name => key.recover(data, &pad_mode(name)).map(Into::into),
        },
    };
    call.reply(&*opened.explain("decryption failed: wrong key or padding, or damaged data")?)
}

pub fn sign(call: &Call) -> Result<Reply> {
    let (key, digest) = (private_key_in(call.arg(1))?, digest::from_value_or(call.arg(3), c"SHA256")?);
    nothing_after(call, 3, USE_PKEY)?;
    call.reply(key.sign_unhashed(hash(call.arg(2), &digest)?, &digest_info(&digest))?)
}

pub fn verify(call: &Call) -> Result<Reply> {
    let (key, digest) = (key_in(call.arg(1))?, digest::from_value_or(call.arg(4), c"SHA256")?);
    nothing_after(call, 4, USE_PKEY)?;
    let (hash, signature) = (hash(call.arg(2), &digest)?, call.arg(3).bytes()?);
    key.verify_unhashed(hash, signature, &digest_info(&digest)).map_err(Error::into_rejection)?;
    call.reply(true)
}

/// The output of `digest`, which the caller has computed.
pub fn hash<'a>(value: Value<'a>, digest: &Digest) -> Result<&'a [u8]> {
    match value.bytes()? {
        hash if hash.len() == digest.size() => Ok(hash),
        other => Err(value.error(format!("a {} hash has {} bytes, got {}", digest.name(), digest.size(), other.len()))),
    }
}

/// OpenSSL would cut the length to an `int` before it checks it.
fn block<'a>(key: &Key, value: Value<'a>) -> Result<&'a [u8]> {
    Some(value.bytes()?)
        .filter(|it| it.len() <= key.size())
        .ok_or_else(|| Error::failure("data too large for key size"))
}

fn padding(name: Value, choices: &[(&str, &'static CStr)]) -> Result<&'static CStr> {
    Ok(name.optional(|name| name.choice(choices))?.unwrap_or(c"pkcs1"))
}

fn pad_mode(name: &CStr) -> Params<'_> {
    let mut settings = Params::new();
    settings.text(c"pad-mode", name);
    settings
}

fn digest_info(digest: &Digest) -> Params<'_> {
    let mut settings = Params::new();
    settings.text(c"digest", digest.fetch_name());
    settings
}
