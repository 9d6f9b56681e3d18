//! Bytes that arrive in pieces.

use crate::error::Result;
use crate::sys::cms::Sink;
use crate::sys::memory;

pub const PIECE: usize = 64 * 1024;

/// Appends at least one byte, or none at the end.
type Fill<'a> = Box<dyn FnMut(&mut Vec<u8>) -> Result<()> + 'a>;

pub struct Source<'a> {
    /// `None` after the end.
    fill: Option<Fill<'a>>,
    buffer: Vec<u8>,
    start: usize,
}

impl<'a> Source<'a> {
    pub fn new(fill: impl FnMut(&mut Vec<u8>) -> Result<()> + 'a) -> Self {
        Self { fill: Some(Box::new(fill)), buffer: Vec::new(), start: 0 }
    }

    pub fn of(bytes: &'a [u8]) -> Self {
        let mut pieces = bytes.chunks(PIECE);
        Self::new(move |buffer| memory::append(buffer, pieces.next().unwrap_or_default()))
    }

    /// What comes next: `least` bytes or more, unless the end is nearer.
    pub fn peek(&mut self, least: usize) -> Result<&[u8]> {
        while self.buffer.len() - self.start < least {
            let Some(fill) = &mut self.fill else { break };
            self.buffer.drain(..std::mem::take(&mut self.start));
            let before = self.buffer.len();
            fill(&mut self.buffer)?;
            if self.buffer.len() == before {
                self.fill = None;
            }
        }
        Ok(&self.buffer[self.start..])
    }

    /// Passes over bytes that [`peek`](Self::peek) has shown.
    pub fn skip(&mut self, count: usize) {
        self.start += count;
    }

    /// Hands on `most` bytes, or all that are left, and tells how many.
    pub fn pass(&mut self, most: u64, sink: Sink) -> Result<u64> {
        let mut left = most;
        while left > 0 {
            let ready = self.peek(1)?;
            let count = ready.len().min(left.try_into().unwrap_or(usize::MAX));
            if count == 0 {
                break;
            }
            sink(&ready[..count])?;
            self.skip(count);
            left -= count as u64;
        }
        Ok(most - left)
    }

    pub fn pass_all(&mut self, sink: Sink) -> Result<()> {
        self.pass(u64::MAX, sink).map(drop)
    }

    /// All that is left, which must be short enough for OpenSSL to take at once.
    pub fn whole(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.pass_all(&mut |piece| {
            memory::append(&mut bytes, piece).and_then(|()| crate::logic::reader::check_length(&bytes))
        })?;
        Ok(bytes)
    }
}
