//! CMS messages (RFC 5652).
//!
//! A [`Message`] is always complete. OpenSSL's half-built and streamed ones cannot be finished
//! twice, and keep pointers into buffers that are gone, so none leaves this module but inside a [`Passage`].

mod encoding;
mod enveloped;
mod passage;
mod signed;
mod verification;

use std::ffi::{c_int, c_uint};
use std::{ptr, slice};

use foreign_types::ForeignTypeRef;
use openssl::asn1::{Asn1Object, Asn1ObjectRef};
use openssl::nid::Nid;
use openssl_sys::{self as ffi, BIO, CMS_ContentInfo};

use super::asn1::copy_object;
use super::bio::{Bio, Source};
use super::digest::Digest;
use super::{check, owned};
use crate::error::{Error, Explain, Result};
pub use encoding::{canonical_text, plain_text};
pub use enveloped::{BAD_DECRYPT, Credential, Padding, Recipients, bad_decrypt, transported_length};
pub use passage::{Decryption, Passage, Sink};
pub use signed::Signer;
pub use verification::Trust;

pub type Flags = c_uint;
pub use ffi::{CMS_BINARY as BINARY, CMS_DETACHED as DETACHED, CMS_PARTIAL as PARTIAL};
pub use ffi::{CMS_STREAM as STREAM, CMS_TEXT as TEXT};

unsafe extern "C" {
    fn CMS_get0_type(cms: *const CMS_ContentInfo) -> *const ffi::ASN1_OBJECT;
    fn CMS_get0_content(cms: *mut CMS_ContentInfo) -> *mut *mut ffi::ASN1_STRING;
    fn CMS_set_detached(cms: *mut CMS_ContentInfo, detached: c_int) -> c_int;
    fn CMS_final(cms: *mut CMS_ContentInfo, content: *mut BIO, detached: *mut BIO, flags: Flags) -> c_int;
    fn CMS_data_create(content: *mut BIO, flags: Flags) -> *mut CMS_ContentInfo;
    fn CMS_digest_create(content: *mut BIO, digest: *const ffi::EVP_MD, flags: Flags) -> *mut CMS_ContentInfo;
    fn CMS_digest_verify(cms: *mut CMS_ContentInfo, detached: *mut BIO, out: *mut BIO, flags: Flags) -> c_int;
}

owned!(pub struct Message(CMS_ContentInfo), freed by ffi::CMS_ContentInfo_free);

impl Message {
    pub fn data(content: &[u8], flags: Flags) -> Result<Self> {
        // SAFETY: with `STREAM` the content is not read yet. The new message is ours.
        unsafe { Self::from_ptr(CMS_data_create(ptr::null_mut(), STREAM))? }.finish(content, flags)
    }

    pub fn digested(content: &[u8], digest: &Digest, flags: Flags) -> Result<Self> {
        require_identifier(digest)?;
        // SAFETY: with `STREAM` the content is not read yet. Only the digest's identifier is kept.
        unsafe { Self::from_ptr(CMS_digest_create(ptr::null_mut(), digest.as_ptr(), flags | STREAM))? }
            .finish(content, flags)
    }

    /// The content of a DigestedData, if its digest is right.
    pub fn verify_digest(&self, detached: Option<&[u8]>, flags: Flags) -> Result<Vec<u8>> {
        let detached = self.unless_embedded(detached, flags)?;
        // SAFETY: the message and both BIOs are live for the call.
        self.extract(detached, |input, out| unsafe { CMS_digest_verify(self.as_ptr(), input, out, flags) })
    }

    pub fn kind(&self) -> Nid {
        // SAFETY: every message has a content type.
        Nid::from_raw(unsafe { ffi::OBJ_obj2nid(CMS_get0_type(self.as_ptr())) })
    }

    /// Unlike [`kind`](Self::kind), this also tells types that OpenSSL has no name for.
    pub fn content_type(&self) -> Result<Asn1Object> {
        // SAFETY: every message has a content type, and owns it.
        copy_object(unsafe { Asn1ObjectRef::from_ptr(CMS_get0_type(self.as_ptr()).cast_mut()) })
    }

    /// The embedded bytes as they are stored: unchecked, and still encrypted or compressed.
    pub fn content(&self) -> Option<&[u8]> {
        // SAFETY: both pointers are checked. The string belongs to the message, and only `detach`,
        // which needs `&mut self`, frees it.
        unsafe {
            let string = *CMS_get0_content(self.as_ptr()).as_ref().filter(|string| !string.is_null())?;
            Some(match ffi::ASN1_STRING_length(string) {
                length @ 1.. => slice::from_raw_parts(ffi::ASN1_STRING_get0_data(string), length as usize),
                _ => &[],
            })
        }
    }

    /// The embedded bytes, unless others are given.
    pub fn content_or<'a>(&'a self, detached: Option<&'a [u8]>) -> Result<&'a [u8]> {
        detached.or(self.content()).ok_or_else(no_content)
    }

    /// The content that OpenSSL is to be given. With any, it would vouch for the message without a
    /// look at what that holds.
    fn unless_embedded<'a>(&self, given: Option<&'a [u8]>, flags: Flags) -> Result<Option<&'a [u8]>> {
        match (given, self.content()) {
            (Some(given), Some(held)) if given != held && canonical_text(given, flags & !TEXT)? != held => {
                Err(other_content())
            }
            (_, held) => Ok(given.filter(|_| held.is_none())),
        }
    }

    pub fn detach(&mut self) -> Result<()> {
        // SAFETY: the message is live, and nothing borrows its content.
        check(unsafe { CMS_set_detached(self.as_ptr(), 1) }).map(drop)
    }

    /// Feeds the content to a message that was begun with `PARTIAL` or `STREAM`.
    fn finish(self, content: &[u8], flags: Flags) -> Result<Self> {
        /// Line ends can double the length, which OpenSSL then keeps in an `int` unchecked.
        const LONGEST: usize = (1 << 30) - (1 << 20);
        if content.len() > LONGEST && flags & DETACHED == 0 {
            return Err(Error::failure("the content is too long: a message embeds up to 1023 MiB"));
        }
        let source = Source::new(content)?;
        // SAFETY: the message has not been finished before, and the source is live for the call.
        check(unsafe { CMS_final(self.as_ptr(), source.as_ptr(), ptr::null_mut(), flags) })?;
        // OpenSSL leaves empty content as a null pointer, which it then refuses to read.
        if self.content().is_some_and(<[u8]>::is_empty) { self.copy() } else { Ok(self) }
    }

    /// Runs `open` with the detached content, or null, and a sink. The output is lost if it fails.
    fn extract(&self, detached: Option<&[u8]>, open: impl FnOnce(*mut BIO, *mut BIO) -> c_int) -> Result<Vec<u8>> {
        self.content_or(detached)?;
        let source = detached.map(Source::new).transpose()?;
        Bio::capture(|out| open(source.as_ref().map_or(ptr::null_mut(), Source::as_ptr), out) > 0)
    }

    /// The same message, without the keys and other state that OpenSSL keeps in one.
    fn copy(&self) -> Result<Self> {
        Self::from_der(&self.to_der()?).context("cannot copy the message")
    }
}

pub fn no_content() -> Error {
    Error::failure("the content is detached, and was not given")
}

pub fn other_content() -> Error {
    Error::failure("the message holds content that differs from the content given")
}

fn require_identifier(digest: &Digest) -> Result<()> {
    match digest.type_() {
        Nid::UNDEF | Nid::MD5_SHA1 => Err(Error::failure(format!("CMS has no identifier for {}", digest.name()))),
        _ => Ok(()),
    }
}
