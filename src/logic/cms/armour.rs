//! PEM and S/MIME around a message that is too long to hold.

use openssl::nid::Nid;

use super::document::AUTH_ENVELOPED;
use super::mail;
use super::mime::Entity;
use super::source::{PIECE, Source};
use crate::error::{Error, Explain, Result};
use crate::logic::codec::base64::{self, DecodeOptions, Decoder};
use crate::logic::codec::stream::Codec;
use crate::sys::cms::Sink;

/// The bytes in a line of 64 characters.
const LINE_BYTES: usize = 48;

/// What is written around a message in base64.
pub struct Armour {
    heading: String,
    closing: String,
}

impl Armour {
    pub fn pem() -> Self {
        Self { heading: "-----BEGIN CMS-----\n".into(), closing: "-----END CMS-----\n".into() }
    }

    pub fn mail(kind: Nid) -> Self {
        let kind = match kind {
            Nid::PKCS7_SIGNED => "signed-data",
            AUTH_ENVELOPED => "authEnveloped-data",
            _ => "enveloped-data",
        };
        let headers = attachment(&format!("pkcs7-mime; smime-type={kind}"), "smime.p7m");
        Self { heading: format!("MIME-Version: 1.0\n{headers}"), closing: "\n".into() }
    }

    /// What opens a `multipart/signed`, and the armour of the signature that follows its first part.
    pub fn multipart(digest: Nid) -> Result<(String, Self)> {
        let mut random = [0; 16];
        openssl::rand::rand_bytes(&mut random)?;
        let boundary = format!("----{:032X}", u128::from_be_bytes(random));
        // The names of RFC 8551, section 3.5.3.2.
        let algorithm = match digest {
            Nid::MD5 => "md5",
            Nid::SHA1 => "sha-1",
            Nid::SHA224 => "sha-224",
            Nid::SHA256 => "sha-256",
            Nid::SHA384 => "sha-384",
            Nid::SHA512 => "sha-512",
            _ => "unknown",
        };
        let opening = format!(
            "MIME-Version: 1.0\nContent-Type: multipart/signed; protocol=\"application/pkcs7-signature\"; \
             micalg=\"{algorithm}\"; boundary=\"{boundary}\"\n\n--{boundary}\n"
        );
        let heading = format!("\n--{boundary}\n{}", attachment("pkcs7-signature", "smime.p7s"));
        Ok((opening, Self { heading, closing: format!("\n--{boundary}--\n\n") }))
    }
}

fn attachment(subtype: &str, name: &str) -> String {
    format!(
        "Content-Type: application/{subtype}; name=\"{name}\"\nContent-Transfer-Encoding: base64\n\
         Content-Disposition: attachment; filename=\"{name}\"\n\n"
    )
}

/// Gives `sink` the binary message that `write` makes, in `armour` if there is one.
pub fn write(armour: Option<Armour>, sink: Sink, write: impl FnOnce(Sink) -> Result<()>) -> Result<()> {
    let Some(Armour { heading, closing }) = armour else { return write(sink) };
    sink(heading.as_bytes())?;
    let (mut waiting, mut text) = (Vec::new(), Vec::new());
    write(&mut |bytes| {
        bytes.chunks(PIECE).try_for_each(|piece| {
            waiting.extend_from_slice(piece);
            text.clear();
            base64::encode_lines(waiting.drain(..waiting.len() / LINE_BYTES * LINE_BYTES).as_slice(), &mut text)?;
            sink(&text)
        })
    })?;
    text.clear();
    base64::encode_lines(&waiting, &mut text)?;
    sink(&text)?;
    sink(closing.as_bytes())
}

/// Whether a message that starts so is in binary. Text has no such second byte.
pub fn is_binary(start: &[u8]) -> bool {
    matches!(start, [0x30, 0x80..=0x88, ..])
}

/// The binary message in `source` if it can be read in pieces, else `source` as it was. Short text is
/// left to the one reader too, which knows more forms.
pub fn unwrap(mut source: Source<'_>) -> Result<std::result::Result<Source<'_>, Source<'_>>> {
    let start = source.peek(PIECE)?;
    if is_binary(start) {
        return Ok(Ok(source));
    }
    let Some((length, closing)) = start.get(..PIECE).and_then(heading) else { return Ok(Err(source)) };
    source.skip(length);
    let options =
        DecodeOptions { allow_whitespace: true, allow_invalid: false, allow_missing_padding: true, url_safe: false };
    let mut decoder = Some(Decoder::new(options));
    Ok(Ok(Source::new(move |bytes| {
        let before = bytes.len();
        while let Some(digits) = decoder.as_mut().filter(|_| bytes.len() == before) {
            let text = source.peek(1)?;
            let length = memchr::memchr(b'-', text).unwrap_or(text.len());
            digits.update(&text[..length], bytes).context("the message is damaged")?;
            source.skip(length);
            if length == 0 {
                digits.finish(bytes).context("the message is damaged")?;
                decoder = None;
                let rest = source.peek(PIECE)?;
                if rest.len() >= PIECE || rest.trim_ascii() != closing.as_bytes() {
                    return Err(Error::failure("the message is truncated, or is followed by other text"));
                }
            }
        }
        Ok(())
    })))
}

/// The length of what comes before the base64 in PEM or `application/pkcs7-mime`, and what must follow it.
fn heading(start: &[u8]) -> Option<(usize, String)> {
    for label in ["CMS", "PKCS7"] {
        if let Some(rest) = start.trim_ascii_start().strip_prefix(format!("-----BEGIN {label}-----").as_bytes()) {
            return Some((start.len() - rest.len(), format!("-----END {label}-----")));
        }
    }
    let entity = Entity::of(start);
    // In base64 a sequence starts with `M`.
    (mail::is_message(&entity) && entity.body.starts_with(b"M"))
        .then(|| (start.len() - entity.body.len(), String::new()))
}
