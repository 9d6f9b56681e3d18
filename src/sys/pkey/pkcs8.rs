//! Encrypted PKCS#8, with the choices that OpenSSL's encoder does not offer.

use std::ffi::{c_char, c_int, c_void};
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl_sys as ffi;

use super::{Contents, Format, Key};
use crate::error::Result;
use crate::sys::bio::Bio;
use crate::sys::cipher::Cipher;
use crate::sys::{int_length, owned};

/// In the place of an older scheme's NID, this selects PBES2 with HMAC-SHA-256.
const PBES2: c_int = -1;
/// What NIST SP 800-132 asks for. OpenSSL 3.0 would take 8 bytes.
const SALT_LENGTH: c_int = 16;

unsafe extern "C" {
    fn PKCS8_encrypt(
        scheme: c_int,
        cipher: *const ffi::EVP_CIPHER,
        passphrase: *const c_char,
        passphrase_length: c_int,
        salt: *mut u8,
        salt_length: c_int,
        iterations: c_int,
        key: *mut ffi::PKCS8_PRIV_KEY_INFO,
    ) -> *mut c_void;
    fn X509_SIG_free(encrypted: *mut c_void);
    fn PEM_write_bio_PKCS8(out: *mut ffi::BIO, encrypted: *const c_void) -> c_int;
    fn i2d_PKCS8_bio(out: *mut ffi::BIO, encrypted: *const c_void) -> c_int;
}

owned!(struct Plain(ffi::PKCS8_PRIV_KEY_INFO), freed by ffi::PKCS8_PRIV_KEY_INFO_free);
owned!(struct Encrypted(c_void), freed by X509_SIG_free);

impl Key {
    pub fn encrypt_pkcs8(
        &self,
        format: Format,
        cipher: &Cipher,
        passphrase: &[u8],
        iterations: i32,
    ) -> Result<Vec<u8>> {
        self.require(Contents::Private)?;
        self.require_exportable()?;
        // SAFETY: both structures are new and ours, and the plain one is wiped when it is freed. The
        // passphrase comes with its length, and a null salt asks for a random one.
        let encrypted = unsafe {
            let plain = Plain::from_ptr(ffi::EVP_PKEY2PKCS8(self.as_ptr()))?;
            Encrypted::from_ptr(PKCS8_encrypt(
                PBES2,
                cipher.as_ptr(),
                passphrase.as_ptr().cast(),
                int_length(passphrase)?,
                ptr::null_mut(),
                SALT_LENGTH,
                iterations,
                plain.as_ptr(),
            ))?
        };
        let write = match format {
            Format::Pem => PEM_write_bio_PKCS8,
            Format::Der => i2d_PKCS8_bio,
        };
        // SAFETY: the BIO is live, and the structure is only read.
        Bio::capture(|out| unsafe { write(out, encrypted.as_ptr()) } > 0)
    }
}
