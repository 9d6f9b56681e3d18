//! The strings in which hashes are stored: PHC's, bcrypt's, Django's and passlib's.
//!
//! The start of a PBKDF2 or scrypt digest is itself a right digest, and a short one fits many passwords.
//! So each form takes only the lengths that it is written with.

use std::ops::RangeInclusive;

use argon2::{Algorithm, Version};
use base64_simd::{Base64, STANDARD, STANDARD_NO_PAD};

use super::{Prf, Scheme, Stored};
use crate::error::{Error, Result};
use crate::logic::kdf::argon2::{Argon2, SHORTEST_SALT};

const LONGEST_TEXT: usize = 4096;
/// Where the hash states or depends on its digest's length. The least is that of PHC's rules for Argon2.
const FREE_LENGTHS: RangeInclusive<usize> = 12..=1024;

const ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const BCRYPT_ALPHABET: &str = "./ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const PASSLIB_ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789./";

pub fn write(scheme: Scheme, salt: &[u8], digest: &[u8]) -> String {
    let length = digest.len();
    let (salt, digest) = (STANDARD_NO_PAD.encode_to_string(salt), STANDARD_NO_PAD.encode_to_string(digest));
    match scheme {
        Scheme::Argon2(Argon2 { variant, version, memory, iterations, lanes }) => {
            format!("${variant}$v={}$m={memory},t={iterations},p={lanes}${salt}${digest}", u32::from(version))
        }
        Scheme::Bcrypt { cost } => format!("$2b${cost:02}${}", respell(&(salt + &digest), ALPHABET, BCRYPT_ALPHABET)),
        Scheme::Scrypt { n, r, p } => format!("$scrypt$ln={},r={r},p={p}${salt}${digest}", n.ilog2()),
        Scheme::Pbkdf2 { prf, iterations } => {
            format!("$pbkdf2-{}$i={iterations},l={length}${salt}${digest}", prf.name().to_string_lossy())
        }
    }
}

pub fn read(text: &[u8]) -> Result<Stored> {
    if text.len() > LONGEST_TEXT {
        return Err(malformed(&format!("it has more than {LONGEST_TEXT} bytes")));
    }
    let fields: Vec<&str> = str::from_utf8(text).map_err(|_| unknown())?.split('$').collect();
    match fields[..] {
        ["" | "argon2", "argon2d", ref rest @ ..] => argon2(Algorithm::Argon2d, rest),
        ["" | "argon2", "argon2i", ref rest @ ..] => argon2(Algorithm::Argon2i, rest),
        ["" | "argon2", "argon2id", ref rest @ ..] => argon2(Algorithm::Argon2id, rest),
        ["", "2a" | "2b" | "2y", ref rest @ ..] | ["bcrypt", "", "2a" | "2b" | "2y", ref rest @ ..] => bcrypt(rest),
        ["bcrypt_sha256", "", "2a" | "2b" | "2y", ref rest @ ..] => Ok(Stored { is_prehashed: true, ..bcrypt(rest)? }),
        ["", "scrypt", ref rest @ ..] => scrypt(rest),
        ["scrypt", ref rest @ ..] => django_scrypt(rest),
        ["", "pbkdf2" | "pbkdf2-sha1", ref rest @ ..] => pbkdf2(Prf::Sha1, rest),
        ["", "pbkdf2-sha256", ref rest @ ..] => pbkdf2(Prf::Sha256, rest),
        ["", "pbkdf2-sha512", ref rest @ ..] => pbkdf2(Prf::Sha512, rest),
        ["pbkdf2_sha1", ref rest @ ..] => django_pbkdf2(Prf::Sha1, rest),
        ["pbkdf2_sha256", ref rest @ ..] => django_pbkdf2(Prf::Sha256, rest),
        _ => Err(unknown()),
    }
}

fn argon2(variant: Algorithm, fields: &[&str]) -> Result<Stored> {
    let (version, rest) = match fields {
        ["v=19", rest @ ..] => (Version::V0x13, rest),
        ["v=16", rest @ ..] => (Version::V0x10, rest),
        [other, ..] if other.starts_with("v=") => return Err(malformed("its version is neither 16 nor 19")),
        rest => (Version::V0x10, rest),
    };
    let [costs, salt, digest] = exactly(rest)?;
    let [Some(memory), Some(iterations), Some(lanes)] = parameters(costs, ["m", "t", "p"])? else {
        return Err(missing_cost());
    };
    let salt = decode(&STANDARD_NO_PAD, salt)?;
    if salt.len() < SHORTEST_SALT {
        return Err(malformed(&format!("its salt has fewer than {SHORTEST_SALT} bytes")));
    }
    let scheme = Scheme::Argon2(Argon2 { variant, version, memory, iterations, lanes });
    stored(scheme, salt, decode(&STANDARD_NO_PAD, digest)?, |length| FREE_LENGTHS.contains(&length))
}

