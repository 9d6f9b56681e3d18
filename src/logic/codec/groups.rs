//! Decoding of text in which digits come in groups, with bytes to skip anywhere among them.

use crate::error::{Error, Result};
use crate::sys::memory;

/// Small enough that the passes over a block find it in the first-level cache.
const BLOCK: usize = 8192;
/// Up to this many bytes, another pass costs more than it saves.
const FEW: usize = 8;

pub(super) trait GroupDecoder {
    fn skips(&self, byte: u8) -> bool;

    fn is_inside_group(&self) -> bool;

    /// Decodes the whole groups of `text` with SIMD and returns the rest, or all of `text` if it is
    /// not just digits.
    fn take_groups<'a>(&self, text: &'a [u8], output: &mut Vec<u8>) -> &'a [u8];

    /// Takes a byte that is not skipped. Every refusal comes from here, so they come in input order.
    fn take_byte(&mut self, byte: u8, output: &mut Vec<u8>) -> Result<()>;
}

/// Tries each block without its line breaks, then without anything skipped, then byte by byte.
pub(super) fn decode(decoder: &mut impl GroupDecoder, text: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let (mut joined, mut sifted) = (Vec::new(), Vec::new());
    for mut block in text.chunks(BLOCK) {
        if decoder.skips(b'\n') && memchr::memchr(b'\n', block).is_some() {
            joined.clear();
            join_lines(block, &mut joined)?;
            block = &joined;
        }
        block = take_bulk(decoder, block, output)?;
        if block.len() > FEW {
            sifted.clear();
            memory::append(&mut sifted, block)?;
            let mut kept = 0;
            for &byte in block {
                sifted[kept] = byte;
                kept += usize::from(!decoder.skips(byte));
            }
            block = take_bulk(decoder, &sifted[..kept], output)?;
        }
        block.iter().try_for_each(|&byte| take_or_skip(decoder, byte, output))?;
    }
    Ok(())
}

/// Appends the lines of `text` without the white space around them.
pub(super) fn join_lines(text: &[u8], output: &mut Vec<u8>) -> Result<()> {
    memory::reserve(output, text.len())?;
    let mut line_start = 0;
    for line_end in memchr::memchr_iter(b'\n', text).chain([text.len()]) {
        output.extend_from_slice(text[line_start..line_end].trim_ascii());
        line_start = line_end + 1;
    }
    Ok(())
}

pub(super) fn spare_character() -> Error {
    Error::failure("spare character at end of input")
}

fn take_bulk<'a>(decoder: &mut impl GroupDecoder, mut text: &'a [u8], output: &mut Vec<u8>) -> Result<&'a [u8]> {
    while decoder.is_inside_group() {
        let Some((&byte, rest)) = text.split_first() else { return Ok(text) };
        take_or_skip(decoder, byte, output)?;
        text = rest;
    }
    Ok(decoder.take_groups(text, output))
}

fn take_or_skip(decoder: &mut impl GroupDecoder, byte: u8, output: &mut Vec<u8>) -> Result<()> {
    if decoder.skips(byte) { Ok(()) } else { decoder.take_byte(byte, output) }
}
