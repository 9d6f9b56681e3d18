//! Two BIOs, of which each reads what the other writes.

use std::ffi::c_int;
use std::ptr;

use openssl_sys as ffi;

use super::{BIO_TYPE_SOURCE_SINK, Bio};
use crate::error::{Error, Result};
use crate::sys::check;

unsafe extern "C" {
    fn BIO_new_bio_pair(
        first: *mut *mut ffi::BIO,
        first_size: usize,
        second: *mut *mut ffi::BIO,
        second_size: usize,
    ) -> c_int;
}

pub(super) const BIO_TYPE_BIO: c_int = 19 | BIO_TYPE_SOURCE_SINK;
const BIO_C_DESTROY_BIO_PAIR: c_int = 139;

impl Bio {
    /// The sizes are those of the write buffers; 0 is OpenSSL's default, which holds a TLS record.
    pub fn pair(first_size: usize, second_size: usize) -> Result<(Self, Self)> {
        let (mut first, mut second) = (ptr::null_mut(), ptr::null_mut());
        // SAFETY: on success both are ours. Freeing one parts it from the other.
        unsafe {
            check(BIO_new_bio_pair(&mut first, first_size, &mut second, second_size))?;
            Ok((Self::from_ptr(first)?, Self::from_ptr(second)?))
        }
    }

    pub fn destroy_pair(&self) -> Result<()> {
        let half = self.sink()?;
        if half.kind() != BIO_TYPE_BIO {
            return Err(Error::failure("not half of a pair"));
        }
        half.control(BIO_C_DESTROY_BIO_PAIR, 0);
        Ok(())
    }
}
