//! Reading and writing DER, PEM and S/MIME.

use openssl::nid::Nid;

use super::{Document, arguments};
use crate::api::bio::{self, Bio};
use crate::api::cms::smime::{self, Format};
use crate::bind::{Call, Reply};
use crate::error::{Explain, Result};
use crate::logic::cms::{coverage, structure};
use crate::sys::cms::{BINARY, DETACHED, Flags, Message, STREAM, TEXT};

/// The first part of a `multipart/signed` comes back in a bio: the caller's, if there is one.
pub fn read(call: &Call) -> Result<Reply> {
    let (format, tail) = (Format::of_input(call.arg(2))?, arguments::Tail::from(call, 3, &[])?);
    let input = bio::input(call.arg(1))?;
    let (message, part) = parse(&input, format, tail.flags)?;
    call.press(input.len())?;
    let Some(part) = part else { return call.reply(Document::from(message)) };
    let output = tail.output.map_or_else(|| call.create(Bio::memory()?), Ok)?;
    bio::output(output, &part)?;
    call.reply((Document::from(message), output))
}

/// Also gives the first part of a `multipart/signed`.
pub fn parse(input: &[u8], format: Option<Format>, flags: Flags) -> Result<(Message, Option<Vec<u8>>)> {
    let from_der = |der: &[u8]| Message::from_der(der).context("the message is damaged");
    let (message, part) = smime::decode(input, format, flags & BINARY != 0, from_der)?;
    if message.kind() == Nid::PKCS7_SIGNED {
        structure::check_signed(structure::body(&message.to_der()?))?;
    }
    Ok((message, part))
}

pub fn export(call: &Call) -> Result<Reply> {
    call.reply(encode(call, 2)?)
}

/// The content, the flags and the format begin at `position`. The format may also take the content's place.
pub fn encode(call: &Call, position: i32) -> Result<Vec<u8>> {
    let mut document = call.arg(1).object_mut::<Document>()?;
    let (first, mut flags, format) =
        (call.arg(position), arguments::flags(call.arg(position + 1))?, call.arg(position + 2));
    let content = first.optional(|content| arguments::later_content(content, &document))?;
    let wants_part = flags & DETACHED != 0 && document.kind() == Nid::PKCS7_SIGNED;
    let is_awaited = match document.origin() {
        Some((_, earlier)) => flags & STREAM != 0 || earlier.is_none() || wants_part && earlier == content.as_deref(),
        None => wants_part,
    };
    let (content, format) = match Format::named_by(first) {
        Some(named) if format.is_nil() && !is_awaited => (None, named),
        _ => (content, Format::of_output(format, Format::Smime)?),
    };
    let part = content.as_deref().filter(|_| wants_part && format == Format::Smime);

    match (&content, document.origin(), part) {
        (Some(content), Some((made_with, earlier)), _)
            if part.is_some() || flags & STREAM != 0 || earlier.is_none() =>
        {
            document.finish(content, flags)?;
            // The first part has to be what was signed.
            flags |= made_with & (TEXT | BINARY);
        }
        (_, _, Some(part)) => {
            coverage::require_signed_part(&document.message()?.to_der()?, part, flags & (TEXT | BINARY))?
        }
        _ => {}
    }
    let message = document.message()?;
    match format {
        Format::Der => message.to_der(),
        Format::Pem => message.to_pem(),
        Format::Smime => message.to_mail(part, flags),
    }
}
