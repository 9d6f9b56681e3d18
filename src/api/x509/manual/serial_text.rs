//! Serial numbers as the 2014 manual's calls take them.

use openssl::bn::BigNum;

use crate::api::asn1::{self, Integer};
use crate::bind::{Kind, Value};
use crate::error::Result;

/// RFC 5280 allows 40.
const MOST_DIGITS: usize = 1024;

/// A string is hex, with or without the `X` that marks hex elsewhere. Numbers and objects mean what they always do.
pub fn hex_serial(value: Value) -> Result<Integer> {
    if value.kind() != Kind::String {
        return asn1::integer_from_value(value);
    }
    let digits = value.text().map(|text| text.strip_prefix(['X', 'x']).unwrap_or(text))?;
    if !(1..=MOST_DIGITS).contains(&digits.len()) || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Err(value.error(format!("malformed serial number: expected 1 to {MOST_DIGITS} hex digits")));
    }
    Integer::from_bn(&*BigNum::from_hex_str(digits)?)
}
