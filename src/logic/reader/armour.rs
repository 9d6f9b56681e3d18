//! PEM (RFC 7468, with the headers of RFC 1421), read without relying on its line breaks.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use super::text::{is_comment, looks_encoded};
use super::{Block, Encryption, Entry, Kind, Secret, der, shape, split_while, stray, text};
use crate::error::Result;
use crate::logic::codec::{base64, hex};

const DASHES: &[u8] = b"-----";
static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(DASHES));

pub struct Section<'a> {
    label: &'a [u8],
    body: &'a [u8],
    is_closed: bool,
    /// A certificate that was struck from a trust file this way must stay struck.
    pub is_commented_out: bool,
}

/// Goes through the sections of a text. A marker that is only mentioned begins none.
pub struct Scanner<'a> {
    pub rest: &'a [u8],
    /// Within `# NAME="..."`, where a `\n` does not end the comment.
    in_struck_value: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, in_struck_value: false }
    }

    /// The text before the next section, and that section.
    pub fn advance(&mut self) -> (&'a [u8], Option<Section<'a>>) {
        let (text, mut rest) = (self.rest, self.rest);
        loop {
            let (before, Some(marker)) = split_at_dashes(rest) else { return (text, None) };
            let skipped = &text[..text.len() - rest.len() + before.len()];
            rest = marker;
            let Some(marker) = after_word(marker, b"BEGIN") else { continue };
            let (label, inside) = split_at_dashes(marker);
            let inside = inside.unwrap_or_default();
            let (body, end) = split_at_dashes(inside);
            let end = end.and_then(|end| after_word(end, b"END"));
            if end.is_none() && !looks_encoded(body) {
                continue;
            }
            self.rest = end.map_or(&inside[body.len()..], after_label);
            let goes_on = self.in_struck_value && !has_line_break(skipped);
            let is_commented_out = goes_on || is_comment(last_line(before));
            let opens_value = is_commented_out && matches!(before, [.., b'"' | b'\'' | b'=']);
            self.in_struck_value = (goes_on || opens_value) && !has_line_break(body);
            return (skipped, Some(Section { label, body, is_closed: end.is_some(), is_commented_out }));
        }
    }
}

impl Section<'_> {
    pub fn has_trust_settings(&self) -> bool {
        after_word(self.label, b"TRUSTED").is_some()
    }

    pub(super) fn decode(&self) -> Result<Entry> {
        // Under a label that we do not know, a damaged certificate must not pass for something else.
        let labelled = Kind::from_label(self.label);
        if labelled.is_none() && !self.is_sound() && stray::find(self.body).is_some() {
            return Ok(Entry::Damaged { kind: None, fault: "is damaged" });
        }
        self.decode_as(labelled)
    }

    fn is_sound(&self) -> bool {
        self.decode_as(None).is_ok_and(|entry| entry.is_readable())
    }

    fn decode_as(&self, labelled: Option<Kind>) -> Result<Entry> {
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
        if labelled == Some(Kind::SshPrivateKey) {
            return Ok(Entry::Sound(Block { kind: Kind::SshPrivateKey, der, encryption: None }));
        }
        let shaped = match der::split(&der) {
            _ if encryption.is_some() => None,
            Some((element, _)) => shape::identify(element),
            None if labelled.is_some() => return damaged("is truncated"),
            None => None,
        };
        if encryption.is_some() && matches!(labelled, Some(Kind::Certificate | Kind::Crl)) {
            return damaged("is encrypted");
        }
        // People put the wrong label on keys, so structure wins wherever it is certain.
        let kind = match (labelled, shaped) {
            (Some(label), Some(shape)) if label.is_bare_integers() && shape.is_bare_integers() => label,
            (Some(label @ (Kind::Certificate | Kind::Crl)), Some(shape)) if stray::is_disguised(shape, &der) => label,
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

/// What follows an END marker. Its dashes may run into those of the next BEGIN.
fn after_label(text: &[u8]) -> &[u8] {
    let dashes = split_while(text, |byte| byte.is_ascii_alphanumeric() || b" .#".contains(&byte)).1;
    let after = split_while(dashes, |byte| byte == b'-').1;
    if after_word(after, b"BEGIN").is_some() { dashes } else { after }
}

fn has_line_break(text: &[u8]) -> bool {
    memchr::memchr2(b'\n', b'\r', text).is_some()
}

fn last_line(text: &[u8]) -> &[u8] {
    let ends_line = |text: &[u8]| matches!(text, [.., b'\n' | b'\r'] | [.., b'\\', b'n']);
    &text[(0..=text.len()).rev().find(|&index| ends_line(&text[..index])).unwrap_or(0)..]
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
