//! RSA's signature operations on input that they do not hash.

use openssl_sys as ffi;

use super::{Contents, Context, Key};
use crate::error::{Explain, Result};
use crate::sys::params::Params;
use crate::sys::{check, int_length};

impl Key {
    /// If `settings` name a digest, `input` is its output. Otherwise it is only padded.
    pub fn sign_unhashed(&self, input: &[u8], settings: &Params) -> Result<Vec<u8>> {
        self.require(Contents::Private)?;
        int_length(input)?;
        Context::for_key(self)?.begin(ffi::EVP_PKEY_sign_init, settings)?.transform(ffi::EVP_PKEY_sign, input)
    }

    /// Succeeds only for a good signature.
    pub fn verify_unhashed(&self, input: &[u8], signature: &[u8], settings: &Params) -> Result<()> {
        int_length(signature)?;
        let context = Context::for_key(self)?.begin(ffi::EVP_PKEY_verify_init, settings)?;
        // SAFETY: the context is ready to verify, and both inputs are only read.
        let status = unsafe {
            ffi::EVP_PKEY_verify(context.as_ptr(), signature.as_ptr(), signature.len(), input.as_ptr(), input.len())
        };
        check(status).explain("signature does not match").map(drop)
    }

    /// The input that [`sign_unhashed`](Self::sign_unhashed) was given.
    pub fn recover(&self, signature: &[u8], settings: &Params) -> Result<Vec<u8>> {
        int_length(signature)?;
        let context = Context::for_key(self)?.begin(ffi::EVP_PKEY_verify_recover_init, settings)?;
        context.transform(ffi::EVP_PKEY_verify_recover, signature)
    }
}
