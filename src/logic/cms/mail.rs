//! Takes the message out of S/MIME (RFC 8551), for CMS and PKCS#7 alike. OpenSSL's reader knows only
//! base64, and changes the line ends of a signed part even if that is binary.

use std::borrow::Cow;

use super::coverage;
use super::mime::Entity;
use crate::error::{Error, Result, quoted};
use crate::logic::codec::base64;
use crate::logic::reader::{self, der};
use crate::sys::{cms, memory};

const MULTIPART: &str = "multipart/signed";
const UNNAMED: &str = "application/octet-stream";
const PREFIXES: [&str; 2] = ["application/pkcs7-", "application/x-pkcs7-"];

pub struct Mail<'a> {
    /// Starts with the message in DER or BER, which has not been parsed.
    pub message: Cow<'a, [u8]>,
    /// The first part of a `multipart/signed`, with its headers.
    pub part: Option<Cow<'a, [u8]>>,
}

/// `None` if `input` is not S/MIME. Other mail is left to the one reader, since it may quote PEM.
/// With `is_binary`, the line ends of a signed part are never changed.
pub fn open(input: &[u8], is_binary: bool) -> Result<Option<Mail<'_>>> {
    if reader::is_der(input) {
        return Ok(None);
    }
    let entity = Entity::of(input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input).trim_ascii_start());
    if entity.has_type(MULTIPART) {
        return open_multipart(&entity, is_binary).map(Some);
    }
    let message = if is_message(&entity) {
        Some(decode(entity.body)?)
    } else if entity.has_type(UNNAMED) {
        let is_known = |body: &Cow<[u8]>| reader::identify(der::outermost(body)) == Some(reader::Kind::Message);
        decode(entity.body).ok().filter(is_known)
    } else {
        None
    };
    Ok(message.map(|message| Mail { message, part: None }))
}

fn open_multipart<'a>(entity: &Entity<'a>, is_binary: bool) -> Result<Mail<'a>> {
    let [signed, signature] = entity.two_parts()?;
    let signature = Entity::of(signature.bytes);
    if !is_message(&signature) && !signature.has_type(UNNAMED) {
        return Err(Error::failure(format!("its second part is {}, not a signature", quoted(signature.media_type()))));
    }
    let message = decode(signature.body)?;

    // Text is signed with CRLF, whatever became of its line ends since, and anything else as it is. AS2
    // need not say which it sends, so the headers only give the likelier reading, and the signer's hash decides.
    let seems_binary = is_raw(signature.body) || signed.is_framed_by_crlf && Entity::of(signed.bytes).is_binary();
    let mut readings = vec![Cow::Borrowed(signed.bytes)];
    readings.extend(signed.if_framed_otherwise.map(Cow::Borrowed));
    if !is_binary {
        let text = cms::canonical_text(signed.bytes, 0)?;
        readings.insert(if seems_binary { readings.len() } else { 0 }, text.into());
    }
    let fitting = readings.iter().position(|reading| coverage::may_be_signed(&message, reading));
    Ok(Mail { part: Some(readings.swap_remove(fitting.unwrap_or(0))), message })
}

pub(super) fn is_message(entity: &Entity) -> bool {
    let media_type = entity.media_type().to_ascii_lowercase();
    PREFIXES.iter().any(|prefix| media_type.starts_with(prefix.as_bytes()))
}

/// The bytes tell, since senders omit or misstate the transfer encoding. In base64 a sequence starts with `M`.
fn is_raw(body: &[u8]) -> bool {
    matches!(body, [der::SEQUENCE, 0x80..=0x84, ..] | [der::SEQUENCE, _, der::OID, ..])
}

/// Text around base64, such as PEM's markers or a mailing list's footer, is passed over.
fn decode(body: &[u8]) -> Result<Cow<'_, [u8]>> {
    if is_raw(body) {
        return Ok(body.into());
    }
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    let is_base64 = |byte: &u8| is_digit(byte) || *byte == b'=' || byte.is_ascii_whitespace();
    let is_start = |line: &[u8]| line.starts_with(b"M") && line.iter().all(is_base64);
    let lines = body.split(|&byte| byte == b'\n').skip_while(|line| !is_start(line.trim_ascii()));
    let mut digits = memory::with_capacity(body.len())?;
    digits.extend(lines.flatten().filter(|byte| !byte.is_ascii_whitespace()).take_while(|byte| is_digit(byte)));
    if digits.len() % 4 == 1 {
        digits.pop();
    }
    if digits.is_empty() {
        return Err(Error::failure("its body is not a message in binary or in base64"));
    }
    let mut message = Vec::new();
    base64::decode(&digits, &mut message)?;
    Ok(message.into())
}
