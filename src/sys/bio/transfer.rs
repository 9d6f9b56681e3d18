//! Reading and writing. Buffers grow with what arrives, not with what was asked for.

use std::ffi::{c_char, c_int};

use openssl_sys as ffi;

use super::{Bio, TlsFilters};
use crate::error::{Error, Result};
use crate::sys::error_queue;
use crate::sys::memory;

unsafe extern "C" {
    fn BIO_gets(bio: *mut ffi::BIO, buffer: *mut c_char, size: c_int) -> c_int;
}

/// The most that is taken from a stream at once, since a stream may never end.
pub const MAX_READ: usize = c_int::MAX as usize;
/// OpenSSL counts in `int`.
const MAX_PIECE: usize = 1 << 30;
const READ_PIECE: usize = 64 * 1024;
const FIRST_LINE_PIECE: usize = 256;

pub enum Received {
    /// Empty if nothing is ready yet.
    Bytes(Vec<u8>),
    End,
}

impl Bio {
    /// Up to `limit` bytes, without waiting for more once some have come.
    pub fn read(&self, limit: usize) -> Result<Received> {
        self.ready()?;
        let _quiet = self.tls_without_sigpipe();
        let mut bytes = Vec::new();
        loop {
            let wanted = self.next_piece(&bytes, limit);
            let count = self.read_piece(&mut bytes, wanted).or_else(|error| postponed(error, &bytes).map(|()| 0))?;
            if count < wanted || bytes.len() == limit || !(self.is_file() || self.pending() > 0) {
                return Ok(self.received(bytes));
            }
        }
    }

    /// Everything up to the end. A source within the process ends where it has no more; a descriptor must say so.
    pub fn read_to_end(&self) -> Result<Vec<u8>> {
        self.toward_end(|| self.read_while_ready())
    }

    /// The next piece of what [`read_to_end`](Self::read_to_end) would give. It is empty at the end.
    pub fn read_next(&self, limit: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        // A filter may hand over bytes and still say that it would block.
        let outcome = self.toward_end(|| self.read_piece(&mut bytes, limit.min(MAX_PIECE)));
        outcome.map(drop).or_else(|error| postponed(error, &bytes))?;
        Ok(bytes)
    }

    fn toward_end<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        let must_end = self.ready()?.is_descriptor_stream();
        let _quiet = self.tls_without_sigpipe();
        let set_draining =
            |on| self.members().for_each(|member| _ = member.with_converter(|filter| filter.drains = on));
        set_draining(!must_end);
        let bytes = read();
        set_draining(false);
        match bytes? {
            _ if must_end && self.retry().is_some() => Err(Error::failure("the bio would block before its end")),
            bytes => Ok(bytes),
        }
    }

    fn read_while_ready(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() <= MAX_READ {
            let wanted = self.next_piece(&bytes, MAX_READ + 1);
            if self.read_piece(&mut bytes, wanted)? == 0 {
                return Ok(bytes);
            }
        }
        Err(Error::failure("input is too long: a bio that is read whole must hold less than 2 GiB"))
    }

    /// Up to `limit` bytes, ending with the first newline. A digest filter gives its hash instead.
    pub fn read_line(&self, limit: usize) -> Result<Received> {
        if self.is_digest() {
            return self.hash_so_far().map(Received::Bytes);
        }
        self.ready()?;
        let _quiet = self.tls_without_sigpipe();
        let mut line = Vec::new();
        let outcome = if self.is_file() {
            self.read_file_line(&mut line, limit)
        } else {
            self.read_line_pieces(&mut line, limit)
        };
        outcome.or_else(|error| postponed(error, &line))?;
        Ok(self.received(line))
    }

    fn read_line_pieces(&self, line: &mut Vec<u8>, limit: usize) -> Result<()> {
        // A descriptor's own `gets` counts as far as the first NUL, and reports an error as the end.
        let is_bytewise = self.is_descriptor_stream();
        loop {
            let wanted = match is_bytewise {
                true => 1,
                false => line.len().clamp(FIRST_LINE_PIECE, MAX_PIECE).min(limit - line.len()),
            };
            let count = if is_bytewise { self.read_piece(line, wanted) } else { self.read_line_piece(line, wanted) }?;
            if count < wanted || line.len() == limit || line.ends_with(b"\n") {
                return Ok(());
            }
        }
    }

    /// Gives the number of bytes taken, which is short only if the stream would block.
    pub fn write(&self, bytes: &[u8]) -> Result<usize> {
        let _quiet = (self.ready()?.without_sigpipe(), self.tls_without_sigpipe());
        let mut rest = bytes;
        while !rest.is_empty() {
            let length = rest.len().min(MAX_PIECE) as c_int;
            // SAFETY: `rest` has at least that length.
            match unsafe { ffi::BIO_write(self.as_ptr(), rest.as_ptr().cast(), length) } {
                count @ 1.. => rest = &rest[count as usize..],
                _ if self.retry().is_some() => break,
                _ => return Err(self.failure()),
            }
        }
        Ok(bytes.len() - rest.len())
    }

    fn next_piece(&self, so_far: &[u8], limit: usize) -> usize {
        self.pending().clamp(READ_PIECE, MAX_PIECE).min(limit - so_far.len())
    }

    fn read_piece(&self, bytes: &mut Vec<u8>, wanted: usize) -> Result<usize> {
        memory::reserve(bytes, wanted)?;
        // SAFETY: there is room for `wanted` bytes, and OpenSSL initialises as many as it reports.
        unsafe {
            let status = ffi::BIO_read(self.as_ptr(), bytes.spare_capacity_mut().as_mut_ptr().cast(), wanted as c_int);
            let count = self.count(status)?;
            bytes.set_len(bytes.len() + count);
            Ok(count)
        }
    }

    fn read_line_piece(&self, line: &mut Vec<u8>, wanted: usize) -> Result<usize> {
        memory::reserve(line, wanted + 1)?;
        // SAFETY: there is room for `wanted` bytes and a terminator, and OpenSSL initialises as many as it reports.
        unsafe {
            let status = BIO_gets(self.as_ptr(), line.spare_capacity_mut().as_mut_ptr().cast(), wanted as c_int + 1);
            let count = self.count(status)?;
            line.set_len(line.len() + count);
            Ok(count)
        }
    }

    /// The bytes that a read's status stands for: none at the end, and none if it would block.
    fn count(&self, status: c_int) -> Result<usize> {
        match status {
            1.. => Ok(status as usize),
            _ if self.retry().is_some() => Ok(0),
            0 if error_queue::is_empty() => Ok(0),
            _ => Err(self.failure()),
        }
    }

    fn received(&self, bytes: Vec<u8>) -> Received {
        if bytes.is_empty() && self.retry().is_none() { Received::End } else { Received::Bytes(bytes) }
    }
}

/// Bytes that came before a failure are handed over first. The next read meets the failure again.
fn postponed(error: Error, received: &[u8]) -> Result<()> {
    if received.is_empty() { Err(error) } else { Ok(()) }
}
