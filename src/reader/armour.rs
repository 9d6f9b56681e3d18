//! PEM (RFC 7468, with the headers of RFC 1421), read without relying on its line breaks.

use std::iter;
use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use super::{Block, Encryption, Entry, Kind, Secret, der, shape, split_while, text};
use crate::codec::{base64, hex};
use crate::error::Result;

const DASHES: &[u8] = b"-----";
static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(DASHES));

pub struct Section<'a> {
    label: &'a [u8],
    body: &'a [u8],
    is_closed: bool,
}

/// Each section in `text`. A marker that is only mentioned, or commented out, begins none.
pub fn sections(text: &[u8]) -> impl Iterator<Item = Section<'_>> {
    let mut rest = Some(text);
    iter::from_fn(move || {
        loop {
            let (before, marker) = split_at_dashes(rest?);
            rest = marker;
            let Some(marker) = after_word(marker?, b"BEGIN") else { continue };
            let (label, inside) = split_at_dashes(marker);
            let (body, end) = split_at_dashes(inside.unwrap_or_default());
            let is_closed = end.and_then(|end| after_word(end, b"END")).is_some();
            if !is_commented_out(before) && (is_closed || looks_encoded(body)) {
                return Some(Section { label, body, is_closed });
            }
        }
    })
}

impl Section<'_> {
    pub(super) fn decode(&self) -> Result<Entry> {
        let labelled = Kind::from_label(self.label);
        let damaged = |fault| Ok(Entry::Damaged { kind: labelled, fault });
        if let Some(Kind::Foreign(description)) = labelled {
            return Ok(Entry::foreign(description));
        }
        if !self.is_closed {
            return damaged("is truncated: its END line is missing");
        }
        let (mut der, mut encryption) = (Secret::default(), None);
        // Clean PEM needs only the first attempt.
        if base64::decode(self.body, &mut der).is_err() {
            let plain = text::unwrap(self.body)?;
            let Some((header, encoded)) = split_headers(&plain) else { return damaged("has a bad DEK-Info header") };
            encryption = header;
            if base64::decode(encoded, &mut der).is_err() && labelled.is_some() {
                return damaged("is damaged: its base64 is invalid");
            }
        }
        let shaped = match der::split(&der) {
            _ if encryption.is_some() => None,
            Some((element, _)) => shape::identify(element),
            None if labelled.is_some() => return damaged("is truncated"),
            None => None,
        };
        // People put the wrong label on keys, so structure wins wherever it is certain.
        let kind = match (labelled, shaped) {
            (Some(label), Some(shape)) if label.is_bare_integers() && shape.is_bare_integers() => label,
            (Some(label), None | Some(Kind::Foreign(_))) => label,
            (_, Some(shape)) => shape,
            (None, None) => return Ok(Entry::foreign("a PEM block of an unknown kind")),
        };
        Ok(Entry::Sound(Block { kind, der, encryption }))
    }
}

/// What comes before the next run of five or more dashes, and after it if there is one.
fn split_at_dashes(text: &[u8]) -> (&[u8], Option<&[u8]>) {
    let Some(start) = FINDER.find(text) else { return (text, None) };
    let (before, run) = text.split_at(start);
    (before, Some(split_while(run, |byte| byte == b'-').1))
}

fn after_word<'a>(text: &'a [u8], word: &[u8]) -> Option<&'a [u8]> {
    let (start, rest) = text.trim_ascii_start().split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

/// A certificate that was struck from a trust file this way must stay struck.
fn is_commented_out(before: &[u8]) -> bool {
    let ends_line = |text: &[u8]| matches!(text, [.., b'\n' | b'\r'] | [.., b'\\', b'n']);
    let start = (0..=before.len()).rev().find(|&index| ends_line(&before[..index])).unwrap_or(0);
    let line = before[start..].strip_prefix("\u{feff}".as_bytes()).unwrap_or(&before[start..]).trim_ascii_start();
    ["#", ";", "//", "--"].iter().any(|mark| line.starts_with(mark.as_bytes()))
}

/// Whether a run of base64 longer than any word comes soon.
fn looks_encoded(body: &[u8]) -> bool {
    let start = &body[..body.len().min(160)];
    start.split(|byte| !byte.is_ascii_alphanumeric() && !b"+/".contains(byte)).any(|run| run.len() >= 24)
}

/// The encryption that the headers name, and the base64 after them. `None` if `DEK-Info` is malformed.
fn split_headers(body: &[u8]) -> Option<(Option<Encryption>, &[u8])> {
    const DEK_INFO: &[u8] = b"DEK-Info:";
    let Some(start) = memmem::find(body, DEK_INFO) else { return Some((None, skip_headers(body))) };
    let value = body[start + DEK_INFO.len()..].trim_ascii_start();
    let (cipher, rest) = split_while(value, |byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let (digits, rest) = split_while(rest.trim_ascii_start(), |byte| byte.is_ascii_hexdigit());
    if !(1..=64).contains(&cipher.len()) || !(16..=32).contains(&digits.len()) {
        return None;
    }
    let mut iv = Vec::new();
    hex::decode(digits, &mut iv).ok()?;
    Some((Some(Encryption { cipher: String::from_utf8_lossy(cipher).into(), iv }), skip_headers(rest)))
}

fn skip_headers(body: &[u8]) -> &[u8] {
    memchr::memrchr(b':', body).map_or(body, |colon| split_while(&body[colon..], |byte| !b"\r\n".contains(&byte)).1)
}
