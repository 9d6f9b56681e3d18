//! OpenSSL's buffer and digest filters, and what a chain's filters hold.

use std::ffi::{CStr, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::md_ctx::MdCtx;
use openssl_sys as ffi;

use super::{BIO_TYPE_FILTER, Bio, Purpose};
use crate::error::{Error, Result};
use crate::sys::check;
use crate::sys::digest::{Digest, EVP_MD_get0_name};

unsafe extern "C" {
    fn BIO_f_buffer() -> *const ffi::BIO_METHOD;
    fn BIO_f_md() -> *const ffi::BIO_METHOD;
}

const BIO_TYPE_MD: c_int = 8 | BIO_TYPE_FILTER;
const BIO_TYPE_BUFFER: c_int = 9 | BIO_TYPE_FILTER;
const BIO_CTRL_INFO: c_int = 3;
const BIO_C_SET_MD: c_int = 111;
const BIO_C_GET_MD_CTX: c_int = 120;
const BIO_C_SET_BUFF_READ_DATA: c_int = 122;

impl Bio {
    pub fn buffer() -> Result<Self> {
        // SAFETY: the method is static, and the new BIO is ours.
        unsafe { Self::from_ptr(ffi::BIO_new(BIO_f_buffer())) }
    }

    pub fn digest(digest: &Digest) -> Result<Self> {
        // SAFETY: the new BIO is ours, and its context takes a reference to the digest.
        unsafe {
            let filter = Self::from_ptr(ffi::BIO_new(BIO_f_md()))?;
            check(ffi::BIO_ctrl(filter.as_ptr(), BIO_C_SET_MD, 0, digest.as_ptr().cast()) as c_int)?;
            Ok(filter)
        }
    }

    pub(super) fn is_digest(&self) -> bool {
        self.kind() == BIO_TYPE_MD
    }

    /// Only for a digest filter, which owns the result.
    fn digest_context(&self) -> *mut ffi::EVP_MD_CTX {
        let mut context: *mut ffi::EVP_MD_CTX = ptr::null_mut();
        // SAFETY: the command stores one such pointer.
        unsafe { ffi::BIO_ctrl(self.as_ptr(), BIO_C_GET_MD_CTX, 0, (&raw mut context).cast()) };
        context
    }

    /// The first digest filter of the chain, and its algorithm.
    pub fn find_digest(&self) -> Result<Option<(Self, Digest)>> {
        let Some(filter) = self.members().find(Self::is_digest) else { return Ok(None) };
        let digest = filter.algorithm()?;
        Ok(Some((filter, digest)))
    }

    /// Only for a digest filter.
    fn algorithm(&self) -> Result<Digest> {
        // SAFETY: a digest filter is made with a fetched digest, which has a name.
        Digest::named(unsafe { CStr::from_ptr(EVP_MD_get0_name(ffi::EVP_MD_CTX_get0_md(self.digest_context()))) })
    }

    /// Only for a digest filter. It finishes a copy, so more can follow.
    pub(super) fn hash_so_far(&self) -> Result<Vec<u8>> {
        let copy = MdCtx::new()?;
        // SAFETY: both contexts are live.
        check(unsafe { ffi::EVP_MD_CTX_copy_ex(copy.as_ptr(), self.digest_context()) })?;
        // SAFETY: the copy has the filter's algorithm.
        Ok(unsafe { self.algorithm()?.finish(copy.as_ptr()) }?.to_vec())
    }

    /// Whether the chain has a cipher filter, and none has met wrong padding or a partial block.
    pub fn cipher_is_sound(&self) -> bool {
        let mut ciphers = self.members().filter(|member| member.kind() == Purpose::Cipher.kind()).peekable();
        ciphers.peek().is_some() && ciphers.all(|cipher| cipher.conversion_failure().is_none())
    }

    /// Of this very BIO.
    pub(super) fn conversion_failure(&self) -> Option<Error> {
        self.with_converter(|converter| converter.failure.clone())?.map(Error::from)
    }

    /// Whether this heads a chain, and holds bytes that only a flush would write. The members behind it count
    /// only if they are given up too, since the program can flush them through their own objects.
    pub fn strands_output(&self, whole_chain: bool) -> bool {
        self.front().is_none()
            && if whole_chain { self.members().any(|member| member.holds_output()) } else { self.holds_output() }
    }

    fn holds_output(&self) -> bool {
        self.kind() == BIO_TYPE_BUFFER && self.control(BIO_CTRL_INFO, 0) > 0
            || self.with_converter(|converter| converter.holds_output()) == Some(true)
    }

    /// Filters know nothing of a seek, so they would go on with bytes from the old place.
    pub(super) fn require_filters_at_rest(&self) -> Result<()> {
        if self.members().any(|member| member.holds_output()) {
            return Err(Error::failure("a filter still holds output; flush before seeking"));
        }
        if self.members().any(|member| member.with_converter(|converter| converter.has_read) == Some(true)) {
            return Err(Error::failure("a base64 or cipher filter has begun to read; reset before seeking"));
        }
        Ok(())
    }

    pub(super) fn drop_read_ahead(&self) {
        for buffer in self.members().filter(|member| member.kind() == BIO_TYPE_BUFFER) {
            // SAFETY: the command copies as many bytes as it is told, which is none.
            unsafe { ffi::BIO_ctrl(buffer.as_ptr(), BIO_C_SET_BUFF_READ_DATA, 0, c"".as_ptr().cast_mut().cast()) };
        }
    }
}
