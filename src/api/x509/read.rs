//! Certificates out of objects, strings and bios.

use std::mem;

use super::{Certificate, format};
use crate::api::bio::{self, Bio};
use crate::bind::{Call, Reply, Value};
use crate::error::{Explain, Result};
use crate::logic::reader::{self, Block, der};
use crate::sys::bio::Received;
use crate::sys::x509;

const WANTED: &[reader::Kind] = &[reader::Kind::Certificate];

pub(super) fn read(call: &Call) -> Result<Reply> {
    format::check_name(call.arg(2))?;
    let source = call.arg(1);
    let input = if source.is::<Bio>() { next_in(&*source.object()?)?.into() } else { bio::input(source)? };
    call.reply(decode(&reader::first(&input, WANTED)?)?)
}

/// The certificate in an `x509`.
pub fn from_value(value: Value) -> Result<Certificate> {
    Ok(value.object::<Certificate>()?.clone())
}

/// Every certificate in a string or a bio.
pub(super) fn all_in(source: Value) -> Result<Vec<Certificate>> {
    reader::all(&bio::input(source)?, WANTED)?.iter().map(decode).collect()
}

fn decode(block: &Block) -> Result<Certificate> {
    x509::certificate_from_der(&block.der).map(Certificate::from).context("the certificate is damaged")
}

/// The bytes of `bio` up to the end of its next certificate, so that the rest can be read later.
fn next_in(bio: &Bio) -> Result<Vec<u8>> {
    /// A bio cannot take bytes back, so they come one by one. Past this many, the rest comes at once.
    const LONGEST_SEARCH: usize = 1 << 20;
    let next_byte = || match bio.read(1)? {
        Received::Bytes(bytes) => Result::Ok(bytes.first().copied()),
        Received::End => Ok(None),
    };
    // `text` is the ASCII that came since the last END marker, in whatever encoding.
    let (mut taken, mut text) = (Vec::new(), Vec::new());
    while taken.len() < LONGEST_SEARCH {
        let Some(byte) = next_byte()? else { return Ok(taken) };
        taken.push(byte);
        if matches!(taken[..], [der::SEQUENCE, 0x81..=0x84, ..]) {
            if der::split(&taken).is_some() {
                return Ok(taken);
            }
        } else if matches!(byte, 1..0x80) {
            text.push(byte);
            // The previous call took this for a line break, where there was none.
            if taken == b"----BEGIN" {
                taken.insert(0, b'-');
                text.insert(0, b'-');
            }
            if ends_block(&text) && reader::Contents::of(&mem::take(&mut text))?.has(WANTED) {
                // The line break goes too, which URL-encoding spells in three bytes.
                match next_byte()? {
                    Some(b'\r') => next_byte().map(drop)?,
                    Some(b'%') => next_byte().and_then(|_| next_byte()).map(drop)?,
                    _ => {}
                }
                return Ok(taken);
            }
        }
    }
    taken.extend(bio.read_to_end()?);
    Ok(taken)
}

fn ends_block(text: &[u8]) -> bool {
    const LONGEST_LABEL: usize = 80;
    let Some(before) = text.strip_suffix(b"-----") else { return false };
    let marker = before[before.len().saturating_sub(LONGEST_LABEL)..].rsplit(|&byte| byte == b'-').next();
    marker.and_then(|marker| marker.trim_ascii_start().get(..3)).is_some_and(|word| word.eq_ignore_ascii_case(b"END"))
}
