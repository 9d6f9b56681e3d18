//! OpenSSL's byte streams.

use std::ffi::c_int;

use openssl_sys as ffi;

use super::{error_queue, owned};
use crate::error::Result;
use crate::memory;

owned!(pub struct Bio(ffi::BIO), freed by ffi::BIO_free_all);

impl Bio {
    pub fn read_to_end(&self) -> Result<Vec<u8>> {
        let (mut all, mut piece) = (Vec::new(), [0; 16 * 1024]);
        loop {
            // SAFETY: the buffer has the length given.
            match unsafe { ffi::BIO_read(self.as_ptr(), piece.as_mut_ptr().cast(), piece.len() as c_int) } {
                count @ 1.. => memory::append(&mut all, &piece[..count as usize])?,
                _ if error_queue::is_empty() => return Ok(all),
                _ => return Err(error_queue::take()),
            }
        }
    }
}
