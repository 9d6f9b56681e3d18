//! The parts of a key that are strings of bytes.

use std::ffi::CStr;

use foreign_types::ForeignTypeRef;
use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::Key;
use super::context::collect;
use crate::error::Result;

impl Key {
    /// One such part, by the provider's name for it.
    pub fn octets(&self, name: &CStr) -> Result<Zeroizing<Vec<u8>>> {
        // SAFETY: this writes at most `*length` bytes, and only measures for a null output.
        collect(|output, length| unsafe {
            ffi::EVP_PKEY_get_octet_string_param(self.as_ptr(), name.as_ptr(), output, *length, length)
        })
        .map(Zeroizing::new)
    }
}
