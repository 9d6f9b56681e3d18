//! PKCS#7 messages.

use std::ptr;

use foreign_types::ForeignType;
use openssl_sys as ffi;

use super::{int_length, non_null};
use crate::error::Result;

pub struct Pkcs7(openssl::pkcs7::Pkcs7);

impl Pkcs7 {
    pub fn from_der(der: &[u8]) -> Result<Self> {
        // SAFETY: OpenSSL reads within the length, and the new message is ours.
        unsafe {
            let message = non_null(ffi::d2i_PKCS7(ptr::null_mut(), &mut der.as_ptr(), int_length(der)?.into()))?;
            Ok(Self(openssl::pkcs7::Pkcs7::from_ptr(message)))
        }
    }

    pub fn to_der(&self) -> Result<Vec<u8>> {
        Ok(self.0.to_der()?)
    }

    pub(in crate::sys) fn as_ptr(&self) -> *mut ffi::PKCS7 {
        self.0.as_ptr()
    }
}
