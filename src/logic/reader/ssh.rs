//! Finds an SSH public key in text: a line of `authorized_keys` or of a .pub file, or the block of RFC 4716.

use memchr::memmem;

use super::text::{self, is_comment, lines, looks_encoded};
use super::{Block, Entry, Kind, Secret};
use crate::error::Result;
use crate::logic::codec::base64;
use crate::sys::memory;

const TYPE_STARTS: [&[u8]; 4] = [b"ssh-", b"ecdsa-sha2-", b"sk-ssh-", b"sk-ecdsa-"];

/// The first key that is not commented out.
pub(super) fn find(text: &[u8]) -> Result<Option<Entry>> {
    let mut rest = lines(text);
    while let Some(line) = rest.next() {
        if let Some(start) = memmem::find(line, b"---- BEGIN SSH2 PUBLIC KEY ----") {
            if is_comment(&line[..start]) {
                // Its body would pass for a bare key.
                if !is_end(line) {
                    rest.find(|line| is_end(line));
                }
                continue;
            }
            // On one line, the breaks are escapes. Elsewhere a backslash continues a header.
            let flattened = text::unwrap(&line[start..])?;
            return if is_end(line) { block(lines(&flattened).skip(1)) } else { block(rest) }.map(Some);
        }
        if let Some((name, encoded)) = key_in(line).or_else(|| key_in(quoted_value(line)?)) {
            if words(line).next() == Some(b"@revoked") {
                return Ok(Some(damaged("is marked @revoked")));
            }
            if !is_comment(line) {
                let encoded = text::unwrap(encoded)?;
                return Ok(Some(decode(name, lines(&encoded).next().unwrap_or_default())));
            }
        }
    }
    Ok(None)
}

/// The type that a key in SSH's wire format opens with.
pub fn type_of(key: &[u8]) -> Option<&[u8]> {
    let [0, 0, 0, length, rest @ ..] = key else { return None };
    Some(rest.get(..usize::from(*length)).unwrap_or(rest)).filter(|name| is_type(name))
}

fn is_type(word: &[u8]) -> bool {
    TYPE_STARTS.iter().any(|start| word.starts_with(start))
}

/// The word before the key, and the key. Either may be damaged, so each of them gives the other away.
fn key_in(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut previous = &b""[..];
    words(line).find_map(|word| {
        let name = std::mem::replace(&mut previous, word);
        let mut start = Vec::new();
        let opens_key =
            word.starts_with(b"AAAA") && word.get(..20).is_some_and(|it| base64::decode(it, &mut start).is_ok());
        let follows_type = is_type(name) && (word.starts_with(b"AAAA") || looks_encoded(word));
        (follows_type || opens_key && type_of(&start).is_some()).then_some((name, word))
    })
}

/// Quotation marks hold a word together, so a key that an option only mentions is not taken.
fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    line.split(move |&byte| {
        is_quoted ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\';
        !is_quoted && !byte.is_ascii_graphic()
    })
    .filter(|word| !word.is_empty())
}

/// The value of `KEY="..."` or of a JSON member, if it opens with a key's type and ends the line.
fn quoted_value(line: &[u8]) -> Option<&[u8]> {
    let end = line.iter().rposition(|byte| byte.is_ascii_graphic() && !b",;]}".contains(byte))?;
    let quote = Some(line[end]).filter(|byte| b"\"'".contains(byte))?;
    Some(&line[memchr::memrchr(quote, &line[..end])? + 1..end]).filter(|value| is_type(value))
}

/// `lines` follow the BEGIN line.
fn block<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> Result<Entry> {
    let Some(count) = lines.clone().position(is_end) else {
        return Ok(damaged("is truncated: its END line is missing"));
    };
    let lines = lines.take(count).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let mut encoded = memory::with_capacity(lines.clone().map(<[u8]>::len).sum())?;
    let mut goes_on = false;
    for line in lines {
        let is_header = goes_on || line.contains(&b':');
        goes_on = is_header && line.ends_with(b"\\");
        if !is_header {
            encoded.extend_from_slice(line);
        }
    }
    Ok(decode(b"", &text::unwrap(&encoded)?))
}

fn is_end(line: &[u8]) -> bool {
    memmem::find(line, b"---- END SSH2 PUBLIC KEY").is_some()
}

fn decode(name: &[u8], encoded: &[u8]) -> Entry {
    let mut der = Secret::default();
    if base64::decode(encoded, &mut der).is_err() {
        return damaged("is truncated or damaged: its base64 is invalid");
    }
    // As in `KEY=ssh-rsa`.
    let name = name.rsplit(|byte| b"='".contains(byte)).next().unwrap_or(name);
    match type_of(&der) {
        None => damaged("is damaged"),
        Some(inner) if !name.is_empty() && !name.starts_with(inner) => {
            damaged("is not of the type that its line names")
        }
        Some(_) => Entry::Sound(Block { kind: Kind::SshPublicKey, der, encryption: None }),
    }
}

fn damaged(fault: &'static str) -> Entry {
    Entry::Damaged { kind: Some(Kind::SshPublicKey), fault }
}
