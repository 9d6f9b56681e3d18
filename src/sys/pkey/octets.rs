//! The parts of a key that are strings of bytes.

use std::ffi::CStr;

use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::context::collect;
use super::{Contents, Family, Key};
use crate::error::{Error, Result};

impl Key {
    /// One such part, by the provider's name for it.
    pub fn octets(&self, name: &CStr) -> Result<Zeroizing<Vec<u8>>> {
        // SAFETY: this writes at most `*length` bytes, and only measures for a null output.
        collect(|output, length| unsafe {
            ffi::EVP_PKEY_get_octet_string_param(self.readable(), name.as_ptr(), output, *length, length)
        })
        .map(Zeroizing::new)
    }

    /// OpenSSL reads the point at infinity as a public key, and anyone can make signatures that fit it.
    pub fn refuse_infinity(self) -> Result<Self> {
        let is_point = self.contents() == Contents::Public && matches!(self.family(), Family::Ec | Family::Sm2);
        if is_point && self.octets(c"encoded-pub-key").is_ok_and(|point| point.len() == 1) {
            return Err(Error::failure("the public key is the point at infinity"));
        }
        Ok(self)
    }
}
