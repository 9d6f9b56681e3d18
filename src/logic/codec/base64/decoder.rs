//! Base64 decoding in pieces.

use base64_simd::{Base64, STANDARD_NO_PAD, URL_SAFE_NO_PAD};

use crate::error::{Error, Result};
use crate::logic::codec::groups::{self, GroupDecoder};
use crate::logic::codec::stream::Codec;
use crate::sys::memory;

pub struct DecodeOptions {
    pub allow_whitespace: bool,
    /// Skips every byte outside the alphabet, white space included.
    pub allow_invalid: bool,
    pub allow_missing_padding: bool,
    pub url_safe: bool,
}

/// Kinds of byte, as bits so that a set of them is a mask.
const DIGIT: u8 = 1;
const PADDING: u8 = 2;
const WHITESPACE: u8 = 4;
const INVALID: u8 = 8;

static STANDARD_KINDS: [u8; 256] = kinds(*b"+/");
static URL_SAFE_KINDS: [u8; 256] = kinds(*b"-_");

const fn kinds(symbols: [u8; 2]) -> [u8; 256] {
    let mut kinds = [INVALID; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        if byte.is_ascii_alphanumeric() || byte == symbols[0] || byte == symbols[1] {
            kinds[byte as usize] = DIGIT;
        } else if byte.is_ascii_whitespace() {
            kinds[byte as usize] = WHITESPACE;
        }
        byte += 1;
    }
    kinds[b'=' as usize] = PADDING;
    kinds
}

pub struct Decoder {
    alphabet: &'static Base64,
    kinds: &'static [u8; 256],
    skipped: u8,
    allow_missing_padding: bool,
    group: [u8; 4],
    filled: usize,
    /// A short group has been decoded, and nothing may follow it.
    ended: bool,
}

impl Decoder {
    pub fn new(options: DecodeOptions) -> Self {
        let (alphabet, kinds) =
            if options.url_safe { (&URL_SAFE_NO_PAD, &URL_SAFE_KINDS) } else { (&STANDARD_NO_PAD, &STANDARD_KINDS) };
        let skipped = match (options.allow_invalid, options.allow_whitespace) {
            (true, _) => INVALID | WHITESPACE,
            (false, true) => WHITESPACE,
            (false, false) => 0,
        };
        let allow_missing_padding = options.allow_missing_padding;
        Self { alphabet, kinds, skipped, allow_missing_padding, group: [0; 4], filled: 0, ended: false }
    }

    fn close_group(&mut self, output: &mut Vec<u8>) -> Result<()> {
        let digits = without_padding(&self.group[..std::mem::take(&mut self.filled)]);
        if self.ended || digits.contains(&b'=') {
            return Err(misplaced_padding());
        }
        self.ended = digits.len() < 4;
        memory::reserve(output, digits.len() - 1)?;
        // The digits and their number are known to be good, which leaves one reason to refuse them.
        let decoded = self.alphabet.decode_append(digits, output);
        decoded.map_err(|_| Error::failure("spare bits set in last character of input data"))
    }
}

impl GroupDecoder for Decoder {
    fn skips(&self, byte: u8) -> bool {
        self.kinds[usize::from(byte)] & self.skipped != 0
    }

    fn is_inside_group(&self) -> bool {
        self.filled > 0
    }

    fn take_groups<'a>(&self, text: &'a [u8], output: &mut Vec<u8>) -> &'a [u8] {
        let (groups, rest) = text.split_at(without_padding(text).len() / 4 * 4);
        if !self.ended && self.alphabet.decode_append(groups, output).is_ok() { rest } else { text }
    }

    fn take_byte(&mut self, byte: u8, output: &mut Vec<u8>) -> Result<()> {
        match self.kinds[usize::from(byte)] {
            PADDING if self.filled < 2 => return Err(misplaced_padding()),
            DIGIT | PADDING => self.group[self.filled] = byte,
            _ => return Err(Error::failure("invalid character in input")),
        }
        self.filled += 1;
        if self.filled == 4 { self.close_group(output) } else { Ok(()) }
    }
}

impl Codec for Decoder {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        memory::reserve(output, (self.filled + input.len()).div_ceil(4) * 3)?;
        groups::decode(self, input, output)
    }

    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        match self.filled {
            0 => Ok(()),
            1 => Err(groups::spare_character()),
            _ if self.allow_missing_padding => self.close_group(output),
            _ => Err(Error::failure("padding characters missing at end of input")),
        }
    }
}

fn without_padding(text: &[u8]) -> &[u8] {
    text.strip_suffix(b"==").or(text.strip_suffix(b"=")).unwrap_or(text)
}

fn misplaced_padding() -> Error {
    Error::failure("padding characters should only occur at the end")
}
