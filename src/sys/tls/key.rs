//! A context's key, set apart from its certificate.

use foreign_types::ForeignTypeRef;
use openssl_sys as ffi;

use super::Context;
use crate::error::Result;
use crate::sys::check;
use crate::sys::pkey::Key;

impl Context {
    /// Fails if a certificate for this type of key is there, and is for another key.
    pub fn set_key(&self, key: &Key) -> Result<()> {
        // SAFETY: the context takes its own reference to the key.
        check(unsafe { ffi::SSL_CTX_use_PrivateKey(self.as_ptr(), key.as_ptr()) }).map(drop)
    }

    /// Whether the key or certificate that was set last has its other half.
    pub fn check_key(&self) -> Result<()> {
        // SAFETY: the context is live.
        check(unsafe { ffi::SSL_CTX_check_private_key(self.as_ptr()) }).map(drop)
    }
}
