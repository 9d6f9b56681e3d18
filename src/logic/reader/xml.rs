//! Just enough of XML to find an `RSAKeyValue` or a `DSAKeyValue`, and its numbers. No entity is ever defined.

use std::iter;

use memchr::memmem;

use super::text::{self, is_comment, lines};
use super::{Block, Entry, Kind, Secret, split_while};
use crate::error::{Error, Result, quoted};
use crate::logic::codec::base64;
use crate::sys::memory;

pub const RSA: &[u8] = b"RSAKeyValue";
pub const DSA: &[u8] = b"DSAKeyValue";

struct Tag<'a> {
    /// The text since the last tag or comment.
    before: &'a [u8],
    /// Without its namespace.
    name: &'a [u8],
    closes: bool,
    is_empty: bool,
    /// Where it starts and ends in the text.
    span: (usize, usize),
}

/// The first key that is not commented out.
pub(super) fn find(text: &[u8]) -> Result<Option<Entry>> {
    if memmem::find(text, b"SAKeyValue").is_none() {
        return Ok(None);
    }
    let text = text::unwrap_keeping(text, b">")?;
    let mut tags = tags(&text);
    let is_struck = |tag: &Tag| lines(tag.before).next_back().is_some_and(is_comment);
    let Some(open) = tags.find(|tag| [RSA, DSA].contains(&tag.name) && !tag.closes && !is_struck(tag)) else {
        return Ok(None);
    };
    Ok(Some(match tags.find(|tag| tag.name == open.name) {
        Some(close) if close.closes => {
            let der = memory::copy(&text[open.span.0..close.span.1])?.into();
            Entry::Sound(Block { kind: Kind::XmlKey, der, encryption: None })
        }
        _ => Entry::Damaged { kind: Some(Kind::XmlKey), fault: "is truncated: its closing tag is missing" },
    }))
}

/// [`RSA`] or [`DSA`], for a block of [`Kind::XmlKey`].
pub fn root(key: &[u8]) -> &[u8] {
    tags(key).next().map_or(&[], |tag| tag.name)
}

/// The bytes of each named child of `key`. An empty child counts as absent, and any other child is refused.
pub fn children<const N: usize>(key: &[u8], names: [&str; N]) -> Result<[Option<Secret>; N]> {
    let (mut values, mut seen) = ([const { None }; N], [false; N]);
    let mut tags = tags(key).skip(1);
    while let Some(tag) = tags.next() {
        let fault = |what: &str| Error::failure(format!("the element {} {what}", quoted(tag.name)));
        if !without_line_ends(tag.before)?.trim_ascii().is_empty() {
            return Err(fault("has stray text before it"));
        }
        if tag.closes && tag.name == root(key) {
            break;
        }
        // A name that we do not know may be a piece of a secret.
        let index = names.iter().position(|name| name.as_bytes() == tag.name && !tag.closes).ok_or_else(|| {
            Error::failure(format!("a tag is unknown or out of place; expected {}", names.join(", ")))
        })?;
        if std::mem::replace(&mut seen[index], true) {
            return Err(fault("comes twice"));
        }
        if tag.is_empty {
            continue;
        }
        let close = tags.next().filter(|it| it.closes && it.name == tag.name).ok_or_else(|| fault("is not closed"))?;
        let (encoded, mut bytes) = (without_line_ends(&key[tag.span.1..close.span.0])?, Secret::default());
        // Only the padding shows that a number has lost a digit.
        let is_whole = encoded.iter().filter(|byte| !byte.is_ascii_whitespace()).count() % 4 == 0;
        if !is_whole || base64::decode(&encoded, &mut bytes).is_err() {
            return Err(fault("is not base64, or is truncated"));
        }
        values[index] = Some(bytes).filter(|bytes| !bytes.is_empty());
    }
    Ok(values)
}

/// Java's writers end lines with a character reference.
fn without_line_ends(mut text: &[u8]) -> Result<Secret> {
    const REFERENCES: [&[u8]; 6] = [b"&#13;", b"&#10;", b"&#xD;", b"&#xA;", b"&#xd;", b"&#xa;"];
    let mut plain = Secret::new(memory::with_capacity(text.len())?);
    while let [first, rest @ ..] = text {
        text = REFERENCES.iter().find_map(|reference| text.strip_prefix(*reference)).unwrap_or_else(|| {
            plain.push(*first);
            rest
        });
    }
    Ok(plain)
}

fn tags(text: &[u8]) -> impl Iterator<Item = Tag<'_>> {
    let mut end = 0;
    iter::from_fn(move || {
        loop {
            let start = end + memchr::memchr(b'<', &text[end..])?;
            let (before, rest) = (&text[end..start], &text[start..]);
            if rest.starts_with(b"<!--") {
                end = start + memmem::find(rest, b"-->")? + 3;
                continue;
            }
            end = start + memchr::memchr(b'>', rest)? + 1;
            let inside = text[start + 1..end - 1].trim_ascii();
            let (closes, is_empty) = (inside.starts_with(b"/"), inside.ends_with(b"/"));
            let name =
                split_while(&inside[usize::from(closes)..], |byte| byte != b'/' && !byte.is_ascii_whitespace()).0;
            let name = name.rsplit(|&byte| byte == b':').next().unwrap_or(name);
            return Some(Tag { before, name, closes, is_empty, span: (start, end) });
        }
    })
}
