//! Numbers as people write them.

use openssl::bn::BigNum;

use crate::error::{Error, Result};

const MAX_DIGITS: usize = 315_653;

pub fn from_integer(integer: i64) -> Result<BigNum> {
    let mut number = BigNum::from_slice(&integer.unsigned_abs().to_be_bytes())?;
    number.set_negative(integer < 0);
    Ok(number)
}

/// Decimal, or hex after an `X`. OpenSSL's parsers stop silently at the first stray character.
pub fn parse(text: &[u8]) -> Result<BigNum> {
    let malformed = || Error::misuse("malformed number: expected decimal digits, or X and hex digits");
    let text = str::from_utf8(text).map_err(|_| malformed())?;
    let (radix, signed) = text.strip_prefix(['X', 'x']).map_or((10, text), |hex| (16, hex));
    let digits = signed.strip_prefix('-').unwrap_or(signed);
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(malformed());
    }
    if digits.len() > MAX_DIGITS {
        return Err(Error::misuse("number is too large"));
    }
    Ok(if radix == 16 { BigNum::from_hex_str(signed) } else { BigNum::from_dec_str(signed) }?)
}
