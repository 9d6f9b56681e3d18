//! DER, PEM and S/MIME.

use std::ffi::c_int;
use std::ptr;

use openssl_sys::{self as ffi, BIO, CMS_ContentInfo};

use super::{BINARY, DETACHED, Flags, Message, TEXT};
use crate::error::{Explain, Result};
use crate::sys::bio::{Bio, Source};
use crate::sys::structure::encode;
use crate::sys::{error_queue, int_length};

unsafe extern "C" {
    fn SMIME_write_CMS(out: *mut BIO, cms: *mut CMS_ContentInfo, content: *mut BIO, flags: c_int) -> c_int;
    fn SMIME_crlf_copy(input: *mut BIO, out: *mut BIO, flags: c_int) -> c_int;
    fn SMIME_text(input: *mut BIO, out: *mut BIO) -> c_int;
}

impl Message {
    pub fn from_der(der: &[u8]) -> Result<Self> {
        let length = int_length(der)?.into();
        // SAFETY: OpenSSL reads at most `length` bytes, and the new message is ours.
        unsafe { Self::from_ptr(ffi::d2i_CMS_ContentInfo(ptr::null_mut(), &mut der.as_ptr(), length)) }.map(Self::tidy)
    }

    /// Early releases of OpenSSL 3.0 read a message that has no recipients, and still queue an error.
    fn tidy(self) -> Self {
        error_queue::clear();
        self
    }

    pub fn to_der(&self) -> Result<Vec<u8>> {
        // SAFETY: the output is null, or has room for the length that a null one gave.
        encode(|out| unsafe { ffi::i2d_CMS_ContentInfo(self.as_ptr(), out) }).context("cannot encode the message")
    }

    pub fn to_pem(&self) -> Result<Vec<u8>> {
        // SAFETY: the message and the sink are live.
        Bio::capture(|out| unsafe { ffi::PEM_write_bio_CMS(out, self.as_ptr()) } > 0)
    }

    /// A `multipart/signed` if there is a `first_part`, else an `application/pkcs7-mime`.
    pub fn to_mail(&self, first_part: Option<&[u8]>, flags: Flags) -> Result<Vec<u8>> {
        // OpenSSL's S/MIME writer does not report that it could not encode.
        self.to_der()?;
        let source = first_part.map(Source::new).transpose()?;
        let content = source.as_ref().map_or(ptr::null_mut(), Source::as_ptr);
        let flags = flags & (TEXT | BINARY | ffi::CMS_NOOLDMIMETYPE | ffi::CMS_CRLFEOL);
        let flags = (flags | DETACHED | ffi::CMS_REUSE_DIGEST) as c_int;
        // SAFETY: with `REUSE_DIGEST` and without `STREAM` the message is only read, and the content may be null.
        Bio::capture(|out| unsafe { SMIME_write_CMS(out, self.as_ptr(), content, flags) } > 0)
    }
}

/// What a message made with `flags` holds: CRLF line ends unless `BINARY`, after a header if `TEXT`.
pub fn canonical_text(content: &[u8], flags: Flags) -> Result<Vec<u8>> {
    let source = Source::new(content)?;
    // SAFETY: both BIOs are live, and OpenSSL unlinks the buffer that it puts before the sink.
    Bio::capture(|out| unsafe { SMIME_crlf_copy(source.as_ptr(), out, flags as c_int) } > 0)
}

/// With `TEXT`, the body of a `text/plain` entity; else all of `content`.
pub fn plain_text(content: Vec<u8>, flags: Flags) -> Result<Vec<u8>> {
    if flags & TEXT == 0 {
        return Ok(content);
    }
    let source = Source::new(&content)?;
    // SAFETY: both BIOs are live.
    Bio::capture(|out| unsafe { SMIME_text(source.as_ptr(), out) } > 0)
}
