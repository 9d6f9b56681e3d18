//! Certificates out of strings, bios and lists.

use openssl::x509::X509;

use super::{Certificate, Stack, format};
use crate::bind::{Call, Kind, Reply, Value};
use crate::bio::{self, Bio};
use crate::error::{Explain, Result};
use crate::reader::{self, Block, der};
use crate::sys::bio::Received;
use crate::sys::x509;

const WANTED: &[reader::Kind] = &[reader::Kind::Certificate];

pub(super) fn read(call: &Call) -> Result<Reply> {
    format::check_name(call.arg(2))?;
    let source = call.arg(1);
    let input = if source.is::<Bio>() { next_in(&*source.object()?)?.into() } else { bio::input(source)? };
    call.reply(decode(&reader::first(&input, WANTED)?)?)
}

/// The certificates of an `x509`, a stack, text or a bio, or of an array of those. Text that holds
/// no certificate is a failure.
pub fn list_from_value(value: Value) -> Result<Vec<Certificate>> {
    match value.kind() {
        Kind::Table => {
            let table = value.table()?;
            // `{ cafile = ... }` must not pass for an empty list.
            if table.length() == 0 {
                table.each_pair(|_, _| {
                    Err(value.error("array of certificates expected, got a table with named fields"))
                })?;
            }
            Ok(table.map(flat_list)?.concat())
        }
        _ => flat_list(value),
    }
}

/// Like [`list_from_value`], in the openssl crate's type. `nil` gives none.
pub fn native_list(value: Value) -> Result<Vec<X509>> {
    Ok(value.optional(list_from_value)?.into_iter().flatten().map(X509::from).collect())
}

fn flat_list(value: Value) -> Result<Vec<Certificate>> {
    if value.is::<Stack>() {
        Ok(value.object::<Stack>()?.to_vec())
    } else if value.kind() == Kind::String || value.is::<Bio>() {
        reader::all(&bio::input(value)?, WANTED)?.iter().map(decode).collect()
    } else {
        Ok(vec![super::from_value(value)?])
    }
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
    let mut taken = Vec::new();
    while taken.len() < LONGEST_SEARCH {
        let Some(byte) = next_byte()? else { return Ok(taken) };
        taken.push(byte);
        if matches!(taken[..], [der::SEQUENCE, 0x81..=0x84, ..]) {
            if der::split(&taken).is_some() {
                return Ok(taken);
            }
        } else if ends_pem_certificate(&taken) {
            if next_byte()? == Some(b'\r') {
                next_byte()?;
            }
            return Ok(taken);
        }
    }
    taken.extend(bio.read_to_end()?);
    Ok(taken)
}

fn ends_pem_certificate(text: &[u8]) -> bool {
    let starts: [&[u8]; 3] = [b"-END", b"-END X509", b"-END TRUSTED"];
    text.strip_suffix(b" CERTIFICATE-----").is_some_and(|before| starts.iter().any(|start| before.ends_with(start)))
}
