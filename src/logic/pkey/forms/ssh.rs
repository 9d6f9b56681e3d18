//! OpenSSH's keys. The ssh-key crate parses and decrypts them; the key that results is OpenSSL's.

use openssl::nid::Nid;
use ssh_key::private::KeypairData;
use ssh_key::public::KeyData;
use ssh_key::{Cipher, EcdsaCurve, Kdf, PrivateKey, PublicKey, encoding};

use super::{numbers, wrong_passphrase};
use crate::error::{Error, Explain, Result, quoted};
use crate::logic::pkey::raw::Secret;
use crate::sys::pkey::Key;
use crate::sys::provider;

/// `ssh-keygen` takes 16 or 24. This many cost about as much as the limit on PBKDF2.
const MOST_ROUNDS: u32 = 1000;

pub fn public_key(bytes: &[u8]) -> Result<Key> {
    refuse_certificate(bytes)?;
    build(PublicKey::from_bytes(bytes).map_err(refusal)?.key_data(), None)
}

pub fn private_key(bytes: &[u8], passphrase: impl FnOnce() -> Result<Secret>) -> Result<Key> {
    refuse_certificate(bytes)?;
    let mut key = PrivateKey::from_bytes(bytes).map_err(refusal)?;
    if key.is_encrypted() {
        check_encryption(&key)?;
        key = key.decrypt(passphrase()?).map_err(|error| match error {
            ssh_key::Error::Crypto => wrong_passphrase(),
            other => refusal(other),
        })?;
    }
    build(key.public_key().key_data(), Some(key.key_data()))
}

/// Its key alone would pass for checked. Certificates can also nest, which the crate would follow.
fn refuse_certificate(bytes: &[u8]) -> Result<()> {
    match memchr::memmem::find(bytes, b"-cert-v01@openssh.com") {
        Some(_) => Err(Error::failure("this is an OpenSSH certificate, not a key")),
        None => Ok(()),
    }
}

fn check_encryption(key: &PrivateKey) -> Result<()> {
    Err(Error::failure(match key.kdf() {
        Kdf::Bcrypt { rounds, .. } if *rounds > MOST_ROUNDS => {
            format!("the file asks for {rounds} rounds of bcrypt; the limit is {MOST_ROUNDS}")
        }
        _ if key.cipher() == Cipher::TdesCbc => "the key is encrypted with 3des-cbc, which is not supported".into(),
        _ if provider::fips_is_on() => "an encrypted OpenSSH key needs bcrypt, which FIPS does not allow".into(),
        _ => return Ok(()),
    }))
}

/// The crate has seen to it that `pair` repeats `public`, but not that its secret belongs to it.
fn build(public: &KeyData, pair: Option<&KeypairData>) -> Result<Key> {
    match public {
        KeyData::Rsa(key) => {
            let private = pair
                .and_then(KeypairData::rsa)
                .map(|pair| pair.private())
                .map_or([None; 6], |it| [Some(it.d()), Some(it.p()), Some(it.q()), None, None, Some(it.iqmp())]);
            numbers::rsa(key.n().as_bytes(), key.e().as_bytes(), private.map(|it| it.map(|it| it.as_bytes())))
        }
        KeyData::Dsa(key) => {
            let x = pair.and_then(KeypairData::dsa).map(|pair| pair.private().as_bytes());
            numbers::dsa([key.p(), key.q(), key.g()].map(|it| it.as_bytes()), Some(key.y().as_bytes()), x)
        }
        KeyData::Ecdsa(key) => {
            let curve = match key.curve() {
                EcdsaCurve::NistP256 => Nid::X9_62_PRIME256V1,
                EcdsaCurve::NistP384 => Nid::SECP384R1,
                EcdsaCurve::NistP521 => Nid::SECP521R1,
            };
            numbers::ec(curve, key.as_sec1_bytes(), pair.and_then(KeypairData::ecdsa).map(|it| it.private_key_bytes()))
        }
        KeyData::Ed25519(key) => {
            numbers::ed25519(&key.0, pair.and_then(KeypairData::ed25519).map(|pair| &pair.private.as_ref()[..]))
        }
        other => {
            let name = quoted(other.algorithm().as_str().as_bytes());
            return Err(damaged(&format!("has the type {name}; expected RSA, DSA, ECDSA or Ed25519")));
        }
    }
    .context("invalid OpenSSH key")
}

fn refusal(error: ssh_key::Error) -> Error {
    match error {
        ssh_key::Error::PublicKey => Error::failure(format!("invalid OpenSSH key: {}", numbers::halves_differ())),
        ssh_key::Error::Encoding(encoding::Error::Length) => damaged("is truncated, or has a wrong length in it"),
        ssh_key::Error::AlgorithmUnknown | ssh_key::Error::Encoding(encoding::Error::Label(_)) => {
            damaged("is damaged, or has an unknown type or cipher")
        }
        ssh_key::Error::Crypto => damaged(&format!("is damaged, or asks for more than {MOST_ROUNDS} rounds of bcrypt")),
        _ => damaged("is damaged"),
    }
}

fn damaged(fault: &str) -> Error {
    Error::failure(format!("this is an OpenSSH key that {fault}"))
}
