//! Password hashes: making them, and checking those that other programs have stored.

mod bcrypt;
mod scheme;
mod text;

use openssl::memcmp;
use openssl::rand::rand_bytes;
use zeroize::Zeroizing;

pub use scheme::{Prf, Scheme, only_pbkdf2_is_allowed};

use crate::error::{Error, Result};
use crate::logic::codec::hex;
use crate::sys::digest::Digest;

const SALT_LENGTH: usize = 16;

/// A hash whose costs are within the limits, and whose digest is whole.
#[derive(Debug, PartialEq)]
pub struct Stored {
    scheme: Scheme,
    /// Django's `bcrypt_sha256` hashes the hex of the password's SHA-256.
    is_prehashed: bool,
    salt: Vec<u8>,
    digest: Vec<u8>,
}

/// `scheme` has passed [`Scheme::check`].
pub fn hash(password: &[u8], scheme: Scheme) -> Result<String> {
    if matches!(scheme, Scheme::Bcrypt { .. }) && password.len() > bcrypt::LONGEST_PASSWORD {
        let longest = bcrypt::LONGEST_PASSWORD;
        return Err(Error::failure(format!("bcrypt takes a password of at most {longest} bytes")));
    }
    if let Some(reason) = scheme.ambiguity(password) {
        return Err(Error::failure(reason));
    }
    let mut salt = [0; SALT_LENGTH];
    rand_bytes(&mut salt)?;
    Ok(text::write(scheme, &salt, &scheme.derive(password, &salt, scheme.digest_length())?))
}

impl Stored {
    /// No message quotes `text`: with the arguments mixed up, it is a password.
    pub fn read(text: &[u8]) -> Result<Self> {
        let stored = text::read(text)?;
        stored.scheme.check(stored.digest.len()).map_err(|cause| Error::failure(format!("the hash's {cause}")))?;
        Ok(stored)
    }

    pub fn verify(&self, password: &[u8]) -> Result<()> {
        let prehash = self.is_prehashed.then(|| sha256_in_hex(password)).transpose()?;
        let password = prehash.as_ref().map_or(password, |prehash| &prehash[..]);
        let digest = self.scheme.derive(password, &self.salt, self.digest.len())?;
        match self.scheme.ambiguity(password) {
            Some(reason) => Err(Error::rejected(reason)),
            None if memcmp::eq(&digest, &self.digest) => Ok(()),
            None => Err(Error::rejected("wrong password")),
        }
    }

    /// Whether [`hash`] would give nothing better.
    pub fn is_made_with(&self, scheme: Scheme) -> bool {
        self.scheme == scheme && self.salt.len() >= SALT_LENGTH && self.digest.len() >= scheme.digest_length()
    }
}

fn sha256_in_hex(password: &[u8]) -> Result<Zeroizing<[u8; 64]>> {
    let mut text = Zeroizing::new([0; 64]);
    hex::encode_into(&Digest::named(c"SHA256")?.hash_secret(&[password])?, &mut *text);
    Ok(text)
}
