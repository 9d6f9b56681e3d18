//! Codecs that take their input in pieces.

use crate::error::Result;

/// Both methods append to `output`. The result does not depend on where the input is split, and
/// what a codec keeps between calls is bounded. After `finish` or a failure it is of no more use.
pub trait Codec {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()>;
    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()>;
}

/// The last bytes of one piece, which mean nothing without the first of the next.
#[derive(Default)]
pub(super) struct Carry {
    bytes: [u8; 8],
    length: usize,
}

impl Carry {
    /// `step` converts what it can and returns how many bytes it left, which is at most two.
    pub fn feed(&mut self, mut input: &[u8], mut step: impl FnMut(&[u8]) -> Result<usize>) -> Result<()> {
        if self.length > 0 {
            let borrowed = input.len().min(self.bytes.len() - self.length);
            let end = self.length + borrowed;
            self.bytes[self.length..end].copy_from_slice(&input[..borrowed]);
            let left = step(&self.bytes[..end])?;
            if borrowed == input.len() {
                self.bytes.copy_within(end - left..end, 0);
                self.length = left;
                return Ok(());
            }
            input = &input[borrowed - left..];
        }
        self.length = step(input)?;
        self.bytes[..self.length].copy_from_slice(&input[input.len() - self.length..]);
        Ok(())
    }

    pub fn rest(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}
