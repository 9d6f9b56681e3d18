//! Writes keys as PEM or DER.

use std::ffi::{CStr, c_int};
use std::{ptr, slice};

use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::{Contents, Key};
use crate::error::{Error, Result};
use crate::sys::{CRYPTO_clear_free, check, owned};

unsafe extern "C" {
    fn OSSL_ENCODER_CTX_get_num_encoders(encoder: *mut ffi::OSSL_ENCODER_CTX) -> c_int;
}

owned!(struct Encoder(ffi::OSSL_ENCODER_CTX), freed by ffi::OSSL_ENCODER_CTX_free);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Pem,
    Der,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Structure {
    /// PKCS#8 or SubjectPublicKeyInfo, which name the algorithm inside.
    Standard,
    /// The algorithm's own, such as PKCS#1 or SEC 1.
    Traditional,
}

pub struct Encryption<'a> {
    pub cipher: &'a CStr,
    pub passphrase: &'a [u8],
}

impl Encryption<'_> {
    /// `PEM_BUFSIZE`. OpenSSL would silently cut a longer one.
    pub const LONGEST_PASSPHRASE: usize = 1024;
}

pub struct Encoding<'a> {
    pub contents: Contents,
    pub format: Format,
    pub structure: Structure,
    pub encryption: Option<Encryption<'a>>,
}

impl Key {
    pub fn encode(&self, encoding: &Encoding) -> Result<Zeroizing<Vec<u8>>> {
        self.require(encoding.contents)?;
        if encoding.contents == Contents::Private {
            self.require_exportable()?;
        }
        let encoder = Encoder::new(self, encoding)?;
        if let Some(Encryption { cipher, passphrase }) = encoding.encryption {
            // SAFETY: OpenSSL copies the name and the passphrase.
            unsafe {
                check(ffi::OSSL_ENCODER_CTX_set_cipher(encoder.as_ptr(), cipher.as_ptr(), ptr::null()))?;
                check(ffi::OSSL_ENCODER_CTX_set_passphrase(encoder.as_ptr(), passphrase.as_ptr(), passphrase.len()))?;
            }
        }
        let (mut data, mut length) = (ptr::null_mut(), 0);
        // SAFETY: `self` outlives the encoder, which borrows it. Given a null pointer, OpenSSL
        // allocates `length` bytes for us to free.
        unsafe {
            check(ffi::OSSL_ENCODER_to_data(encoder.as_ptr(), &mut data, &mut length))?;
            let encoded = Zeroizing::new(slice::from_raw_parts(data, length).to_vec());
            CRYPTO_clear_free(data.cast(), length, c"".as_ptr(), 0);
            Ok(encoded)
        }
    }
}

impl Encoder {
    fn new(key: &Key, encoding: &Encoding) -> Result<Self> {
        let format = match encoding.format {
            Format::Pem => c"PEM",
            Format::Der => c"DER",
        };
        let structure = match (encoding.contents, encoding.structure) {
            (Contents::Private, Structure::Standard) => c"PrivateKeyInfo",
            // The traditional encoder would write this in the clear.
            (Contents::Private, _) if encoding.format == Format::Der && encoding.encryption.is_some() => {
                c"PrivateKeyInfo"
            }
            (Contents::Public, Structure::Standard) => c"SubjectPublicKeyInfo",
            _ => c"type-specific",
        };
        let selection = encoding.contents.selection();
        // SAFETY: the new encoder is ours. It keeps the two names, which are static.
        unsafe {
            let encoder = Self::from_ptr(ffi::OSSL_ENCODER_CTX_new_for_pkey(
                key.readable(),
                selection,
                format.as_ptr(),
                structure.as_ptr(),
                ptr::null(),
            ))?;
            match OSSL_ENCODER_CTX_get_num_encoders(encoder.as_ptr()) {
                0 => Err(Error::failure("this key cannot be exported")),
                _ => Ok(encoder),
            }
        }
    }
}
