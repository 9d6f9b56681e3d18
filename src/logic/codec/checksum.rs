//! Checksums and digests as codecs: all the output comes at the end.

use super::stream::Codec;
use crate::error::Result;
use crate::sys::digest::Hasher;
use crate::sys::memory;

/// RFC 1950's checksum, big-endian.
#[derive(Default)]
pub struct Adler32(simd_adler32::Adler32);

impl Codec for Adler32 {
    fn update(&mut self, input: &[u8], _: &mut Vec<u8>) -> Result<()> {
        self.0.write(input);
        Ok(())
    }

    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        memory::append(output, &self.0.finish().to_be_bytes())
    }
}

impl Codec for Hasher {
    fn update(&mut self, input: &[u8], _: &mut Vec<u8>) -> Result<()> {
        Hasher::update(self, input)
    }

    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        memory::append(output, &self.hash()?)
    }
}
