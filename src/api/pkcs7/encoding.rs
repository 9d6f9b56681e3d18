//! DER, PEM and S/MIME.

use openssl::nid::Nid;
use openssl_sys::{PKCS7_CRLFEOL, PKCS7_TEXT};

use super::{Pkcs7, flags};
use crate::api::bio;
use crate::api::cms::smime::{self, Format};
use crate::bind::{Call, Reply};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::coverage;
use crate::logic::reader::der;
use crate::sys::cms::{self, Message};

pub(super) fn read(call: &Call) -> Result<Reply> {
    // The input says which format it has, so a named one only has to be spelt right.
    Format::of_input(call.arg(2))?;
    let input = bio::input(call.arg(1))?;
    let parse = |der: &[u8]| Pkcs7::from_der(der).context("the message is damaged, or is CMS beyond PKCS#7");
    let (message, content) = smime::decode(&input, None, false, parse)?;
    call.press(input.len())?;
    match content {
        Some(content) => call.reply((message, content)),
        None => call.reply(message),
    }
}

pub(super) fn export(call: &Call) -> Result<Reply> {
    let (format, flags) = (Format::of_output(call.arg(2), Format::Pem)?, flags(call.arg(4))?);
    let content = call.arg(3).optional(bio::input)?;
    let message = call.arg(1).object::<Pkcs7>()?;
    if let Some(content) = &content {
        if format != Format::Smime || !message.is_detached() {
            return Err(call.arg(3).error("only a detached signature in S/MIME is written with its content"));
        }
        if flags & (PKCS7_TEXT | PKCS7_CRLFEOL) == 0 && !survives_mail(content) {
            return Err(Error::failure("mail would change the line ends: sign and export with CRLFEOL or TEXT"));
        }
        coverage::require_signed_part(
            &message.to_der()?,
            content,
            if flags & PKCS7_TEXT == 0 { 0 } else { cms::TEXT },
        )?;
    }
    if message.is_refilled() {
        require_covered(&message).context("the message was changed by set_content")?;
    }
    call.reply(match format {
        Format::Der => message.to_der()?,
        Format::Pem => message.to_pem()?,
        Format::Smime => message.to_smime(content.as_deref(), flags)?,
    })
}

fn require_covered(message: &Pkcs7) -> Result<()> {
    let encoded = message.to_der()?;
    let Some(held) = coverage::embedded(&encoded).map(|whole| der::outermost(whole).content) else { return Ok(()) };
    if message.kind() == Nid::PKCS7_DIGEST {
        return Message::from_der(&encoded)?.verify_digest(None, cms::BINARY).map(drop);
    }
    coverage::require_signed(&encoded, held).and_then(|()| coverage::refuse_rearranged(&encoded, held))
}

/// Whether CR and LF come only as a pair.
fn survives_mail(content: &[u8]) -> bool {
    memchr::memchr2_iter(b'\r', b'\n', content).count() == 2 * memchr::memmem::find_iter(content, b"\r\n").count()
}
