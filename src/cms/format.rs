//! Reading and writing DER, PEM and S/MIME.

use openssl::nid::Nid;

use super::{Document, arguments, structure};
use crate::bind::{Call, Reply};
use crate::bio::{self, Bio};
use crate::error::{Explain, Result};
use crate::reader;
use crate::smime::{self, Format};
use crate::sys::cms::{BINARY, DETACHED, Message, STREAM, TEXT};

/// The first part of a `multipart/signed` comes back in a bio: the caller's, if there is one.
pub fn read(call: &Call) -> Result<Reply> {
    let (format, tail) = (Format::of_input(call.arg(2))?, arguments::Tail::from(call, 3, &[])?);
    let input = bio::input(call.arg(1))?;
    reader::check_length(&input)?;
    let narrowed = reader::from_wide(&input)?;
    let text: &[u8] = narrowed.as_ref().map_or(&input, |text| text);
    let (message, part) = match smime::as_mail(text).or((format == Some(Format::Smime)).then_some(text)) {
        Some(mail) => Message::from_mail(mail, tail.flags).context("not a sound S/MIME message")?,
        None => {
            let block = reader::first(&input, &[reader::Kind::Message])?;
            (Message::from_der(&block.der).context("the message is damaged")?, None)
        }
    };
    if message.kind() == Nid::PKCS7_SIGNED {
        structure::check_signed(structure::body(&message.to_der()?))?;
    }
    call.press(input.len())?;
    let Some(part) = part else { return call.reply(Document::from(message)) };
    let output = tail.output.map_or_else(|| call.create(Bio::memory()?), Ok)?;
    bio::output(output, &part)?;
    call.reply((Document::from(message), output))
}

pub fn export(call: &Call) -> Result<Reply> {
    call.reply(encode(call, 2)?)
}

pub fn write(call: &Call) -> Result<Reply> {
    call.arg(2).object::<Bio>()?;
    bio::output(call.arg(2), &encode(call, 3)?)?;
    call.reply(true)
}

/// The content, the flags and the format begin at `position`.
fn encode(call: &Call, position: i32) -> Result<Vec<u8>> {
    let mut document = call.arg(1).object_mut::<Document>()?;
    let mut flags = arguments::flags(call.arg(position + 1))?;
    let format = Format::of_output(call.arg(position + 2), Format::Smime)?;
    let content = call.arg(position).optional(|content| arguments::later_content(content, &document))?;
    let is_multipart = format == Format::Smime && flags & DETACHED != 0 && document.kind() == Nid::PKCS7_SIGNED;

    if let (Some(content), Some((made_with, earlier))) = (&content, document.origin())
        && (is_multipart || flags & STREAM != 0 || earlier.is_none())
    {
        document.finish(content, flags)?;
        // The first part has to be what was signed.
        flags |= made_with & (TEXT | BINARY);
    }
    let message = document.message()?;
    match format {
        Format::Der => message.to_der(),
        Format::Pem => message.to_pem(),
        Format::Smime => message.to_mail(content.as_deref().filter(|_| is_multipart), flags),
    }
}
