//! Undoes what editors, mail, JSON and source code do to text, and tells comments and base64 from prose.

use super::{Entry, Secret};
use crate::error::Result;
use crate::logic::codec::hex;
use crate::sys::memory;

/// Stands for a character outside ASCII, none of which means anything in PEM.
const NOT_ASCII: u8 = b' ';

/// As [`from_wide`], and also for files in different encodings that were joined.
pub(super) fn narrow(input: &[u8]) -> Result<Option<Secret>> {
    if memchr::memchr(0, input).is_none() {
        return from_wide(input);
    }
    let decoded = from_wide(input)?;
    let mut squeezed = Secret::new(memory::with_capacity(input.len())?);
    squeezed.extend(input.iter().filter(|&&byte| byte != 0));
    let markers = |text: &[u8]| memchr::memmem::find_iter(text, b"-----BEGIN").count();
    let is_mixed = markers(&squeezed) > markers(decoded.as_ref().map_or(input, |text| text));
    Ok(if is_mixed { Some(squeezed) } else { decoded })
}

/// The UTF-8 for UTF-16 or UTF-32, less any byte-order mark. `None` for other text.
pub fn from_wide(input: &[u8]) -> Result<Option<Secret>> {
    let (width, is_big_endian) = match input {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..=0xff, 0, 1..=0xff, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=0xff, 0, 1..=0xff, ..] => (2, true),
        _ => return Ok(None),
    };
    let shift_in = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = input.chunks_exact(width).map(|bytes| match is_big_endian {
        true => bytes.iter().fold(0, shift_in),
        false => bytes.iter().rfold(0, shift_in),
    });
    match width {
        2 => to_utf8(char::decode_utf16(units.map(|unit| unit as u16)).map(|character| character.ok())),
        _ => to_utf8(units.map(char::from_u32)),
    }
    .map(Some)
}

fn to_utf8(decoded: impl Iterator<Item = Option<char>> + Clone) -> Result<Secret> {
    let characters = decoded.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).skip_while(|&it| it == '\u{feff}');
    // Growing would leave copies behind.
    let mut text = Secret::new(memory::with_capacity(characters.clone().map(char::len_utf8).sum())?);
    characters.for_each(|character| text.extend(character.encode_utf8(&mut [0; 4]).as_bytes()));
    Ok(text)
}

/// Resolves escapes, and turns quotation marks, quoting and characters outside ASCII into spaces.
pub fn unwrap(text: &[u8]) -> Result<Secret> {
    unwrap_keeping(text, b"")
}

/// As [`unwrap`], for a format in which the bytes of `kept` mean something.
pub fn unwrap_keeping(mut text: &[u8], kept: &[u8]) -> Result<Secret> {
    let mut plain = Secret::new(memory::with_capacity(text.len())?);
    loop {
        let (byte, rest) = match text {
            [] => return Ok(plain),
            [byte, rest @ ..] if kept.contains(byte) => (*byte, rest),
            [b'\\', b'n' | b'r', rest @ ..] => (b'\n', rest),
            [b'\\', b't', rest @ ..] => (b' ', rest),
            // Some JSON writers escape `+` and `=`.
            [b'\\', b'u', b'0', b'0', high, low, rest @ ..] => (hex::pair(*high, *low).unwrap_or(NOT_ASCII), rest),
            [b'\\' | b'"' | b'\'' | b'`' | b'>' | b',' | 0 | 0x1a | 0x80.., rest @ ..] => (b' ', rest),
            [byte, rest @ ..] => (*byte, rest),
        };
        plain.push(byte);
        text = rest;
    }
}

/// Names the usual things that are passed by mistake.
#[cold]
pub(super) fn diagnose(original: &[u8], text: &[u8]) -> Option<Entry> {
    const EXTENSIONS: &[&str] = &[
        ".pem",
        ".der",
        ".key",
        ".pub",
        ".crt",
        ".cer",
        ".csr",
        ".crl",
        ".p12",
        ".pfx",
        ".p7b",
        ".p7c",
        ".p8",
        ".cert",
        ".ca-bundle",
    ];
    let has = |part: &str| memchr::memmem::find(text, part.as_bytes()).is_some();
    const SIGNATURES: &[(&[u8], &str)] = &[
        (b"\xfe\xed\xfe\xed", "a Java keystore"),
        (b"\xce\xce\xce\xce", "a Java keystore"),
        (b"\x1f\x8b\x08", "a gzip file"),
        (b"PK\x03\x04", "a ZIP archive"),
    ];
    if let Some((_, description)) = SIGNATURES.iter().find(|(start, _)| original.starts_with(start)) {
        return Some(Entry::foreign(description));
    }
    Some(match text {
        [] => Entry::Damaged { kind: None, fault: "is empty" },
        _ if has(" AAAA") && (has("ssh-") || has("ecdsa-sha2-")) || has("SSH2 PUBLIC KEY") => {
            Entry::foreign("an SSH public key that is commented out or out of shape")
        }
        _ if has("BEGIN SSH2") => Entry::foreign("an ssh.com private key"),
        _ if has("SAKeyValue") => Entry::foreign("an XML key that is commented out or out of shape"),
        _ if text.starts_with(b"LS0tLS1CRUdJT") => {
            Entry::Damaged { kind: None, fault: "is PEM in base64 that is truncated or damaged" }
        }
        _ if has("PuTTY-User-Key-File") => Entry::foreign("a PuTTY key"),
        [b'{', ..] if has("kty") => Entry::foreign("a JSON Web Key"),
        _ if has("BEGIN ") && has("END ") && !has("-----") => {
            Entry::Damaged { kind: None, fault: "does not have five hyphens on each side of its BEGIN line" }
        }
        _ if has("-BEGIN ") => Entry::Damaged { kind: None, fault: "is truncated or commented out" },
        _ if has("-END ") => Entry::Damaged { kind: None, fault: "has lost its BEGIN line" },
        [b'<', ..] if has("<html") || has("<HTML") => Entry::foreign("a web page"),
        _ if !has("\n") && EXTENSIONS.iter().any(|extension| text.ends_with(extension.as_bytes())) => {
            Entry::foreign("a file name (pass the file's contents)")
        }
        _ => return None,
    })
}

pub fn split_while(text: &[u8], belongs: impl Fn(u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|&&byte| belongs(byte)).count())
}

pub fn lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    text.split(|byte| b"\r\n".contains(byte))
}

pub fn is_comment(line: &[u8]) -> bool {
    // Byte-order marks and no-break spaces count as indentation.
    let line = split_while(line, |byte| byte.is_ascii_whitespace() || !byte.is_ascii()).1;
    ["#", ";", "//", "--"].iter().any(|mark| line.starts_with(mark.as_bytes()))
}

/// Whether a run of base64 longer than any word comes soon.
pub fn looks_encoded(body: &[u8]) -> bool {
    let start = &body[..body.len().min(160)];
    start.split(|byte| !byte.is_ascii_alphanumeric() && !b"+/".contains(byte)).any(|run| run.len() >= 24)
}
