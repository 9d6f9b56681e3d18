//! What proxies and secret stores do to a whole file: URL-encoding, base64 once more, and the headers of RFC 9440.

use memchr::memmem;

use super::text::{is_comment, lines};
use super::{Block, Entry, Kind, Secret, der, shape};
use crate::error::Result;
use crate::logic::codec::{base64, hex};
use crate::sys::memory;

pub const MOST_LAYERS: usize = 3;
pub(super) const TOO_DEEP: &str = "is URL-encoded or put in base64 more than 3 times";

/// `text` without one layer of URL-encoding, if it has one. A `%` that begins no escape stays.
pub fn url_decoded(text: &[u8]) -> Result<Option<Secret>> {
    /// A `+` is also a digit of base64. These show an encoder that writes it for a space, and so escapes the digit.
    const SPACED: [&[u8]; 4] = [b"BEGIN+", b"+AAAAB3NzaC1", b"+AAAAC3NzaC1", b"+AAAAE2VjZHNh"];
    let has_plus_for_space = |line: &[u8]| SPACED.iter().any(|sign| memmem::find(line, sign).is_some());
    if !text.contains(&b'%') && !has_plus_for_space(text) {
        return Ok(None);
    }
    let mut plain = Secret::new(memory::with_capacity(text.len())?);
    for mut line in text.split_inclusive(|byte| b"\r\n".contains(byte)) {
        // An escaped line break must not end a comment, and bring back what was struck.
        if is_remark(line) && line.contains(&b'%') {
            continue;
        }
        let plus = if has_plus_for_space(line) { b' ' } else { b'+' };
        while let [first, rest @ ..] = line {
            let escaped = if let [b'%', high, low, ..] = *line { hex::pair(high, low) } else { None };
            plain.push(escaped.unwrap_or(if *first == b'+' { plus } else { *first }));
            line = if escaped.is_some() { &rest[2..] } else { rest };
        }
    }
    Ok((*plain != text).then_some(plain))
}

/// A comment, and not a marker of PEM, which opens like one.
pub fn is_remark(line: &[u8]) -> bool {
    let start = line.iter().position(u8::is_ascii_graphic).unwrap_or(0);
    is_comment(line) && !line[start..].starts_with(b"---")
}

/// Whether the bytes out of some base64 are worth a second look, as random ones are not.
pub fn is_text(bytes: &[u8]) -> bool {
    const SHORTEST: usize = 24;
    let is_control = |byte: &u8| byte.is_ascii_control() && !b"\0\t\r\n\x1a".contains(byte);
    let legible = bytes.iter().filter(|byte| byte.is_ascii_graphic()).count();
    legible >= SHORTEST && !bytes.iter().any(is_control)
}

/// Whether `is_wanted` holds for anything that is wrapped somewhere in `text`, outside comments.
/// A search that cannot be finished counts as a find.
pub fn hides(text: &[u8], is_wanted: fn(&[u8]) -> bool) -> bool {
    search(text, is_wanted, 2 * MOST_LAYERS).unwrap_or(true)
}

fn search(text: &[u8], is_wanted: fn(&[u8]) -> bool, layers_left: usize) -> Result<bool> {
    const SHORTEST: usize = 20;
    let search_within =
        |inner: &[u8]| if layers_left == 0 { Ok(true) } else { search(inner, is_wanted, layers_left - 1) };
    if let Some(plain) = url_decoded(text)? {
        return Ok(lines(&plain).filter(|line| !is_remark(line)).any(is_wanted) || search_within(&plain)?);
    }
    let mut digits = Secret::new(memory::with_capacity(text.len())?);
    let is_digit = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    digits.extend(lines(text).filter(|line| !is_remark(line)).flatten().filter(is_digit));
    // Words before the base64 shift it by any number of digits.
    for shifted in (0..4).filter_map(|shift| digits.get(shift..)) {
        let mut bytes = Secret::default();
        base64::decode(&shifted[..shifted.len() / 4 * 4], &mut bytes)?;
        bytes.retain(|&byte| byte != 0);
        for run in bytes.split(|byte| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace()) {
            if run.len() >= SHORTEST && (is_wanted(run) || search_within(run)?) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// The certificates of `Client-Cert` and `Client-Cert-Chain`, with or without those names; the client's own comes first.
/// `text` has spaces for its commas.
pub(super) fn client_certificates(text: &[u8]) -> Result<Vec<Entry>> {
    const OWN: &[u8] = b"Client-Cert:";
    const CHAIN: &[u8] = b"Client-Cert-Chain:";
    fn after<'a>(word: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
        word.split_at_checked(name.len()).filter(|(start, _)| start.eq_ignore_ascii_case(name)).map(|(_, rest)| rest)
    }
    let (mut entries, mut is_own, mut has_own) = (Vec::new(), false, false);
    if !text.starts_with(b":MI") && after(text, OWN).or(after(text, CHAIN)).is_none() {
        return Ok(entries);
    }
    let damaged = |fault| Ok(vec![Entry::Damaged { kind: Some(Kind::Certificate), fault }]);
    for mut word in text.split(u8::is_ascii_whitespace) {
        if let Some(rest) = after(word, OWN).or(after(word, CHAIN)) {
            (is_own, word) = (after(word, OWN).is_some(), rest);
        }
        let mut der = Secret::default();
        match word {
            [] => continue,
            [b':', encoded @ .., b':'] if base64::decode(encoded, &mut der).is_ok() => {}
            [b':', .., b':'] => return damaged("is damaged: its base64 is invalid"),
            _ => return damaged("is truncated, or does not stand between colons as RFC 9440 has it"),
        }
        match der::split(&der) {
            Some((element, [])) if shape::identify(element) == Some(Kind::Certificate) => {}
            Some(_) => return damaged("is damaged"),
            None => return damaged("is truncated"),
        }
        if is_own && std::mem::replace(&mut has_own, true) {
            return damaged("is one of several in Client-Cert, which takes only one");
        }
        super::check_count(entries.len() + 1)?;
        let position = if is_own { 0 } else { entries.len() };
        entries.insert(position, Entry::Sound(Block { kind: Kind::Certificate, der, encryption: None }));
    }
    Ok(entries)
}
