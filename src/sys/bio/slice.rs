//! Bytes in and bytes out, for OpenSSL's functions that take only BIOs.

use std::marker::PhantomData;

use openssl_sys as ffi;

use super::Bio;
use crate::error::Result;
use crate::sys::{error_queue, int_length};

/// A read-only BIO over borrowed bytes. Unlike a memory BIO, it reports their end as the end.
pub struct Source<'a>(Bio, PhantomData<&'a [u8]>);

impl<'a> Source<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let length = int_length(bytes)?;
        // SAFETY: the BIO is ours, never writes to the bytes, and lives no longer than they do.
        Ok(Self(unsafe { Bio::from_ptr(ffi::BIO_new_mem_buf(bytes.as_ptr().cast(), length)) }?, PhantomData))
    }

    pub(in crate::sys) fn as_ptr(&self) -> *mut ffi::BIO {
        self.0.as_ptr()
    }
}

impl Bio {
    /// What `write` writes to the BIO that it is given. If it answers false, OpenSSL's error.
    pub(in crate::sys) fn capture(write: impl FnOnce(*mut ffi::BIO) -> bool) -> Result<Vec<u8>> {
        let sink = Self::memory()?;
        if write(sink.as_ptr()) { sink.contents() } else { Err(error_queue::take()) }
    }
}
