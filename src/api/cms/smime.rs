//! What PKCS#7 and CMS share: flags, stray options, format names, and telling mail from PEM and DER.

use std::ffi::c_int;

use crate::bind::{Kind, Value};
use crate::error::Result;
use crate::logic::reader;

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

/// A table of certificates may carry fields of the program's own, but none that asks for what would not be done.
pub fn refuse_fields<'a>(values: impl IntoIterator<Item = Value<'a>>, names: &[&'static str]) -> Result<()> {
    for table in values.into_iter().filter(|value| value.kind() == Kind::Table) {
        for name in names {
            if asks_for_more(name, table.member(name)?)? {
                return Err(table.error(format!("'{name}' is not an option here")));
            }
        }
    }
    Ok(())
}

/// Whether a field asks for anything but what is done without it.
fn asks_for_more(name: &str, value: Value) -> Result<bool> {
    Ok(match (value.kind(), name) {
        (Kind::Number, _) => name == "time" || value.number()? != 0.0,
        (Kind::String, "digest" | "md") => !value.bytes()?.eq_ignore_ascii_case(b"sha256"),
        (Kind::String, "padding") => !value.bytes()?.eq_ignore_ascii_case(b"pkcs1"),
        (Kind::Table, _) => {
            let mut has_entries = false;
            value.table()?.each_pair(|_, _| {
                has_entries = true;
                Ok(())
            })?;
            has_entries
        }
        _ => value.is_truthy(),
    })
}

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

/// `input` from its first header on, if it is an S/MIME message. Other mail is left to the one
/// reader, since it may quote PEM.
pub fn as_mail(input: &[u8]) -> Option<&[u8]> {
    if reader::is_der(input) {
        return None;
    }
    let mail = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input).trim_ascii_start();
    let mut headers = mail.split(|&byte| byte == b'\n').take_while(|line| !line.trim_ascii().is_empty());
    let first = headers.find_map(|line| after(line, "content-type:"))?;
    let media_type = if first.is_empty() { headers.next()? } else { first }.trim_ascii_start();
    let media_type = media_type.strip_prefix(b"\"").unwrap_or(media_type);
    let is_smime = ["multipart/signed", "application/pkcs7-", "application/x-pkcs7-"]
        .iter()
        .any(|start| after(media_type, start).is_some());
    is_smime.then_some(mail)
}

fn after<'a>(text: &'a [u8], prefix: &str) -> Option<&'a [u8]> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix.as_bytes()).then(|| rest.trim_ascii())
}

#[cfg(test)]
mod tests {
    use super::as_mail;

    #[test]
    fn mail_is_known_by_the_type_in_its_headers() {
        assert!(as_mail(b"To: a\r\nCONTENT-TYPE:\r\n multipart/signed; boundary=x\r\n\r\n").is_some());
        assert_eq!(as_mail(b"\xef\xbb\xbf\nContent-Type: application/pkcs7-mime").map(|mail| mail[0]), Some(b'C'));
        assert!(as_mail(b"Content-Type: text/plain\n\n-----BEGIN PKCS7-----").is_none());
        assert!(as_mail(b"To: a\n\nContent-Type: multipart/signed\n").is_none());
    }
}
