//! Hexadecimal.

use hex_simd::{AsOut, AsciiCase};

use crate::error::{Error, Result};
use crate::memory;

/// Lower case. `buffer` has room for twice the input.
#[inline]
pub fn encode_into<'a>(bytes: &[u8], buffer: &'a mut [u8]) -> &'a [u8] {
    hex_simd::encode(bytes, buffer.as_out(), AsciiCase::Lower)
}

/// Appends lower case.
pub fn encode(bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
    memory::reserve(output, 2 * bytes.len())?;
    hex_simd::encode_append(bytes, output, AsciiCase::Lower);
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
