//! Key derivation through `EVP_KDF`.

use std::ffi::CStr;
use std::ptr;

use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::params::Params;
use super::{check, owned};
use crate::error::Result;
use crate::memory;

owned!(pub struct Kdf(ffi::EVP_KDF), freed by ffi::EVP_KDF_free);
owned!(struct Context(ffi::EVP_KDF_CTX), freed by ffi::EVP_KDF_CTX_free);

impl Kdf {
    pub fn fetch(name: &CStr) -> Result<Self> {
        // SAFETY: null selects the default library context and properties; the reference is ours.
        unsafe { Self::from_ptr(ffi::EVP_KDF_fetch(ptr::null_mut(), name.as_ptr(), ptr::null())) }
    }

    pub fn derive(&self, params: &Params, length: usize) -> Result<Zeroizing<Vec<u8>>> {
        let mut key = Zeroizing::new(memory::zeroed(length)?);
        // SAFETY: the context is ours, and takes its own reference to the algorithm. OpenSSL copies
        // the parameters, and writes `length` bytes.
        unsafe {
            let context = Context::from_ptr(ffi::EVP_KDF_CTX_new(self.as_ptr()))?;
            check(ffi::EVP_KDF_derive(context.as_ptr(), key.as_mut_ptr(), length, params.as_ptr()))?;
        }
        Ok(key)
    }
}
