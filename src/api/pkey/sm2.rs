//! What only SM2 keys have: the option `sm2_id`, and their own decoder and encryption.

use zeroize::Zeroizing;

use super::only_for;
use crate::bind::{Kind, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::reader::der;
use crate::sys::decoder::{self, Form};
use crate::sys::params::Params;
use crate::sys::pkey::{Family, Identity, Key};

/// The most that OpenSSL's key derivation gives.
const LONGEST_PLAINTEXT: usize = 1 << 30;

pub fn identity(name: Value) -> Result<Identity> {
    match name.optional(Value::short_bytes)? {
        Some(bytes) if bytes.len() > Identity::LONGEST => {
            Err(name.error(format!("an SM2 identity has at most {} bytes", Identity::LONGEST)))
        }
        bytes => Ok(bytes.map(Identity::named).unwrap_or_default()),
    }
}

/// The identity for a signature by `key`.
pub fn identity_for(key: &Key, name: Value) -> Result<Identity> {
    only_for("SM2 keys", key.family() == Family::Sm2, &[name])?;
    identity(name)
}

/// A last argument `{ sm2_id = name }`. With other keys, programs may pass stray values in its place.
pub fn identity_in(key: &Key, options: Value) -> Result<Identity> {
    match options.kind() {
        Kind::Table if key.family() == Family::Sm2 => identity(options.options(&["sm2_id"])?.field("sm2_id")?),
        Kind::Table => identity_for(key, options.table()?.field("sm2_id")?),
        Kind::String if key.family() == Family::Sm2 => Err(options.error("an identity goes in a table, as sm2_id")),
        _ => Ok(Identity::default()),
    }
}

/// Early OpenSSL 3.0 decodes PKCS#8 only as it writes it, with the curve in place of `id-ecPublicKey`.
pub(super) fn decode(encoding: &[u8], form: Form) -> Result<Key> {
    const EC_KEY: &[u8] = b"\x06\x07\x2a\x86\x48\xce\x3d\x02\x01";
    const CURVE: &[u8] = b"\x06\x08\x2a\x81\x1c\xcf\x55\x01\x82\x2d";
    const VERSION: &[u8] = b"\x02\x01\x00";
    let form = Form { algorithm: Some(c"SM2"), ..form };
    decoder::decode(encoding, form).or_else(|error| {
        match der::outermost(encoding).content.strip_prefix(VERSION).and_then(der::split) {
            Some((algorithm, key)) if algorithm.content.strip_prefix(EC_KEY) == Some(CURVE) => {
                let algorithm = der::element(der::SEQUENCE, &[CURVE, CURVE])?;
                decoder::decode(&Zeroizing::new(der::element(der::SEQUENCE, &[VERSION, &algorithm, key])?), form)
            }
            _ => Err(error),
        }
    })
}

pub(super) fn encrypt(key: &Key, plaintext: &[u8]) -> Result<Vec<u8>> {
    if !(1..=LONGEST_PLAINTEXT).contains(&plaintext.len()) {
        return Err(Error::failure(format!("SM2 encrypts from 1 byte to 1 GiB, got {} bytes", plaintext.len())));
    }
    key.encrypt(plaintext, &Params::new())
}

pub(super) fn decrypt(key: &Key, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
    // OpenSSL would drop what follows the first ciphertext.
    let whole = der::split(ciphertext).filter(|(_, rest)| rest.is_empty());
    let masked = whole.map(|(sequence, _)| sequence.fields::<4>()[3].content);
    if !masked.is_some_and(|masked| (1..=LONGEST_PLAINTEXT).contains(&masked.len())) {
        return Err(Error::failure("decryption failed: the data is not one SM2 ciphertext in DER"));
    }
    key.decrypt(ciphertext, &Params::new()).explain("decryption failed: wrong key, or damaged data")
}
