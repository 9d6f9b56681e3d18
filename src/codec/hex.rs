//! Hexadecimal.

use hex_simd::{AsOut, AsciiCase};

/// Lower case. `buffer` has room for twice the input.
#[inline]
pub fn encode_into<'a>(bytes: &[u8], buffer: &'a mut [u8]) -> &'a [u8] {
    hex_simd::encode(bytes, buffer.as_out(), AsciiCase::Lower)
}
