//! Percent-encoding (RFC 3986).

use super::escape::{Spelling, copy_run};
use super::hex;
use super::stream::{Carry, Codec};
use crate::error::{Error, Result};
use crate::sys::memory;

const BLOCK: usize = 128;
const ALL_ESCAPED: [Spelling; 256] = Spelling::table(b'%', &[]);
const UNRESERVED: [Spelling; 256] = Spelling::table(b'%', &[*b"AZ", *b"az", *b"09", *b"-.", *b"__", *b"~~"]);

pub struct Encoder {
    spellings: [Spelling; 256],
}

impl Encoder {
    /// `safe_bytes` replaces the unreserved characters as the set that is not escaped.
    pub fn new(safe_bytes: Option<&[u8]>) -> Result<Self> {
        let Some(safe_bytes) = safe_bytes else { return Ok(Self { spellings: UNRESERVED }) };
        let mut spellings = ALL_ESCAPED;
        for &byte in safe_bytes {
            if byte == b'%' {
                return Err(Error::failure("percent bytes must always be encoded"));
            }
            if std::mem::replace(&mut spellings[usize::from(byte)], Spelling::literal(byte)).is_literal() {
                return Err(Error::failure("byte value listed twice in 'safe_bytes' option"));
            }
        }
        Ok(Self { spellings })
    }
}

impl Codec for Encoder {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        memory::reserve(output, input.len().saturating_mul(3))?;
        let spell = |byte: &u8| self.spellings[usize::from(*byte)];
        let mut buffer = [0; 3 * BLOCK + 1];
        for block in input.chunks(BLOCK) {
            if block.iter().map(spell).all(Spelling::is_literal) {
                output.extend_from_slice(block);
            } else {
                let end = block.iter().fold(0, |at, byte| spell(byte).write(&mut buffer, at));
                output.extend_from_slice(&buffer[..end]);
            }
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<()> {
        Ok(())
    }
}

#[derive(Default)]
pub struct Decoder {
    carry: Carry,
}

impl Codec for Decoder {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.carry.feed(input, |mut text| {
            memory::reserve(output, text.len())?;
            loop {
                text = match text {
                    [b'%', high, low, rest @ ..] => {
                        let byte = hex::pair(*high, *low);
                        output.push(byte.ok_or_else(|| Error::failure("bad percent-encoded byte in input"))?);
                        rest
                    }
                    [] | [b'%', ..] => return Ok(text.len()),
                    _ => copy_run(text, [b'%'; 3], output),
                };
            }
        })
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<()> {
        match self.carry.rest() {
            [] => Ok(()),
            _ => Err(Error::failure("percent-encoded character incomplete at end of input")),
        }
    }
}
