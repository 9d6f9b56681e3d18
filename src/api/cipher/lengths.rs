//! The lengths that keys, IVs, nonces and tags must have, and when a wrong one is made to fit.

use std::ops::Deref;

use zeroize::Zeroizing;

use crate::bind::{Call, Reply, Value};
use crate::error::Result;
use crate::sys::cipher::{Cipher, Context, Mode};

const FITTING: &str = "allow_key_fitting";
const FITTING_HINT: &str = "; for old data, openssl.cipher.allow_key_fitting(true) pads or cuts it";

/// Shorter tags can be guessed, so a message must never be able to choose one.
pub const SHORTEST_SAFE_TAG: usize = 12;

pub enum Fitted<'a> {
    Exact(&'a [u8]),
    Resized(Zeroizing<Vec<u8>>),
}

impl Fitted<'_> {
    fn resized(bytes: &[u8], length: usize) -> Self {
        let (mut resized, kept) = (Zeroizing::new(vec![0; length]), length.min(bytes.len()));
        resized[..kept].copy_from_slice(&bytes[..kept]);
        Self::Resized(resized)
    }
}

impl Deref for Fitted<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Exact(bytes) => bytes,
            Self::Resized(bytes) => bytes,
        }
    }
}

pub fn allow_key_fitting(call: &Call) -> Result<Reply> {
    let (allow, settings) = (call.arg(1).boolean()?, call.settings()?);
    let before = settings.field(FITTING)?.is_truthy();
    settings.set(FITTING, allow)?;
    call.reply(before)
}

/// A key of `length` bytes.
#[inline]
pub fn key<'a>(cipher: &Cipher, value: Value<'a>, length: usize) -> Result<Fitted<'a>> {
    fit(cipher, value, value.bytes()?, length, "key")
}

/// A key that is never fitted.
#[inline]
pub fn exact_key<'a>(cipher: &Cipher, value: Value<'a>) -> Result<&'a [u8]> {
    let (key, length) = (value.bytes()?, cipher.key_length());
    if key.len() == length { Ok(key) } else { Err(value.error(needs(cipher, length, "key", key.len()))) }
}

/// The IV or nonce `given`, which is empty if there is none. `value` takes the blame.
#[inline]
pub fn iv<'a>(cipher: &Cipher, value: Value, given: &'a [u8]) -> Result<Fitted<'a>> {
    let length = cipher.iv_length();
    match cipher.mode() {
        mode if mode.is_aead() => check_nonce(cipher, value, given.len()).map(|()| Fitted::Exact(given)),
        _ if !given.is_empty() || length == 0 => fit(cipher, value, given, length, "IV"),
        Mode::Cbc | Mode::Cts | Mode::Stitched => Ok(Fitted::resized(given, length)),
        Mode::Wrap => Ok(Fitted::Exact(given)),
        _ if allows_fitting(value)? => Ok(Fitted::resized(given, length)),
        _ => Err(value.error(needs(cipher, length, "IV", 0) + FITTING_HINT)),
    }
}

#[inline]
pub fn check_nonce(cipher: &Cipher, value: Value, length: usize) -> Result<()> {
    match cipher.mode().nonce_lengths() {
        Some(range) if !range.contains(&length) => {
            let (label, (least, most)) = (cipher.label(), range.into_inner());
            Err(value.error(format!("{label} needs a nonce of {least} to {most} bytes, got {length}")))
        }
        None if length != cipher.iv_length() => Err(value.error(needs(cipher, cipher.iv_length(), "nonce", length))),
        _ => Ok(()),
    }
}

/// Checks a tag length that the program has chosen.
pub fn check_tag(cipher: &Cipher, value: Value, length: usize) -> Result<()> {
    let (least, step, wording) = match cipher.mode() {
        // Protocols fix short tags for these two, and their strength falls no faster than their length.
        Mode::Ccm => (4, 2, "4, 6, 8, 10, 12, 14 or 16"),
        Mode::Ocb => (8, 1, "8 to 16"),
        Mode::Siv => (Context::FULL_TAG, 1, "16"),
        _ => (SHORTEST_SAFE_TAG, 1, "12 to 16"),
    };
    if (least..=Context::FULL_TAG).contains(&length) && length.is_multiple_of(step) {
        return Ok(());
    }
    Err(value.error(format!("{} needs a tag of {wording} bytes, got {length}", cipher.label())))
}

pub fn has_variable_key(cipher: &Cipher) -> bool {
    is_among(cipher, &["RC2", "RC4", "RC5", "BF", "CAST"])
}

fn is_among(cipher: &Cipher, families: &[&str]) -> bool {
    families.iter().any(|family| cipher.fetch_name().to_bytes().starts_with(family.as_bytes()))
}

#[inline]
fn fit<'a>(cipher: &Cipher, value: Value, given: &'a [u8], length: usize, what: &str) -> Result<Fitted<'a>> {
    if given.len() == length {
        return Ok(Fitted::Exact(given));
    }
    // Programs that still use these ciphers were written when every length was fitted.
    if is_among(cipher, &["DES", "RC2", "RC4", "BF", "CAST"]) || allows_fitting(value)? {
        return Ok(Fitted::resized(given, length));
    }
    Err(value.error(needs(cipher, length, what, given.len()) + FITTING_HINT))
}

fn allows_fitting(value: Value) -> Result<bool> {
    Ok(value.call().settings()?.field(FITTING)?.is_truthy())
}

#[cold]
fn needs(cipher: &Cipher, length: usize, what: &str, given: usize) -> String {
    match length {
        0 => format!("{} takes no {what}, got {given} bytes", cipher.label()),
        8 => format!("{} needs an 8-byte {what}, got {given}", cipher.label()),
        _ => format!("{} needs a {length}-byte {what}, got {given}", cipher.label()),
    }
}
