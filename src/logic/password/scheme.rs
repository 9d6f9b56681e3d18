//! An algorithm with its costs.

use std::ffi::CStr;
use std::ops::RangeInclusive;

use super::bcrypt;
use crate::error::{Error, Explain, Result};
use crate::logic::kdf::argon2::{Argon2, Inputs};
use crate::logic::kdf::limits;
use crate::logic::kdf::stretch::{self, Key};
use crate::sys::digest::Digest;
use crate::sys::provider;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scheme {
    Argon2(Argon2),
    Bcrypt { cost: i64 },
    Scrypt { n: i64, r: i64, p: i64 },
    Pbkdf2 { prf: Prf, iterations: i64 },
}

/// The digest in PBKDF2's HMAC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prf {
    Sha1,
    Sha256,
    Sha512,
}

/// A host also keeps to FIPS by loading that provider in place of the default one.
pub fn only_pbkdf2_is_allowed() -> bool {
    provider::fips_is_on() || (provider::is_available(c"fips") && !provider::is_available(c"default"))
}

impl Scheme {
    /// Applies the limits, for a digest of `length` bytes. The caller knows whether a refusal is misuse.
    pub fn check(self, length: usize) -> std::result::Result<(), String> {
        let within = |name: &str, value: i64, range: RangeInclusive<i64>| {
            let refusal = || format!("{name} must be from {} to {}, got {value}", range.start(), range.end());
            range.contains(&value).then_some(()).ok_or_else(refusal)
        };
        match self {
            Self::Argon2(Argon2 { memory, iterations, lanes, .. }) => {
                within("lanes", lanes, limits::ARGON2_LANES)?;
                within("memory", memory, limits::argon2_memory(lanes))?;
                within("iterations", iterations, limits::argon2_iterations(memory))
            }
            Self::Bcrypt { cost } => within("cost", cost, limits::BCRYPT_COST),
            Self::Scrypt { n, r, p } => {
                within("r", r, limits::SCRYPT_R)?;
                within("n", n, limits::scrypt_n(r))?;
                if n.count_ones() != 1 {
                    return Err(format!("n must be a power of two, got {n}"));
                }
                // RFC 7914 demands it, and OpenSSL would blame a lack of memory.
                if r == 1 && n >= 1 << 16 {
                    return Err(format!("n must be under 65536 when r is 1, got {n}"));
                }
                within("p", p, limits::scrypt_p(r, n))
            }
            Self::Pbkdf2 { prf, iterations } => {
                within("iterations", iterations, limits::iterations(length, prf.size()))
            }
        }
    }

    /// That of a new hash.
    pub fn digest_length(self) -> usize {
        match self {
            Self::Argon2(_) | Self::Scrypt { .. } => 32,
            Self::Bcrypt { .. } => bcrypt::DIGEST_LENGTH,
            Self::Pbkdf2 { prf, .. } => prf.size(),
        }
    }

    /// Why `password` could pass for a shorter one. bcrypt repeats its key with NULs between, so that
    /// `a\0a` is `a`, and HMAC pads its key with NULs.
    pub(super) fn ambiguity(self, password: &[u8]) -> Option<String> {
        let fault = match self {
            Self::Bcrypt { .. } if bcrypt::used_part(password).contains(&0) => "contains",
            Self::Scrypt { .. } | Self::Pbkdf2 { .. } if password.ends_with(&[0]) => "ends with",
            _ => return None,
        };
        Some(format!("{} cannot take a password that {fault} a NUL byte", self.name()))
    }

    pub(super) fn derive(self, password: &[u8], salt: &[u8], length: usize) -> Result<Key> {
        match self {
            Self::Pbkdf2 { prf, iterations } => {
                let digest = Digest::named(prf.name()).context(self.name())?;
                stretch::pbkdf2(password, salt, &digest, iterations, length)
            }
            _ if only_pbkdf2_is_allowed() => {
                Err(Error::failure(format!("{} is unavailable: FIPS mode allows only PBKDF2", self.name())))
            }
            Self::Argon2(argon2) => argon2.derive(&Inputs { password, salt, ..Inputs::default() }, length),
            Self::Bcrypt { cost } => Ok(bcrypt::derive(password, salt, cost)),
            Self::Scrypt { n, r, p } => stretch::scrypt(password, salt, n, r, p, length),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Argon2(_) => "Argon2",
            Self::Bcrypt { .. } => "bcrypt",
            Self::Scrypt { .. } => "scrypt",
            Self::Pbkdf2 { .. } => "PBKDF2",
        }
    }
}

impl Prf {
    pub(super) fn name(self) -> &'static CStr {
        match self {
            Self::Sha1 => c"sha1",
            Self::Sha256 => c"sha256",
            Self::Sha512 => c"sha512",
        }
    }

    pub(super) fn size(self) -> usize {
        match self {
            Self::Sha1 => 20,
            Self::Sha256 => 32,
            Self::Sha512 => 64,
        }
    }
}
