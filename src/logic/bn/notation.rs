//! Big numbers to and from digits and machine numbers.

use std::f64::consts::LOG10_2;

use openssl::bn::{BigNum, BigNumRef};

use super::MAX_BITS;
use crate::error::{Error, Result};

/// The decimal length of the largest number. Longer text is refused before the quadratic conversion.
const MAX_DIGITS: usize = (MAX_BITS as f64 * LOG10_2) as usize + 1;

pub fn from_integer(integer: i64) -> Result<BigNum> {
    let mut number = BigNum::from_slice(&integer.unsigned_abs().to_be_bytes())?;
    number.set_negative(integer < 0);
    Ok(number)
}

/// Decimal, or hex after an `X`. OpenSSL's parsers stop silently at the first stray character.
pub fn parse(text: &[u8]) -> Result<BigNum> {
    let malformed = || Error::misuse("malformed number: expected decimal digits, or X and hex digits");
    let text = str::from_utf8(text.trim_ascii()).map_err(|_| malformed())?;
    let (radix, signed) = text.strip_prefix(['X', 'x']).map_or((10, text), |hex| (16, hex));
    let digits = signed.strip_prefix('-').unwrap_or(signed);
    if digits.len() > MAX_DIGITS {
        return Err(Error::misuse(too_large(MAX_BITS)));
    }
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(malformed());
    }
    Ok(if radix == 16 { BigNum::from_hex_str(signed) } else { BigNum::from_dec_str(signed) }?)
}

/// The nearest float.
pub fn to_float(number: &BigNumRef) -> Result<f64> {
    if number.num_bits() > f64::MAX_EXP {
        return Ok(if number.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY });
    }
    Ok(number.to_dec_str()?.parse().expect("decimal digits make a float"))
}

pub fn too_large(max_bits: i32) -> String {
    format!("number is too large: the limit is {max_bits} bits")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn agrees_with_machine_integers(integer: i64) {
            let number = from_integer(integer).unwrap();
            let sign = if integer < 0 { "-" } else { "" };
            prop_assert_eq!(&parse(integer.to_string().as_bytes()).unwrap(), &number);
            prop_assert_eq!(&parse(format!("X{sign}{:x}", integer.unsigned_abs()).as_bytes()).unwrap(), &number);
            prop_assert_eq!(to_float(&number).unwrap(), integer as f64);
        }

        #[test]
        fn refuses_a_stray_character(text in "X?[0-9]{1,9}[^0-9a-fA-F][0-9]{1,9}") {
            prop_assert!(parse(text.as_bytes()).is_err());
        }
    }
}
