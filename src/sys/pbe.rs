//! Decryption with a passphrase, as key files use it.

use std::ffi::{CString, c_char, c_int, c_long};
use std::{ptr, slice};

use openssl_sys as ffi;
use zeroize::{Zeroize, Zeroizing};

use super::cipher::{Cipher, Context, Direction, Mode, Shape};
use super::digest::Digest;
use super::{int_length, non_null, owned, provider};
use crate::error::{Error, Explain, Result};

pub const WRONG_PASSPHRASE: &str = "wrong passphrase, or the key is damaged";

unsafe extern "C" {
    fn d2i_X509_ALGOR(reuse: *mut *mut ffi::X509_ALGOR, der: *mut *const u8, length: c_long) -> *mut ffi::X509_ALGOR;
    fn PKCS12_pbe_crypt(
        scheme: *const ffi::X509_ALGOR,
        passphrase: *const c_char,
        passphrase_length: c_int,
        input: *const u8,
        input_length: c_int,
        output: *mut *mut u8,
        output_length: *mut c_int,
        encrypt: c_int,
    ) -> *mut u8;
}

owned!(struct Scheme(ffi::X509_ALGOR), freed by ffi::X509_ALGOR_free);

/// Decrypts under the PKCS#5 or PKCS#12 scheme whose `AlgorithmIdentifier` starts `scheme`.
pub fn decrypt(scheme: &[u8], ciphertext: &[u8], passphrase: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
    let result = attempt(scheme, ciphertext, Some(passphrase));
    match &result {
        Err(error) if is_bad_padding(error) => result.explain(WRONG_PASSPHRASE),
        _ => result.context("cannot decrypt the key"),
    }
}

/// [`decrypt`] with OpenSSL's own failures. To PKCS#12's schemes, no passphrase is not an empty one.
pub fn attempt(scheme: &[u8], ciphertext: &[u8], passphrase: Option<&[u8]>) -> Result<Zeroizing<Vec<u8>>> {
    let length = int_length(scheme)?.into();
    // SAFETY: OpenSSL reads at most `length` bytes, and returns a new object.
    let scheme = unsafe { Scheme::from_ptr(d2i_X509_ALGOR(ptr::null_mut(), &mut scheme.as_ptr(), length))? };
    let attempt = || scheme.decrypt(ciphertext, passphrase);
    match attempt() {
        Err(error) if lacks_algorithm(&error) && provider::load_legacy() => attempt(),
        result => result,
    }
}

pub fn is_bad_padding(error: &Error) -> bool {
    error.reports().iter().any(|report| report.reason.contains("cipherfinal"))
}

/// A pointer and a length for OpenSSL.
pub(super) fn raw_passphrase(passphrase: Option<&[u8]>) -> Result<(*const c_char, c_int)> {
    passphrase.map_or(Ok((ptr::null(), 0)), |bytes| Ok((bytes.as_ptr().cast(), int_length(bytes)?)))
}

impl Scheme {
    fn decrypt(&self, ciphertext: &[u8], passphrase: Option<&[u8]>) -> Result<Zeroizing<Vec<u8>>> {
        let (passphrase, passphrase_length) = raw_passphrase(passphrase)?;
        let mut length = 0;
        // SAFETY: both inputs come with their lengths. The result is a new buffer of `length` bytes.
        unsafe {
            let start = non_null(PKCS12_pbe_crypt(
                self.as_ptr(),
                passphrase,
                passphrase_length,
                ciphertext.as_ptr(),
                int_length(ciphertext)?,
                ptr::null_mut(),
                &mut length,
                0,
            ))?;
            let theirs = slice::from_raw_parts_mut(start, length as usize);
            let ours = Zeroizing::new(theirs.to_vec());
            theirs.zeroize();
            ffi::OPENSSL_free(start.cast());
            Ok(ours)
        }
    }
}

fn lacks_algorithm(error: &Error) -> bool {
    error.reports().iter().any(|report| matches!(&*report.reason, "unsupported" | "fetch failed"))
}

/// Decrypts the body of a PEM block that has a `DEK-Info` header.
pub fn decrypt_traditional(name: &str, iv: &[u8], ciphertext: &[u8], passphrase: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
    let known = CString::new(name).map_or(Ok(None), |name| Cipher::find(&name))?;
    // The header has no room for a tag.
    let cipher = known
        .filter(|cipher| matches!(cipher.mode(), Mode::Cbc | Mode::Stream))
        .ok_or_else(|| Error::failure(format!("the key is encrypted with an unknown cipher, {name}")))?;
    let salt = iv
        .first_chunk()
        .filter(|_| iv.len() == cipher.iv_length())
        .ok_or_else(|| Error::failure(format!("the IV in the DEK-Info header does not fit {name}")))?;
    let (key, _) = cipher.bytes_to_key(&Digest::named(c"MD5")?, passphrase, Some(salt))?;
    let mut context = Context::new(&cipher, Shape::new(Direction::Decrypt), &key, iv)?;
    let mut plaintext = Zeroizing::new(Vec::new());
    context.update(ciphertext, &mut plaintext)?;
    context.finish(&mut plaintext).explain(WRONG_PASSPHRASE)?;
    Ok(plaintext)
}
