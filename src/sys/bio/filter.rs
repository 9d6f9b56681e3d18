//! The filters: base64, buffer, digest and cipher.

use std::ffi::{CStr, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::md_ctx::MdCtx;
use openssl_sys as ffi;

use super::{BIO_TYPE_FILTER, Bio};
use crate::error::{Error, Result};
use crate::sys::check;
use crate::sys::cipher::{Cipher, Direction, Mode};
use crate::sys::digest::{Digest, EVP_MD_get0_name};

unsafe extern "C" {
    fn BIO_f_base64() -> *const ffi::BIO_METHOD;
    fn BIO_f_buffer() -> *const ffi::BIO_METHOD;
    fn BIO_f_cipher() -> *const ffi::BIO_METHOD;
    fn BIO_f_md() -> *const ffi::BIO_METHOD;
    fn BIO_set_cipher(
        bio: *mut ffi::BIO,
        cipher: *const ffi::EVP_CIPHER,
        key: *const u8,
        iv: *const u8,
        encrypt: c_int,
    ) -> c_int;
}

const BIO_TYPE_MD: c_int = 8 | BIO_TYPE_FILTER;
const BIO_TYPE_CIPHER: c_int = 10 | BIO_TYPE_FILTER;
const BIO_C_SET_MD: c_int = 111;
const BIO_C_GET_CIPHER_STATUS: c_int = 113;
const BIO_C_GET_MD_CTX: c_int = 120;

impl Bio {
    pub fn base64() -> Result<Self> {
        // SAFETY: the method is static, and the new BIO is ours.
        unsafe { Self::from_ptr(ffi::BIO_new(BIO_f_base64())) }
    }

    pub fn buffer() -> Result<Self> {
        // SAFETY: as in `base64`.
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

    /// Whether the filter can run `cipher`. It has no place for a tag, and cuts messages into pieces.
    pub fn can_stream(cipher: &Cipher) -> bool {
        matches!(cipher.mode(), Mode::Ecb | Mode::Cbc | Mode::Stream)
    }

    pub fn cipher(cipher: &Cipher, key: &[u8], iv: &[u8], direction: Direction) -> Result<Self> {
        if !Self::can_stream(cipher) || key.len() != cipher.key_length() || iv.len() != cipher.iv_length() {
            return Err(Error::misuse(format!("cannot filter with {} and this key and IV", cipher.label())));
        }
        // SAFETY: key and IV have the lengths that are read. The context takes a reference to the cipher.
        unsafe {
            let filter = Self::from_ptr(ffi::BIO_new(BIO_f_cipher()))?;
            let iv = if iv.is_empty() { ptr::null() } else { iv.as_ptr() };
            check(BIO_set_cipher(filter.as_ptr(), cipher.as_ptr(), key.as_ptr(), iv, direction as c_int))?;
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
        // SAFETY: a digest filter is made with a fetched digest, which has a name.
        let name = unsafe { CStr::from_ptr(EVP_MD_get0_name(ffi::EVP_MD_CTX_get0_md(filter.digest_context()))) };
        let digest = Digest::named(name)?;
        Ok(Some((filter, digest)))
    }

    /// Only for a digest filter. It finishes a copy, so more can follow.
    pub(super) fn hash_so_far(&self) -> Result<Vec<u8>> {
        let mut copy = MdCtx::new()?;
        // SAFETY: both contexts are live.
        check(unsafe { ffi::EVP_MD_CTX_copy_ex(copy.as_ptr(), self.digest_context()) })?;
        let mut hash = vec![0; copy.size().max(ffi::EVP_MAX_MD_SIZE as usize)];
        let length = copy.digest_final(&mut hash)?;
        hash.truncate(length);
        Ok(hash)
    }

    /// False once a cipher filter of the chain has met wrong padding or a partial block.
    pub fn cipher_is_sound(&self) -> bool {
        self.members().all(|member| member.kind() != BIO_TYPE_CIPHER || member.control(BIO_C_GET_CIPHER_STATUS, 0) > 0)
    }

    pub fn has_cipher(&self) -> bool {
        self.members().any(|member| member.kind() == BIO_TYPE_CIPHER)
    }
}
