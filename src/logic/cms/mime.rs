//! As much of MIME (RFC 2045 and 2046) as S/MIME needs. Lines may end in CRLF or LF, and nothing is copied.

use memchr::{memchr, memmem};

use crate::error::{Error, Result};

/// Headers and a body.
pub struct Entity<'a> {
    headers: &'a [u8],
    pub body: &'a [u8],
}

/// What lies between two delimiters, without the line end that belongs to the second.
pub struct Part<'a> {
    pub bytes: &'a [u8],
    /// Whether the delimiter before it ends in CRLF.
    pub is_framed_by_crlf: bool,
    /// A CR at the very end may belong to the part or to the delimiter. This is the less likely reading.
    pub if_framed_otherwise: Option<&'a [u8]>,
}

impl<'a> Entity<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        let mut rest = bytes;
        while !matches!(rest, [] | [b'\r' | b'\n', ..]) {
            rest = split_line(rest).1;
        }
        Self { headers: &bytes[..bytes.len() - rest.len()], body: split_line(rest).1 }
    }

    /// Empty if there is none.
    pub fn media_type(&self) -> &'a [u8] {
        self.keyword("content-type")
    }

    pub fn has_type(&self, name: &str) -> bool {
        self.media_type().eq_ignore_ascii_case(name.as_bytes())
    }

    pub fn is_binary(&self) -> bool {
        self.keyword("content-transfer-encoding").eq_ignore_ascii_case(b"binary")
    }

    /// The parts of a multipart that must have exactly two.
    pub fn two_parts(&self) -> Result<[Part<'a>; 2]> {
        let boundary = parameter(self.header("content-type"), "boundary").filter(|boundary| !boundary.is_empty());
        let delimiter = [b"--", boundary.ok_or_else(|| Error::failure("it names no boundary"))?].concat();
        let body = self.body;
        let (mut parts, mut opened) = (Vec::new(), None);
        for at in memmem::find_iter(body, &delimiter).filter(|&at| at == 0 || body[at - 1] == b'\n') {
            // As in OpenSSL, a delimiter that comes straight after another ends no part.
            let text = opened.replace(at).map(|start| &body[start..at]).filter(|text| !split_line(text).1.is_empty());
            parts.extend(text.map(Part::after_delimiter));
            if parts.len() > 2 || body[at + delimiter.len()..].starts_with(b"--") {
                return parts.try_into().map_err(|_| Error::failure("it does not have exactly two parts"));
            }
        }
        Err(Error::failure("it is truncated, or lacks a boundary"))
    }

    /// The first word of a header.
    fn keyword(&self, name: &str) -> &'a [u8] {
        until(unquoted(self.header(name).trim_ascii_start()), b"\";( \t\r\n")
    }

    /// The value of the first header of that name, with the lines that continue it.
    fn header(&self, name: &str) -> &'a [u8] {
        let mut rest = self.headers.trim_ascii_start();
        while !rest.is_empty() {
            let mut after = split_line(rest).1;
            while matches!(after, [b' ' | b'\t', ..]) {
                after = split_line(after).1;
            }
            if let Some(value) = value_of(&rest[..rest.len() - after.len()], name, b':') {
                return value;
            }
            rest = after;
        }
        &[]
    }
}

impl<'a> Part<'a> {
    fn after_delimiter(text: &'a [u8]) -> Self {
        let (delimiter, rest) = split_line(text);
        let is_framed_by_crlf = delimiter.ends_with(b"\r\n");
        let long = rest.strip_suffix(b"\n").unwrap_or(rest);
        let (bytes, if_framed_otherwise) = match long.strip_suffix(b"\r") {
            Some(short) if is_framed_by_crlf => (short, Some(long)),
            short => (long, short),
        };
        Self { bytes, is_framed_by_crlf, if_framed_otherwise }
    }
}

/// The first line with its end, and the rest.
fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(memchr(b'\n', text).map_or(text.len(), |at| at + 1))
}

/// What follows `name` and `separator`, if `text` starts with them. As in OpenSSL, the name may be quoted.
fn value_of<'a>(text: &'a [u8], name: &str, separator: u8) -> Option<&'a [u8]> {
    let (start, rest) = unquoted(text).split_at_checked(name.len())?;
    start.eq_ignore_ascii_case(name.as_bytes()).then(|| unquoted(rest).trim_ascii_start().strip_prefix(&[separator]))?
}

/// `text` without a quote at its start.
fn unquoted(text: &[u8]) -> &[u8] {
    text.strip_prefix(b"\"").unwrap_or(text)
}

/// The other parameters may be malformed, or folded anywhere, so only their quoted values and comments are
/// passed over. As in OpenSSL, neither reaches past the end of its line.
fn parameter<'a>(header: &'a [u8], name: &str) -> Option<&'a [u8]> {
    let mut rest = header;
    let value = loop {
        let (&byte, after) = rest.split_first()?;
        let is_separator = b";\"".contains(&byte) || byte.is_ascii_whitespace();
        let named = is_separator.then(|| value_of(after, name, b'=')).flatten();
        if let Some(value) = named {
            break value.trim_ascii_start();
        }
        let past = |text: &'a [u8], ends: &[u8]| &text[until(text, ends).len()..];
        rest = match byte {
            b'=' => after.trim_ascii_start().strip_prefix(b"\"").map_or(after, |quoted| past(quoted, b"\"\n")),
            b'(' => past(after, b"()\n").strip_prefix(b")").unwrap_or(after),
            _ => after,
        };
    };
    Some(match value.strip_prefix(b"\"") {
        Some(quoted) => until(quoted, b"\"\r\n"),
        None => until(value, b";\r\n").trim_ascii_end(),
    })
}

fn until<'a>(text: &'a [u8], ends: &[u8]) -> &'a [u8] {
    text.split(|byte| ends.contains(byte)).next().unwrap_or_default()
}
