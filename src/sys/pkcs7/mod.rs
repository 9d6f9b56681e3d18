//! PKCS#7 messages, and their encodings.

mod build;
mod verification;
mod view;

use std::ffi::{c_int, c_long, c_void};
use std::ops::Deref;
use std::ptr;

use foreign_types::ForeignType;
use openssl::pkcs7::Pkcs7Ref;
use openssl_sys::{self as ffi, ASN1_VALUE};

use super::bio::{Bio, Source};
use super::{int_length, non_null, structure};
use crate::error::{Error, Result};
use build::Draft;
pub use build::Signer;
pub use view::SignerInfo;

// Up to OpenSSL 3.0.7, the readers and the copier that are made for PKCS#7 crash on a message without a
// body. All that they add to these general ones is a library context, and we use the default.
unsafe extern "C" {
    fn PKCS7_it() -> *const c_void;
    fn ASN1_item_d2i(
        reuse: *mut *mut ASN1_VALUE,
        der: *mut *const u8,
        length: c_long,
        kind: *const c_void,
    ) -> *mut ASN1_VALUE;
    fn ASN1_item_dup(kind: *const c_void, value: *const c_void) -> *mut c_void;
}

/// OpenSSL stacks a BIO for each digest and recurses through them, and looks for each signer among
/// all the certificates.
const MOST_SIGNERS: usize = 256;

/// The body, `d`, is never null.
pub struct Pkcs7 {
    message: openssl::pkcs7::Pkcs7,
    /// Set while the message can still take its content.
    draft: Option<Draft>,
    /// Its content was put in from outside, and need not be what was signed.
    is_refilled: bool,
}

impl Deref for Pkcs7 {
    type Target = Pkcs7Ref;

    fn deref(&self) -> &Pkcs7Ref {
        &self.message
    }
}

impl Pkcs7 {
    /// A null pointer gives OpenSSL's error.
    ///
    /// # Safety
    /// `pointer` is null, or a message that the caller owns and hands over.
    pub(in crate::sys) unsafe fn from_ptr(pointer: *mut ffi::PKCS7) -> Result<Self> {
        // SAFETY: the pointer is not null, and the message is ours.
        let message = unsafe { openssl::pkcs7::Pkcs7::from_ptr(non_null(pointer)?) };
        let message = Self { message, draft: None, is_refilled: false };
        if !message.has_body() {
            return Err(Error::failure("it has a type but no body"));
        }
        if message.digests().len().max(message.signers().len()) > MOST_SIGNERS {
            return Err(Error::failure(format!("it has more than {MOST_SIGNERS} signers or digests")));
        }
        Ok(message)
    }

    pub(in crate::sys) fn as_ptr(&self) -> *mut ffi::PKCS7 {
        self.message.as_ptr()
    }

    pub fn from_der(der: &[u8]) -> Result<Self> {
        let length = int_length(der)?.into();
        // SAFETY: OpenSSL reads within the length, and the new message is ours.
        unsafe { Self::from_ptr(ASN1_item_d2i(ptr::null_mut(), &mut der.as_ptr(), length, PKCS7_it()).cast()) }
    }

    pub fn to_der(&self) -> Result<Vec<u8>> {
        self.require_finished()?;
        // SAFETY: the output is null, or has room for the length that a null one gave.
        structure::encode(|out| unsafe { ffi::i2d_PKCS7(self.as_ptr(), out) })
    }

    pub fn to_pem(&self) -> Result<Vec<u8>> {
        self.require_finished()?;
        // SAFETY: the BIO and the message are live.
        Bio::capture(|output| unsafe { ffi::PEM_write_bio_PKCS7(output, self.as_ptr()) == 1 })
    }

    /// With `content`, `multipart/signed` mail that has it as its first part.
    pub fn to_smime(&self, content: Option<&[u8]>, flags: c_int) -> Result<Vec<u8>> {
        /// Without `REUSE_DIGEST`, OpenSSL would sign again.
        const MULTIPART: c_int = ffi::PKCS7_DETACHED | ffi::PKCS7_REUSE_DIGEST;
        const LAYOUT: c_int = ffi::PKCS7_TEXT | ffi::PKCS7_CRLFEOL | ffi::PKCS7_NOOLDMIMETYPE;
        self.require_finished()?;
        let content = content.map(Source::new).transpose()?;
        let flags = flags & LAYOUT | if content.is_some() { MULTIPART } else { 0 };
        let content = content.as_ref().map_or(ptr::null_mut(), Source::as_ptr);
        // SAFETY: with these flags OpenSSL only reads the message, and reads `content` only if it is there.
        Bio::capture(|output| unsafe { ffi::SMIME_write_PKCS7(output, self.as_ptr(), content, flags) == 1 })
    }
}
