//! How the strings in a table of key numbers are written. Three generations of the API disagree, and
//! `"10001"` alone could be any of them, so all the strings of one table decide together.

use openssl::bn::BigNum;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Decimal, or hex after an `X`.
    Decimal,
    Hex,
    BigEndian,
}

impl Notation {
    /// Binary of this length is all printable less than once in 400 million times.
    const SURELY_TEXT: usize = 20;

    pub fn of(strings: &[&[u8]]) -> Self {
        let is_decimal = |text: &[u8]| match text {
            [b'X' | b'x', digits @ ..] => is_hex(digits),
            [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
            _ => false,
        };
        if strings.iter().all(|text| is_decimal(text)) {
            Self::Decimal
        } else if strings.iter().all(|text| is_hex(text)) {
            Self::Hex
        } else {
            Self::BigEndian
        }
    }

    /// `text` is one of the strings that chose this notation, and is far shorter than 2 GiB.
    pub fn parse(self, text: &[u8]) -> Result<BigNum> {
        let digits = |digits| str::from_utf8(digits).unwrap_or_default();
        let is_printable = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        Ok(match (self, text) {
            (Self::Decimal, [b'X' | b'x', hex @ ..]) | (Self::Hex, hex) => BigNum::from_hex_str(digits(hex))?,
            (Self::Decimal, _) => BigNum::from_dec_str(digits(text))?,
            (Self::BigEndian, _) if text.len() >= Self::SURELY_TEXT && text.iter().all(is_printable) => {
                return Err(Error::misuse("malformed number: write all in decimal, all in hex or all in binary"));
            }
            (Self::BigEndian, _) => BigNum::from_slice(text)?,
        })
    }
}

fn is_hex(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_hexdigit)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_strings_decide_together() {
        assert_eq!(Notation::of(&[b"10001", b"XB4F1"]), Notation::Decimal);
        assert_eq!(Notation::of(&[b"10001", b"B4F1"]), Notation::Hex);
        assert_eq!(Notation::of(&[b"010001", b"77"]), Notation::Hex);
        assert_eq!(Notation::of(&[b"10001", b"\xb4\xf1"]), Notation::BigEndian);
    }

    #[test]
    fn mistyped_text_is_not_taken_for_binary() {
        let text = b"B4F1B4F1B4F1B4F1B4FlB4F1";
        assert!(Notation::of(&[text]).parse(text).is_err());
    }

    proptest! {
        #[test]
        fn every_notation_gives_the_number(rest in prop::collection::vec(any::<u8>(), 0..64)) {
            let bytes = [&[0xAB], &rest[..]].concat();
            let number = BigNum::from_slice(&bytes).unwrap();
            let (hex, decimal) = (number.to_hex_str().unwrap(), number.to_dec_str().unwrap());
            for text in [&bytes, hex.as_bytes(), decimal.as_bytes(), format!("X{hex}").as_bytes()] {
                prop_assert_eq!(&Notation::of(&[text]).parse(text).unwrap(), &number);
            }
        }
    }
}
