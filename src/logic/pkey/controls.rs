//! Checks on `-pkeyopt` strings. OpenSSL bounds few sizes, and reads some mistyped values as zero.

use std::ffi::CString;
use std::ops::RangeInclusive;

use openssl::bn::BigNum;

use crate::error::{Error, Result};
use crate::logic::pkey::parts::MAX_BITS;
use crate::sys::digest::Digest;
use crate::sys::pkey::Operation;

const LONGEST_NAME: usize = 64;
const LONGEST_VALUE: usize = 65536;
const LARGEST_GROUP: i64 = 8192;

enum Rule {
    Number(RangeInclusive<i64>),
    /// OpenSSL would take `NULL`, whose empty output keeps MGF1 busy for ever.
    Digest,
    Exponent,
    Padding,
    SaltLength,
}

/// OpenSSL takes a control by its `-pkeyopt` name and by the provider's.
const RULES: &[(&[&str], Rule)] = &[
    (&["digest", "rsa_oaep_md", "rsa_pss_keygen_md", "dsa_paramgen_md"], Rule::Digest),
    (&["rsa_mgf1_md", "rsa_pss_keygen_mgf1_md", "mgf1-digest"], Rule::Digest),
    (&["rsa_keygen_bits", "bits"], Rule::Number(512..=MAX_BITS as i64)),
    (&["rsa_keygen_primes", "primes"], Rule::Number(2..=5)),
    (&["rsa_keygen_pubexp", "e"], Rule::Exponent),
    (&["rsa_padding_mode", "pad-mode"], Rule::Padding),
    (&["rsa_pss_saltlen", "rsa_pss_keygen_saltlen", "saltlen"], Rule::SaltLength),
    (&["dsa_paramgen_bits", "dh_paramgen_prime_len", "pbits"], Rule::Number(512..=LARGEST_GROUP)),
    (&["dsa_paramgen_q_bits", "dh_paramgen_subprime_len", "qbits"], Rule::Number(160..=256)),
    (&["dh_paramgen_generator", "safeprime-generator"], Rule::Number(2..=i32::MAX as i64)),
    (&["priv_len"], Rule::Number(160..=LARGEST_GROUP)),
];

const SALT_WORDS: &[&str] = &["digest", "max", "auto"];
const SALT_LENGTHS: RangeInclusive<i64> = -3..=MAX_BITS as i64 / 8;

pub fn check(operation: Operation, name: &str, value: &[u8]) -> Result<()> {
    if name.len() > LONGEST_NAME || value.len() > LONGEST_VALUE {
        return Err(Error::failure(format!(
            "a control's name has at most {LONGEST_NAME} bytes, and its value {LONGEST_VALUE}"
        )));
    }
    let name = name.to_ascii_lowercase();
    // With this prefix, OpenSSL reads any control's value as hex.
    let (plain, prefix) = name.strip_prefix("hex").map_or((&*name, ""), |plain| (plain, "0x"));
    match RULES.iter().find(|(names, _)| names.contains(&plain)) {
        Some((_, rule)) if !rule.allows(operation, &format!("{prefix}{}", value.escape_ascii())) => {
            Err(Error::failure(format!("control '{name}' takes {}", rule.describe(operation))))
        }
        _ => Ok(()),
    }
}

impl Rule {
    fn allows(&self, operation: Operation, value: &str) -> bool {
        match self {
            Self::Number(range) => decimal(value).is_some_and(|number| range.contains(&number)),
            Self::Digest => CString::new(value).is_ok_and(|name| Digest::named(&name).is_ok_and(|it| it.size() > 0)),
            Self::Exponent => exponent(value).is_some_and(|e| e.is_odd() && (2..=256).contains(&e.num_bits())),
            Self::Padding => paddings(operation).contains(&value),
            Self::SaltLength => SALT_WORDS.contains(&value) || Self::Number(SALT_LENGTHS).allows(operation, value),
        }
    }

    fn describe(&self, operation: Operation) -> String {
        match self {
            Self::Number(range) => format!("a decimal number from {} to {}", range.start(), range.end()),
            Self::Digest => "the name of an available digest".into(),
            Self::Exponent => "an odd number from 3, of at most 256 bits".into(),
            Self::Padding => format!("one of {}", paddings(operation).join(", ")),
            Self::SaltLength => {
                format!("{} or {}", SALT_WORDS.join(", "), Self::Number(SALT_LENGTHS).describe(operation))
            }
        }
    }
}

/// OpenSSL 3.0 accepts a padding of the other kind, and fails only when it comes to use it.
fn paddings(operation: Operation) -> &'static [&'static str] {
    match operation {
        Operation::Sign | Operation::Verify => &["pkcs1", "none", "pss", "x931"],
        Operation::Encrypt | Operation::Decrypt => &["pkcs1", "none", "oaep"],
        // Left to OpenSSL, which answers that generation has no such control.
        Operation::GenerateKey | Operation::GenerateParameters => &["pkcs1", "none", "oaep", "pss", "x931"],
    }
}

/// Only the spelling that every reader of numbers in OpenSSL takes the same way.
fn decimal(text: &str) -> Option<i64> {
    text.parse().ok().filter(|number: &i64| number.to_string() == text)
}

fn exponent(text: &str) -> Option<BigNum> {
    match text.strip_prefix("0x") {
        Some(hex) => hex.bytes().all(|digit| digit.is_ascii_hexdigit()).then(|| BigNum::from_hex_str(hex)),
        None => text.bytes().all(|digit| digit.is_ascii_digit()).then(|| BigNum::from_dec_str(text)),
    }?
    .ok()
}
