//! LuaSocket's `receive` patterns over any source of bytes. Nothing here knows of TLS.
//!
//! A result is gathered in the buffer that the source reads into, and is lent from there.

use std::collections::TryReserveError;
use std::mem;
use std::ops::Range;

use memchr::{memchr, memchr2};

/// The most plaintext in one TLS record. Each read has room for this, so none is left in OpenSSL.
pub const RECORD: usize = 16 * 1024;

/// A buffer that has grown beyond this is given back after use.
const LARGEST_KEPT: usize = 16 * RECORD;

#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    /// Up to the next LF, without it and without any CR.
    Line,
    /// Up to a clean close.
    All,
    /// This many bytes, counting the prefix.
    Count(usize),
}

pub trait Source {
    /// Why there are no more bytes for now.
    type Stop: From<TryReserveError>;

    /// Appends from one to [`RECORD`] bytes, for which there is room.
    fn read(&mut self, buffer: &mut Vec<u8>) -> Result<(), Self::Stop>;

    fn is_clean_close(stop: &Self::Stop) -> bool;
}

pub struct Received<'a, Stop> {
    /// Starts with the prefix. These bytes are consumed even if the pattern is not complete.
    pub bytes: &'a [u8],
    pub stop: Option<Stop>,
}

#[derive(Default)]
pub struct Reader {
    buffer: Vec<u8>,
    /// Where the bytes that have not been handed out begin.
    start: usize,
    /// How many bytes of the source have been handed out, line ends included.
    pub consumed: u64,
}

impl Reader {
    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// What [`receive`](Self::receive) gives for a line without a prefix, if that line has arrived
    /// and has no CR but at its end, and at most `longest` bytes. It takes one pass over the bytes, and no source.
    #[inline]
    pub fn buffered_line(&mut self, longest: usize) -> Option<&[u8]> {
        let unread = &self.buffer[self.start..];
        let end = memchr2(b'\n', b'\r', unread).filter(|&end| end <= longest)?;
        let length = match unread[end..] {
            [b'\n', ..] => end + 1,
            [_, b'\n', ..] => end + 2,
            _ => return None,
        };
        self.start += length;
        self.consumed = self.consumed.wrapping_add(length as u64);
        Some(&unread[..end])
    }

    #[inline]
    pub fn receive<'a, S: Source>(
        &'a mut self,
        source: &mut S,
        pattern: Pattern,
        prefix: &'a [u8],
    ) -> Received<'a, S::Stop> {
        let (length, stop) = match self.gather(source, pattern, prefix.len()) {
            Ok(length) => (length, None),
            Err(stop) => (self.unread().len(), Some(stop)),
        };
        let mut taken = self.start..self.start + length;
        self.start = taken.end;
        self.consumed = self.consumed.wrapping_add(length as u64);
        if let Pattern::Line = pattern {
            taken.end -= usize::from(stop.is_none());
            taken.end = taken.start + drop_returns(&mut self.buffer[taken.clone()]);
        }
        if taken.is_empty() {
            return Received { bytes: prefix, stop };
        }
        match self.prepend(prefix, taken) {
            Ok(whole) => Received { bytes: &self.buffer[whole], stop },
            Err(no_memory) => Received { bytes: prefix, stop: Some(no_memory.into()) },
        }
    }

    /// Gives back the memory of a large result, once that has been copied.
    #[inline]
    pub fn trim(&mut self) {
        if self.buffer.capacity() > LARGEST_KEPT {
            self.buffer = self.unread().to_vec();
            self.start = 0;
        }
    }

    /// Frees the buffer, with whatever is in it.
    pub fn discard(&mut self) {
        *self = Self { consumed: self.consumed, ..Self::default() };
    }

    /// Reads until the unread bytes satisfy `pattern`, and tells how many of them it takes.
    #[inline]
    fn gather<S: Source>(&mut self, source: &mut S, pattern: Pattern, prefix: usize) -> Result<usize, S::Stop> {
        match pattern {
            Pattern::Line => {
                let mut searched = 0;
                loop {
                    if let Some(offset) = memchr(b'\n', &self.unread()[searched..]) {
                        return Ok(searched + offset + 1);
                    }
                    searched = self.unread().len();
                    self.fill(source)?;
                }
            }
            Pattern::All => loop {
                match (self.fill(source), self.unread().len()) {
                    (Err(stop), length @ 1..) if S::is_clean_close(&stop) => return Ok(length),
                    (other, _) => other?,
                }
            },
            Pattern::Count(count) if prefix > 0 && prefix >= count => Ok(0),
            Pattern::Count(count) => {
                // Programs use `receive(0)` to wait for data.
                while self.unread().len() < (count - prefix).max(1) {
                    self.fill(source)?;
                }
                Ok(count - prefix)
            }
        }
    }

    /// The capacity doubles, but the part that is not yet written costs no memory.
    fn fill<S: Source>(&mut self, source: &mut S) -> Result<(), S::Stop> {
        self.buffer.drain(..mem::take(&mut self.start));
        self.buffer.try_reserve(RECORD)?;
        source.read(&mut self.buffer)
    }

    /// Puts `prefix` right before `taken`, and gives the place of both.
    #[inline]
    fn prepend(&mut self, prefix: &[u8], taken: Range<usize>) -> Result<Range<usize>, TryReserveError> {
        let (shift, end) = (prefix.len().saturating_sub(taken.start), self.buffer.len());
        if shift > 0 {
            self.buffer.try_reserve(shift)?;
            self.buffer.resize(end + shift, 0);
            self.buffer.copy_within(taken.start..end, prefix.len());
            self.start += shift;
        }
        let start = taken.start + shift - prefix.len();
        self.buffer[start..start + prefix.len()].copy_from_slice(prefix);
        Ok(start..taken.end + shift)
    }
}

/// Moves all but the CRs to the front, and gives their number.
#[inline]
fn drop_returns(line: &mut [u8]) -> usize {
    let Some(mut kept) = memchr(b'\r', line) else { return line.len() };
    for index in kept + 1..line.len() {
        line[kept] = line[index];
        kept += usize::from(line[index] != b'\r');
    }
    kept
}

#[cfg(test)]
mod tests;
