//! Hexadecimal.

use hex_simd::{AsOut, AsciiCase};

use super::groups::{self, GroupDecoder};
use super::stream::Codec;
use crate::error::{Error, Result};
use crate::sys::memory;

/// Lower case. `buffer` has room for twice the input.
#[inline]
pub fn encode_into<'a>(bytes: &[u8], buffer: &'a mut [u8]) -> &'a [u8] {
    hex_simd::encode(bytes, buffer.as_out(), AsciiCase::Lower)
}

/// Appends lower case.
pub fn encode(bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
    encode_as(AsciiCase::Lower, bytes, output)
}

fn encode_as(case: AsciiCase, bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
    memory::reserve(output, 2 * bytes.len())?;
    hex_simd::encode_append(bytes, output, case);
    Ok(())
}

/// Appends what pairs of digits in either case stand for.
pub fn decode(text: &[u8], output: &mut Vec<u8>) -> Result<()> {
    memory::reserve(output, text.len() / 2)?;
    hex_simd::decode_append(text, output).map_err(|_| {
        super::stray_byte("hex", text, |byte| byte.is_ascii_hexdigit())
            .unwrap_or_else(|| Error::failure("invalid hex: odd number of digits"))
    })
}

/// The byte that two digits stand for.
#[inline]
pub fn pair(high: u8, low: u8) -> Option<u8> {
    Some(digit(high)? << 4 | digit(low)?)
}

/// The value of a digit in either case.
#[inline]
fn digit(byte: u8) -> Option<u8> {
    // A table, because digits and letters alternate too randomly for branches.
    static VALUES: [Option<u8>; 256] = {
        let mut values = [None; 256];
        let mut byte = 0u8;
        while byte.is_ascii() {
            if let Some(value) = (byte as char).to_digit(16) {
                values[byte as usize] = Some(value as u8);
            }
            byte += 1;
        }
        values
    };
    VALUES[usize::from(byte)]
}

pub struct Encoder {
    upper: bool,
}

impl Encoder {
    pub fn new(upper: bool) -> Self {
        Self { upper }
    }
}

impl Codec for Encoder {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        encode_as(if self.upper { AsciiCase::Upper } else { AsciiCase::Lower }, input, output)
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<()> {
        Ok(())
    }
}

/// Skips white space, even inside a pair.
#[derive(Default)]
pub struct Decoder {
    high_digit: Option<u8>,
}

impl GroupDecoder for Decoder {
    fn skips(&self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t'..=b'\r')
    }

    fn is_inside_group(&self) -> bool {
        self.high_digit.is_some()
    }

    fn take_groups<'a>(&self, text: &'a [u8], output: &mut Vec<u8>) -> &'a [u8] {
        let (pairs, rest) = text.split_at(text.len() / 2 * 2);
        if hex_simd::decode_append(pairs, output).is_ok() { rest } else { text }
    }

    fn take_byte(&mut self, byte: u8, output: &mut Vec<u8>) -> Result<()> {
        let value = digit(byte).ok_or_else(|| Error::failure("unexpected character in input (not hex digit)"))?;
        match self.high_digit.take() {
            Some(high) => output.push(high << 4 | value),
            None => self.high_digit = Some(value),
        }
        Ok(())
    }
}

impl Codec for Decoder {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        memory::reserve(output, input.len().div_ceil(2))?;
        groups::decode(self, input, output)
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<()> {
        if self.is_inside_group() { Err(groups::spare_character()) } else { Ok(()) }
    }
}
