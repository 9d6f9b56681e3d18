//! Keys as bare bytes, without ASN.1 around them.

mod edwards;
pub mod weierstrass;

use std::ffi::CStr;

use zeroize::Zeroizing;

use crate::error::{Error, Explain, Result};
use crate::sys::ec::OFF_CURVE;
use crate::sys::params::Params;
use crate::sys::pkey::{Contents, Context, Family, Key};

pub type Secret = Zeroizing<Vec<u8>>;

/// An algorithm whose keys are strings of a fixed length.
#[derive(Clone, Copy)]
pub struct Algorithm {
    name: &'static CStr,
    pub private_length: usize,
    pub public_length: usize,
    /// OpenSSL takes any bytes for an Edwards point, and only fails to verify with them later.
    edwards: Option<edwards::Curve>,
}

pub const ED25519: Algorithm = Algorithm { edwards: Some(edwards::ED25519), ..Algorithm::new(c"ED25519", 32, 32) };
pub const ED448: Algorithm = Algorithm { edwards: Some(edwards::ED448), ..Algorithm::new(c"ED448", 57, 57) };
pub const X25519: Algorithm = Algorithm::new(c"X25519", 32, 32);
pub const X448: Algorithm = Algorithm::new(c"X448", 56, 56);

pub const ALGORITHMS: &[(&str, Algorithm)] = &[
    ("ed25519", ED25519),
    ("ed448", ED448),
    ("x25519", X25519),
    ("x448", X448),
    ("ml-kem-512", Algorithm::new(c"ML-KEM-512", 1632, 800)),
    ("ml-kem-768", Algorithm::new(c"ML-KEM-768", 2400, 1184)),
    ("ml-kem-1024", Algorithm::new(c"ML-KEM-1024", 3168, 1568)),
    ("ml-dsa-44", Algorithm::new(c"ML-DSA-44", 2560, 1312)),
    ("ml-dsa-65", Algorithm::new(c"ML-DSA-65", 4032, 1952)),
    ("ml-dsa-87", Algorithm::new(c"ML-DSA-87", 4896, 2592)),
];

impl Algorithm {
    const fn new(name: &'static CStr, private_length: usize, public_length: usize) -> Self {
        Self { name, private_length, public_length, edwards: None }
    }

    pub fn describes(self, key: &Key) -> bool {
        self.name == key.algorithm()
    }

    pub fn private_key(self, bytes: &[u8]) -> Result<Key> {
        self.import(Contents::Private, c"priv", bytes)
    }

    pub fn public_key(self, bytes: &[u8]) -> Result<Key> {
        match self.edwards {
            Some(curve) if !curve.has_point(bytes)? => Err(Error::failure(OFF_CURVE)),
            _ => self.import(Contents::Public, c"pub", bytes),
        }
    }

    fn import(self, contents: Contents, part: &CStr, bytes: &[u8]) -> Result<Key> {
        let name = self.name.to_string_lossy();
        Context::for_algorithm(self.name)
            .explain(format_args!("this OpenSSL lacks {name}: use OpenSSL 3.5 or later, or the vendored build"))?
            .import(contents, Params::new().bytes(part, bytes))
            .context(format_args!("not a valid {name} key"))
    }
}

/// The private half if the key has one, else the public half.
pub fn export(key: &Key) -> Result<Secret> {
    if key.is_private() { private_half(key) } else { public_half(key) }
}

pub fn private_half(key: &Key) -> Result<Secret> {
    key.require_exportable()?;
    if is_weierstrass(key)? { weierstrass::scalar(key) } else { key.octets(c"priv") }
}

pub fn public_half(key: &Key) -> Result<Secret> {
    if is_weierstrass(key)? { weierstrass::point(key) } else { key.octets(c"pub") }
}

/// Fails for what has no raw form at all.
fn is_weierstrass(key: &Key) -> Result<bool> {
    match key.family() {
        _ if key.contents() == Contents::Parameters => Err(Error::failure("these are parameters, not a key")),
        Family::Ec | Family::Sm2 => Ok(true),
        _ if ALGORITHMS.iter().any(|(_, algorithm)| algorithm.describes(key)) => Ok(false),
        _ => Err(Error::failure(format!("{} keys have no raw form", key.algorithm().to_string_lossy()))),
    }
}
