//! `key:encrypt` and `key:decrypt`.

use std::ffi::CStr;

use openssl::nid::Nid;
use zeroize::Zeroizing;

use super::{from_value, nothing_after, only_for, private_from_value, sm2};
use crate::api::digest;
use crate::api::engine;
use crate::bind::{Call, Kind, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::sys::digest::Digest;
use crate::sys::int_length;
use crate::sys::params::Params;
use crate::sys::pkey::rsa_padding::{self, Digests};
use crate::sys::pkey::{Family, Key};

#[derive(Clone, Copy, PartialEq)]
pub enum Padding {
    Pkcs1,
    Oaep,
    None,
}

impl Padding {
    fn from_value(value: Value) -> Result<Self> {
        if value.is_nil() {
            return Ok(Self::Pkcs1);
        }
        value.choice(&[("pkcs1", Self::Pkcs1), ("oaep", Self::Oaep), ("no", Self::None)])
    }

    fn mode(self) -> &'static CStr {
        match self {
            Self::Pkcs1 => c"pkcs1",
            Self::Oaep => c"oaep",
            Self::None => c"none",
        }
    }

    pub fn encrypt(self, key: &Key, plaintext: &[u8]) -> Result<Vec<u8>> {
        Scheme::from(self).encrypt(key, plaintext)
    }

    pub fn decrypt(self, key: &Key, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        Scheme::from(self).decrypt(key, ciphertext)
    }
}

/// A padding, and the choices within OAEP.
struct Scheme<'a> {
    padding: Padding,
    digest: Option<Digest>,
    mgf1_digest: Option<Digest>,
    label: &'a [u8],
}

impl From<Padding> for Scheme<'_> {
    fn from(padding: Padding) -> Self {
        Self { padding, digest: None, mgf1_digest: None, label: &[] }
    }
}

impl<'a> Scheme<'a> {
    /// `how` is a padding or a table of options.
    fn read(how: Value<'a>) -> Result<Self> {
        if how.kind() != Kind::Table {
            return Padding::from_value(how).map(Self::from);
        }
        let options = how.options(&["padding", "digest", "mgf1_digest", "label"])?;
        let padding = Padding::from_value(options.field("padding")?)?;
        let (digest, mgf1_digest) = (options.field("digest")?, options.field("mgf1_digest")?);
        let label = options.field("label")?;
        only_for("the padding 'oaep'", padding == Padding::Oaep, &[digest, mgf1_digest, label])?;
        let label = label.optional(Value::bytes)?.unwrap_or_default();
        int_length(label)?;
        Ok(Self {
            padding,
            digest: digest.optional(digest::from_value)?,
            mgf1_digest: mgf1_digest.optional(digest::from_value)?,
            label,
        })
    }

    fn settings(&self) -> Params<'_> {
        let mut settings = Params::new();
        settings.text(c"pad-mode", self.padding.mode());
        for (name, digest) in [(c"digest", &self.digest), (c"mgf1-digest", &self.mgf1_digest)] {
            if let Some(digest) = digest {
                settings.text(name, digest.fetch_name());
            }
        }
        if !self.label.is_empty() {
            settings.bytes(c"oaep-label", self.label);
        }
        settings
    }

    fn encrypt(&self, key: &Key, plaintext: &[u8]) -> Result<Vec<u8>> {
        // OpenSSL would cut the length to an `int` before it checks it.
        if plaintext.len() > key.size() {
            return Err(Error::failure("data too large for key size"));
        }
        key.encrypt(plaintext, &self.settings())
    }

    fn decrypt(&self, key: &Key, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        if ciphertext.is_empty() || ciphertext.len() > key.size() {
            let (size, given) = (key.size(), ciphertext.len());
            return Err(Error::failure(format!("ciphertext for this key has {size} bytes, got {given}")));
        }
        match key.is_held() && !self.label.is_empty() {
            true => self.decrypt_then_unpad(key, ciphertext),
            false => key.decrypt(ciphertext, &self.settings()),
        }
        .explain("decryption failed: wrong key or padding, or damaged data")
    }

    /// The PKCS#11 engine does not pass an OAEP label on to the token, so any label would do.
    fn decrypt_then_unpad(&self, key: &Key, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        let message = self.digest.clone().map_or_else(|| Digest::named(c"SHA1"), Ok)?;
        let digests = Digests { mask: self.mgf1_digest.as_ref().unwrap_or(&message).clone(), message };
        let block = Padding::None.decrypt(key, ciphertext)?;
        rsa_padding::Padding::Oaep { label: self.label, digests }.remove(&block, key.size())
    }
}

/// The key that `read` finds in `value`, if it is an RSA key.
pub fn rsa_key(value: Value, read: fn(Value) -> Result<Key>) -> Result<Key> {
    super::of_family(value, read(value)?, Family::Rsa, "RSA")
}

pub fn encrypt(call: &Call) -> Result<Reply> {
    let key = from_value(call.arg(1))?;
    if key.family() == Family::Sm2 {
        nothing_after(call, 2, "SM2 has no padding and no options")?;
        return call.reply(sm2::encrypt(&key, call.arg(2).bytes()?)?);
    }
    let key = super::of_family(call.arg(1), key, Family::Rsa, "RSA")?;
    nothing_after(call, 4, "options go in a table, in place of the padding")?;
    engine::check_argument(call.arg(4), || Nid::RSAENCRYPTION)?;
    call.reply(Scheme::read(call.arg(3))?.encrypt(&key, call.arg(2).bytes()?)?)
}

pub fn decrypt(call: &Call) -> Result<Reply> {
    let key = private_from_value(call.arg(1))?;
    if key.family() == Family::Sm2 {
        nothing_after(call, 2, "SM2 has no padding and no options")?;
        return call.reply(&*sm2::decrypt(&key, call.arg(2).bytes()?)?);
    }
    let key = super::of_family(call.arg(1), key, Family::Rsa, "RSA")?;
    nothing_after(call, 4, "options go in a table, in place of the padding")?;
    engine::check_argument(call.arg(4), || Nid::RSAENCRYPTION)?;
    let plaintext = Scheme::read(call.arg(3))?.decrypt(&key, call.arg(2).bytes()?)?;
    call.reply(&*plaintext)
}
