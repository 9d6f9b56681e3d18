//! Just enough of X.690 to find where elements begin and end, and to write one. Nothing here recurses.

use std::iter;

use crate::error::Result;
use crate::sys::memory;

pub const INTEGER: u8 = 0x02;
pub const BIT_STRING: u8 = 0x03;
pub const OCTET_STRING: u8 = 0x04;
pub const OID: u8 = 0x06;
pub const ENUMERATED: u8 = 0x0a;
pub const UTF8_STRING: u8 = 0x0c;
pub const UTC_TIME: u8 = 0x17;
pub const GENERALIZED_TIME: u8 = 0x18;
pub const SEQUENCE: u8 = 0x30;
pub const CONTEXT_0: u8 = 0xa0;
pub const CONTEXT_1: u8 = 0xa1;
pub const CONTEXT_2: u8 = 0xa2;

pub const CLASS: u8 = 0xc0;
pub const CONSTRUCTED: u8 = 0x20;
const LONG_TAG: u8 = 0x1f;

#[derive(Clone, Copy, Default)]
pub struct Element<'a> {
    /// The first identifier byte; 0 for an element that is not there.
    pub tag: u8,
    pub content: &'a [u8],
}

impl<'a> Element<'a> {
    /// The elements within, as far as they are well formed.
    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        let mut rest = if self.tag & CONSTRUCTED == 0 { &[] } else { self.content };
        iter::from_fn(move || {
            let (child, after) = split(rest)?;
            rest = after;
            Some(child)
        })
    }

    /// The first `N` children, filled up with absent ones.
    pub fn fields<const N: usize>(self) -> [Element<'a>; N] {
        let mut children = self.children();
        std::array::from_fn(|_| children.next().unwrap_or_default())
    }

    /// The content as an unsigned number, saturating.
    pub fn magnitude(self) -> u64 {
        self.content.iter().fold(0, |number: u64, &byte| number.saturating_mul(256) | u64::from(byte))
    }
}

/// The first element and what follows it, unless it is cut short.
pub fn split(input: &[u8]) -> Option<(Element<'_>, &[u8])> {
    let (Header { tag, length, .. }, body) = Header::read(input)?;
    let (content, rest) = match length {
        Some(length) => body.split_at_checked(length)?,
        None => split_indefinite(body)?,
    };
    Some((Element { tag, content }, rest))
}

/// The first element, or an absent one.
pub fn outermost(input: &[u8]) -> Element<'_> {
    split(input).unwrap_or_default().0
}

/// The DER of an element whose content is `parts`, joined.
pub fn element(tag: u8, parts: &[&[u8]]) -> Result<Vec<u8>> {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    let digits = &length.to_be_bytes()[length.leading_zeros() as usize / 8..];
    let mut der = memory::with_capacity(2 + digits.len() + length)?;
    if length < 0x80 {
        der.extend([tag, length as u8]);
    } else {
        der.extend([tag, 0x80 | digits.len() as u8]);
        der.extend(digits);
    }
    parts.iter().for_each(|part| der.extend_from_slice(part));
    Ok(der)
}

/// Whether `input` opens a sequence in a way that text cannot.
pub(super) fn starts_long_sequence(input: &[u8]) -> bool {
    matches!(input, [SEQUENCE, 0x80..=0x84, _, _, ..])
}

/// Only then is finding the end of an element quick.
pub(super) fn has_definite_length(input: &[u8]) -> bool {
    Header::read(input).is_some_and(|(header, _)| header.length.is_some())
}

/// What follows the header of a sequence, which may be cut short.
pub(super) fn inside_sequence(input: &[u8]) -> Option<&[u8]> {
    match input {
        [SEQUENCE, ..=0x84, ..] => Header::read(input).map(|(_, inside)| inside),
        _ => None,
    }
}

/// The identifier and length that open an element.
#[derive(Clone, Copy)]
pub struct Header {
    /// The first identifier byte.
    pub tag: u8,
    /// The tag's number without its class, saturating.
    pub number: u64,
    /// `None` if it is indefinite.
    pub length: Option<usize>,
}

impl Header {
    /// The header, and what follows it.
    pub fn read(input: &[u8]) -> Option<(Self, &[u8])> {
        let (&tag, mut rest) = input.split_first()?;
        let mut number = u64::from(tag & LONG_TAG);
        if tag & LONG_TAG == LONG_TAG {
            let digits;
            (digits, rest) = rest.split_at(rest.iter().position(|&byte| byte < 0x80)? + 1);
            number = digits.iter().fold(0, |number: u64, &byte| number.saturating_mul(128) | u64::from(byte & 0x7f));
        }
        let (length, rest) = match rest.split_first()? {
            (&short @ ..0x80, rest) => (Some(short.into()), rest),
            (0x80, rest) => (None, rest),
            (&long, rest) => {
                let (digits, rest) = rest.split_at_checked(usize::from(long - 0x80))?;
                (Some(Element { tag, content: digits }.magnitude().try_into().ok()?), rest)
            }
        };
        Some((Self { tag, number, length }, rest))
    }
}

fn split_indefinite(body: &[u8]) -> Option<(&[u8], &[u8])> {
    let (mut open, mut rest) = (1_usize, body);
    loop {
        let before = rest;
        let (Header { tag, length, .. }, after) = Header::read(rest)?;
        rest = after.get(length.unwrap_or(0)..)?;
        match (tag, length) {
            (0, Some(0)) if open == 1 => return Some((&body[..body.len() - before.len()], rest)),
            (0, Some(0)) => open -= 1,
            (_, None) => open += 1,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_take_their_shortest_form() {
        for (length, header) in
            [(0, &b"\x04\x00"[..]), (127, b"\x04\x7f"), (128, b"\x04\x81\x80"), (256, b"\x04\x82\x01\x00")]
        {
            let content = vec![7; length];
            assert_eq!(element(OCTET_STRING, &[&content]).unwrap(), [header, &content].concat());
        }
    }
}
