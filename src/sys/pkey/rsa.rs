//! RSA's signature operations on input that they do not hash.

use openssl::error::ErrorStack;
use openssl::pkey::Private;
use openssl::rsa::{Padding, Rsa};
use openssl_sys as ffi;

use super::{Contents, Context, Key};
use crate::error::Result;
use crate::sys::int_length;
use crate::sys::params::Params;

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
        Context::for_key(self)?.begin(ffi::EVP_PKEY_verify_init, settings)?.verify(signature, input)
    }

    /// The input that [`sign_unhashed`](Self::sign_unhashed) was given.
    pub fn recover(&self, signature: &[u8], settings: &Params) -> Result<Vec<u8>> {
        int_length(signature)?;
        let context = Context::for_key(self)?.begin(ffi::EVP_PKEY_verify_recover_init, settings)?;
        context.transform(ffi::EVP_PKEY_verify_recover, signature)
    }

    /// Providers pad only hashes this way, so this is OpenSSL's older call.
    pub fn sign_x931(&self, input: &[u8]) -> Result<Vec<u8>> {
        self.require(Contents::Private)?;
        self.with_x931(input, |key, output, padding| key.private_encrypt(input, output, padding))
    }

    /// The input that [`sign_x931`](Self::sign_x931) was given.
    pub fn recover_x931(&self, signature: &[u8]) -> Result<Vec<u8>> {
        self.with_x931(signature, |key, output, padding| key.public_decrypt(signature, output, padding))
    }

    fn with_x931(
        &self,
        input: &[u8],
        operation: impl FnOnce(&Rsa<Private>, &mut [u8], Padding) -> std::result::Result<usize, ErrorStack>,
    ) -> Result<Vec<u8>> {
        int_length(input)?;
        let key = self.rsa()?;
        let mut output = vec![0; key.size() as usize];
        let length = operation(&key, &mut output, Padding::from_raw(ffi::RSA_X931_PADDING))?;
        output.truncate(length);
        Ok(output)
    }
}
