//! Costs are often read from a stored hash, so each has a bound, whichever way it is given.

use std::ffi::CStr;
use std::ops::RangeInclusive;

use crate::error::{Error, Explain, Result};
use crate::logic::param::Settings;
use crate::sys::kdf::Kdf;

pub const LONGEST_OUTPUT: usize = 1 << 20;
/// The most that OpenSSL 3.0 takes.
pub const LONGEST_INFO: usize = 32 << 10;
pub const MOST_MEMORY: i64 = 4 << 30;
/// Memory times passes over it.
const MOST_MEMORY_TRAFFIC: i64 = 64 << 30;
/// Iterations times blocks of output.
const MOST_ROUNDS: i64 = 100_000_000;
/// Input times the blocks of output, for each of which it is hashed again.
const MOST_HASHED: u64 = 64 << 30;
const SCRYPT_BLOCK: i64 = 128;
const KIB: i64 = 1024;

pub const SCRYPT_R: RangeInclusive<i64> = 1..=1024;
pub const ARGON2_LANES: RangeInclusive<i64> = 1..=255;
/// Each step doubles the work. The last is about as dear as [`MOST_ROUNDS`].
pub const BCRYPT_COST: RangeInclusive<i64> = 4..=20;

pub fn iterations(length: usize, digest_size: usize) -> RangeInclusive<i64> {
    1..=MOST_ROUNDS / length.div_ceil(digest_size) as i64
}

pub fn scrypt_n(r: i64) -> RangeInclusive<i64> {
    2..=MOST_MEMORY / (SCRYPT_BLOCK * r)
}

pub fn scrypt_p(r: i64, n: i64) -> RangeInclusive<i64> {
    1..=(MOST_MEMORY_TRAFFIC / (SCRYPT_BLOCK * r * n)).min(1024)
}

pub fn argon2_memory(lanes: i64) -> RangeInclusive<i64> {
    8 * lanes..=MOST_MEMORY / KIB
}

pub fn argon2_iterations(memory: i64) -> RangeInclusive<i64> {
    1..=MOST_MEMORY_TRAFFIC / (KIB * memory)
}

/// For an input of `size` bytes that is hashed again for each block of the output.
pub fn check_rehashing(size: usize, length: usize, block_size: usize) -> Result<()> {
    let hashed = (size as u64).saturating_mul(length.div_ceil(block_size) as u64);
    if hashed > MOST_HASHED {
        return Err(Error::misuse(format!("the derivation would hash {hashed} bytes; the limit is {MOST_HASHED}")));
    }
    Ok(())
}

/// PBKDF2 stretches the salt to scrypt's state, and then that state to the output.
pub fn check_scrypt_rehashing(salt_size: usize, r: i64, p: i64, length: usize) -> Result<()> {
    const SHA256_SIZE: usize = 32;
    let state_size = (SCRYPT_BLOCK * r * p) as usize;
    check_rehashing(salt_size, state_size, SHA256_SIZE)?;
    check_rehashing(state_size, length, SHA256_SIZE)
}

/// Early releases of OpenSSL 3.0 have less room for HKDF's info than [`LONGEST_INFO`], and do not say so.
pub fn explain_long_info<T>(outcome: Result<T>, info_length: usize) -> Result<T> {
    const ROOM: usize = 2048;
    if info_length > ROOM && openssl::version::number() < 0x3000_0080 {
        return outcome.explain(format!("this OpenSSL takes at most {ROOM} bytes of info; 3.0.8 takes more"));
    }
    outcome
}

/// Applies the bounds to a list of parameters. What it leaves out counts with OpenSSL's default.
pub fn check(kdf: &Kdf, settings: &Settings, length: usize) -> Result<()> {
    const SHA1_SIZE: usize = 20;
    const DES_BLOCK: usize = 8;
    let within = |name: &CStr, value: i64, range: RangeInclusive<i64>| {
        let (least, most) = (range.start(), range.end());
        let refusal = || Error::misuse(format!("parameter {name:?} must be from {least} to {most}, got {value}"));
        range.contains(&value).then_some(value).ok_or_else(refusal)
    };
    let cost = |name, default, range| within(name, settings.integer(name).unwrap_or(default), range);

    if settings.length(c"info") > LONGEST_INFO {
        return Err(Error::misuse(format!("parameter \"info\" must have at most {LONGEST_INFO} bytes")));
    }
    cost(c"maclen", 0, 0..=LONGEST_OUTPUT as i64)?;
    if kdf.is_a(c"SCRYPT") {
        let r = cost(c"r", 8, SCRYPT_R)?;
        let n = cost(c"n", 1 << 20, scrypt_n(r))?;
        let p = cost(c"p", 1, scrypt_p(r, n))?;
        check_scrypt_rehashing(settings.length(c"salt"), r, p, length)?;
    } else if kdf.name().starts_with("ARGON2") {
        let lanes = cost(c"lanes", 1, ARGON2_LANES)?;
        let memory = cost(c"memcost", 8, argon2_memory(lanes))?;
        cost(c"iter", 3, argon2_iterations(memory))?;
    } else {
        if settings.has(c"iter") || kdf.is_a(c"PBKDF2") {
            cost(c"iter", 2048, iterations(length, settings.digest().map_or(SHA1_SIZE, |digest| digest.size())))?;
        }
        // These two hash their secret once. Any other may hash all of its input for each block.
        let rehashed = match kdf.name() {
            "HKDF" => settings.length(c"info"),
            "PBKDF2" => settings.length(c"salt"),
            _ => settings.total_length(),
        };
        // Without a digest, the blocks are a cipher's, of which DES has the shortest.
        check_rehashing(rehashed, length, settings.digest().map_or(DES_BLOCK, |digest| digest.size()))?;
    }
    Ok(())
}
