//! Base64 encoding in pieces, with lines of any length.

use base64_simd::{Base64, STANDARD, STANDARD_NO_PAD, URL_SAFE, URL_SAFE_NO_PAD};

use super::encode_as;
use crate::error::Result;
use crate::logic::codec::stream::{Carry, Codec};
use crate::sys::memory;

/// Whole groups, whose text stays in the first-level cache until it is cut into lines.
const BLOCK: usize = 3 * 2048;

pub struct EncodeOptions {
    pub padding: bool,
    pub url_safe: bool,
    pub lines: Option<Lines>,
}

/// Padding counts towards the length, and the last line is ended too.
pub struct Lines {
    pub length: usize,
    pub ending: Vec<u8>,
}

pub struct Encoder {
    carry: Carry,
    writer: Writer,
}

impl Encoder {
    pub fn new(options: EncodeOptions) -> Self {
        let alphabet = match (options.url_safe, options.padding) {
            (false, true) => &STANDARD,
            (false, false) => &STANDARD_NO_PAD,
            (true, true) => &URL_SAFE,
            (true, false) => &URL_SAFE_NO_PAD,
        };
        let lines = options.lines.filter(|lines| lines.length > 0 && !lines.ending.is_empty());
        Self { carry: Carry::default(), writer: Writer { alphabet, lines, column: 0, unbroken: Vec::new() } }
    }
}

impl Codec for Encoder {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.carry.feed(input, |bytes| {
            let left = bytes.len() % 3;
            self.writer.write(&bytes[..bytes.len() - left], output).map(|()| left)
        })
    }

    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        self.writer.write(self.carry.rest(), output)?;
        match &self.writer.lines {
            Some(lines) if self.writer.column > 0 => memory::append(output, &lines.ending),
            _ => Ok(()),
        }
    }
}

struct Writer {
    alphabet: &'static Base64,
    lines: Option<Lines>,
    column: usize,
    unbroken: Vec<u8>,
}

impl Writer {
    fn write(&mut self, bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        // With room for a last group and line ending, so that finishing does not move the output.
        let characters = self.alphabet.encoded_length(bytes.len()) + if bytes.len() < 3 { 0 } else { 4 };
        let Some(Lines { length, ending }) = &self.lines else {
            memory::reserve(output, characters)?;
            return encode_as(self.alphabet, bytes, output);
        };
        let endings = (self.column + characters).div_ceil(*length).saturating_mul(ending.len());
        memory::reserve(output, endings.saturating_add(characters))?;
        for block in bytes.chunks(BLOCK) {
            self.unbroken.clear();
            encode_as(self.alphabet, block, &mut self.unbroken)?;
            let mut text = &self.unbroken[..];
            while let Some((line, rest)) = text.split_at_checked(length - self.column) {
                output.extend_from_slice(line);
                output.extend_from_slice(ending);
                (text, self.column) = (rest, 0);
            }
            output.extend_from_slice(text);
            self.column += text.len();
        }
        Ok(())
    }
}
