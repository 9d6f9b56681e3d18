//! Key encapsulation.

use std::ffi::c_int;
use std::ptr;

use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::{Contents, Context, Family, Key};
use crate::error::Result;
use crate::sys::check;
use crate::sys::memory;
use crate::sys::params::Params;

type Begin = unsafe extern "C" fn(*mut ffi::EVP_PKEY_CTX, *const ffi::OSSL_PARAM) -> c_int;

impl Key {
    /// A ciphertext for the holder of the private key, and the new secret that it carries.
    pub fn encapsulate(&self) -> Result<(Vec<u8>, Zeroizing<Vec<u8>>)> {
        self.require(Contents::Public)?;
        let context = self.for_kem(ffi::EVP_PKEY_encapsulate_init)?;
        let (mut length, mut secret_length) = (0, 0);
        // SAFETY: for null outputs this only measures, and else writes at most the two lengths.
        let mut run = |ciphertext, secret| unsafe {
            check(ffi::EVP_PKEY_encapsulate(context.as_ptr(), ciphertext, &mut length, secret, &mut secret_length))
                .map(|_| (length, secret_length))
        };
        let room = run(ptr::null_mut(), ptr::null_mut())?;
        let (mut ciphertext, mut secret) = (memory::zeroed(room.0)?, Zeroizing::new(memory::zeroed(room.1)?));
        let written = run(ciphertext.as_mut_ptr(), secret.as_mut_ptr())?;
        ciphertext.truncate(written.0);
        secret.truncate(written.1);
        Ok((ciphertext, secret))
    }

    pub fn decapsulate(&self, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        self.require(Contents::Private)?;
        let context = self.for_kem(ffi::EVP_PKEY_decapsulate_init)?;
        context.transform(ffi::EVP_PKEY_decapsulate, ciphertext).map(Zeroizing::new)
    }

    fn for_kem(&self, begin: Begin) -> Result<Context> {
        let (context, mut settings) = (Context::for_key(self)?, Params::new());
        // Each has one mechanism, which OpenSSL before 3.5 wants named all the same.
        if self.family() == Family::Rsa {
            settings.text(c"operation", c"RSASVE");
        } else if self.family() == Family::Ec || [c"X25519", c"X448"].contains(&self.algorithm()) {
            settings.text(c"operation", c"DHKEM");
        }
        // SAFETY: the context is live, and the terminated list is only read.
        check(unsafe { begin(context.as_ptr(), settings.as_ptr()) })?;
        Ok(context)
    }
}
