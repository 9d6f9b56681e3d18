//! What PKCS#7 and CMS share: flags, stray options, format names, and finding the message in an input.

use std::ffi::c_int;

use crate::bind::{Kind, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::mail::{self, Mail};
use crate::logic::reader;
use crate::sys::memory;

/// A number, the name of one of `known` in any case, or an array of either. `nil` is no flags.
pub fn flags(value: Value, known: &[(&str, c_int)]) -> Result<c_int> {
    let one = |flag: Value| match flag.kind() {
        Kind::Number => flag.integer_in(0..=c_int::MAX),
        Kind::String => flag.choice(known),
        _ => Err(flag.type_error("flags")),
    };
    match value.kind() {
        Kind::Nil => Ok(0),
        Kind::Table => {
            // Every pair, so that `{ detached = true }` is refused rather than taken for no flags.
            let mut all = 0;
            value.table()?.each_pair(|_, flag| one(flag).map(|bits| all |= bits))?;
            Ok(all)
        }
        _ => one(value),
    }
}

pub const SIGNING_FIELDS: &[&str] = &["padding", "digest", "md", "chain", "detached", "flags"];
pub const ENCRYPTION_FIELDS: &[&str] = &["cipher", "digest", "md", "oaep", "flags"];
pub const VERIFICATION_FIELDS: &[&str] = &["crl", "crls", "purpose", "time", "policy", "policies", "content", "flags"];
/// Without these roots there is only less trust, unless the certificates beside them are trusted in their place.
pub const TRUST_FIELDS: &[&str] = &["store", "trust", "cafile"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Der,
    Pem,
    Smime,
}

const FORMATS: [(&str, Option<Format>); 4] =
    [("der", Some(Format::Der)), ("pem", Some(Format::Pem)), ("smime", Some(Format::Smime)), ("auto", None)];

impl Format {
    /// The format that a `read` names; `None` for `nil` and "auto".
    pub fn of_input(value: Value) -> Result<Option<Self>> {
        Ok(value.optional(|name| name.choice(&FORMATS))?.flatten())
    }

    /// The format, if `value` is the name of one and not some other text.
    pub fn named_by(value: Value) -> Option<Self> {
        let text = value.is_string_or_number().then(|| value.bytes().ok())??;
        FORMATS.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(text))?.1
    }

    /// A name, or the 2014 manual's boolean for PEM rather than DER.
    pub fn of_output(value: Value, default: Self) -> Result<Self> {
        Ok(match value.kind() {
            Kind::Nil => default,
            Kind::Boolean if value.is_truthy() => Self::Pem,
            Kind::Boolean => Self::Der,
            _ => value.choice(&FORMATS[..3])?.unwrap_or(default),
        })
    }
}

/// Has `parse` read the message in `input`, which is mail or anything that the one reader takes. Also gives the
/// first part of a `multipart/signed`, whose line ends are never changed if `is_binary`.
pub fn decode<T>(
    input: &[u8],
    format: Option<Format>,
    is_binary: bool,
    parse: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<(T, Option<Vec<u8>>)> {
    const DAMAGED: &str = "the S/MIME message is damaged";
    reader::check_length(input)?;
    let narrowed = reader::from_wide(input)?;
    match mail::open(narrowed.as_ref().map_or(input, |text| text), is_binary).context(DAMAGED)? {
        Some(Mail { message, part }) => {
            Ok((parse(&message).context(DAMAGED)?, part.as_deref().map(memory::copy).transpose()?))
        }
        None if format == Some(Format::Smime) => {
            Err(Error::failure("not a sound S/MIME message: it has no Content-Type that S/MIME uses"))
        }
        None => Ok((parse(&reader::first(input, &[reader::Kind::Message])?.der)?, None)),
    }
}