fn bcrypt(fields: &[&str]) -> Result<Stored> {
    let [cost, both] = exactly(fields)?;
    let Some((salt, digest)) = both.split_at_checked(22).filter(|_| cost.len() == 2 && both.len() == 53) else {
        return Err(malformed("bcrypt has a cost of 2 digits, and then 53 characters"));
    };
    let [salt, digest] = [salt, digest].map(|text| decode_in(BCRYPT_ALPHABET, text));
    let scheme = Scheme::Bcrypt { cost: number(cost)? };
    stored(scheme, salt?, digest?, |length| length == scheme.digest_length())
}

fn scrypt(fields: &[&str]) -> Result<Stored> {
    let [costs, salt, digest] = exactly(fields)?;
    let [Some(log_n), Some(r), Some(p)] = parameters(costs, ["ln", "r", "p"])? else { return Err(missing_cost()) };
    if log_n > 62 {
        return Err(out_of_range());
    }
    let (salt, digest) = (decode(&STANDARD_NO_PAD, salt)?, decode(&STANDARD_NO_PAD, digest)?);
    stored(Scheme::Scrypt { n: 1 << log_n, r, p }, salt, digest, |length| matches!(length, 32 | 64))
}

fn django_scrypt(fields: &[&str]) -> Result<Stored> {
    let [n, salt, r, p, digest] = exactly(fields)?;
    let scheme = Scheme::Scrypt { n: number(n)?, r: number(r)?, p: number(p)? };
    stored(scheme, salt.into(), decode(&STANDARD, digest)?, |length| length == 64)
}

fn pbkdf2(prf: Prf, fields: &[&str]) -> Result<Stored> {
    let [costs, salt, digest] = exactly(fields)?;
    let (alphabet, [iterations, stated]) = match costs.contains('=') {
        true => (ALPHABET, parameters(costs, ["i", "l"])?),
        false => (PASSLIB_ALPHABET, [Some(number(costs)?), None]),
    };
    let scheme = Scheme::Pbkdf2 { prf, iterations: iterations.ok_or_else(missing_cost)? };
    stored(scheme, decode_in(alphabet, salt)?, decode_in(alphabet, digest)?, |length| {
        FREE_LENGTHS.contains(&length) && length as i64 == stated.unwrap_or(prf.size() as i64)
    })
}

fn django_pbkdf2(prf: Prf, fields: &[&str]) -> Result<Stored> {
    let [iterations, salt, digest] = exactly(fields)?;
    let scheme = Scheme::Pbkdf2 { prf, iterations: number(iterations)? };
    stored(scheme, salt.into(), decode(&STANDARD, digest)?, |length| length == prf.size())
}

fn stored(scheme: Scheme, salt: Vec<u8>, digest: Vec<u8>, is_whole: impl Fn(usize) -> bool) -> Result<Stored> {
    if !is_whole(digest.len()) {
        return Err(malformed(&format!("its digest cannot have {} bytes", digest.len())));
    }
    Ok(Stored { scheme, is_prehashed: false, salt, digest })
}

fn exactly<'a, const N: usize>(fields: &[&'a str]) -> Result<[&'a str; N]> {
    fields
        .try_into()
        .map_err(|_| malformed(if fields.len() < N { "a field is missing" } else { "it has extra fields" }))
}

/// The values in `a=1,b=2`. Libraries differ on the order.
fn parameters<const N: usize>(list: &str, names: [&str; N]) -> Result<[Option<i64>; N]> {
    let mut values = [None; N];
    for parameter in list.split(',') {
        let known =
            parameter.split_once('=').and_then(|(name, value)| Some((names.iter().position(|&it| it == name)?, value)));
        let (index, value) =
            known.ok_or_else(|| malformed(&format!("it has a parameter other than {}", names.join(", "))))?;
        if values[index].replace(number(value)?).is_some() {
            return Err(malformed("a parameter is repeated"));
        }
    }
    Ok(values)
}

fn number(digits: &str) -> Result<i64> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(malformed("a cost is not a number"));
    }
    digits.parse().map_err(|_| out_of_range())
}

/// Stricter than `codec::base64`, which passes over white space and missing padding.
fn decode(base64: &Base64, text: &str) -> Result<Vec<u8>> {
    base64.decode_to_vec(text).map_err(|_| malformed("its salt or digest is cut short, or is not base64"))
}

fn decode_in(alphabet: &str, text: &str) -> Result<Vec<u8>> {
    decode(&STANDARD_NO_PAD, &respell(text, alphabet, ALPHABET))
}

/// A character outside `from` becomes one that no alphabet has.
fn respell(text: &str, from: &str, to: &str) -> String {
    text.chars().map(|digit| from.find(digit).map_or('?', |value| to.as_bytes()[value].into())).collect()
}

fn unknown() -> Error {
    Error::failure("not a password hash of a known kind")
}

fn malformed(cause: &str) -> Error {
    Error::failure(format!("malformed password hash: {cause}"))
}

fn missing_cost() -> Error {
    malformed("a cost is missing")
}

fn out_of_range() -> Error {
    malformed("a cost is out of range")
}
