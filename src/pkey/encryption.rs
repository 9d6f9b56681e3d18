//! `key:encrypt` and `key:decrypt`.

use std::ffi::CStr;

use openssl::nid::Nid;
use zeroize::Zeroizing;

use super::{Family, Key, from_value, private_from_value};
use crate::bind::{Call, Reply, Value};
use crate::engine;
use crate::error::{Error, Explain, Result};
use crate::sys::params::Params;

#[derive(Clone, Copy)]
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

    fn settings(self) -> Params<'static> {
        let mode: &CStr = match self {
            Self::Pkcs1 => c"pkcs1",
            Self::Oaep => c"oaep",
            Self::None => c"none",
        };
        let mut settings = Params::new();
        settings.text(c"pad-mode", mode);
        settings
    }

    pub fn encrypt(self, key: &Key, plaintext: &[u8]) -> Result<Vec<u8>> {
        // OpenSSL would cut the length to an `int` before it checks it.
        if plaintext.len() > key.size() {
            return Err(Error::failure("data too large for key size"));
        }
        key.encrypt(plaintext, &self.settings())
    }

    pub fn decrypt(self, key: &Key, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        if ciphertext.is_empty() || ciphertext.len() > key.size() {
            let (size, given) = (key.size(), ciphertext.len());
            return Err(Error::failure(format!("ciphertext for this key has {size} bytes, got {given}")));
        }
        key.decrypt(ciphertext, &self.settings()).explain("decryption failed: wrong key or padding, or damaged data")
    }
}

/// The key that `read` finds in `value`, if it is one that encrypts.
pub fn rsa_key(value: Value, read: fn(Value) -> Result<Key>) -> Result<Key> {
    super::of_family(value, read(value)?, Family::Rsa, "RSA")
}

pub fn encrypt(call: &Call) -> Result<Reply> {
    let key = rsa_key(call.arg(1), from_value)?;
    engine::check_argument(call.arg(4), || Nid::RSAENCRYPTION)?;
    call.reply(Padding::from_value(call.arg(3))?.encrypt(&key, call.arg(2).bytes()?)?)
}

pub fn decrypt(call: &Call) -> Result<Reply> {
    let key = rsa_key(call.arg(1), private_from_value)?;
    engine::check_argument(call.arg(4), || Nid::RSAENCRYPTION)?;
    let plaintext = Padding::from_value(call.arg(3))?.decrypt(&key, call.arg(2).bytes()?)?;
    call.reply(&*plaintext)
}
