//! The hash that a timestamp is about.

use std::ffi::c_int;

use foreign_types::ForeignTypeRef;
use openssl::asn1::Asn1StringRef;
use openssl::x509::X509AlgorithmRef;
use openssl_sys as ffi;

use super::c::TS_MSG_IMPRINT;
use crate::error::Result;
use crate::sys::digest::Digest;
use crate::sys::structure::structure;
use crate::sys::x509::algorithm::X509_ALGOR_set_md;
use crate::sys::{check, int_length};

unsafe extern "C" {
    fn TS_MSG_IMPRINT_new() -> *mut TS_MSG_IMPRINT;
    fn TS_MSG_IMPRINT_dup(imprint: *const TS_MSG_IMPRINT) -> *mut TS_MSG_IMPRINT;
    fn TS_MSG_IMPRINT_get_algo(imprint: *mut TS_MSG_IMPRINT) -> *mut ffi::X509_ALGOR;
    fn TS_MSG_IMPRINT_get_msg(imprint: *mut TS_MSG_IMPRINT) -> *mut ffi::ASN1_STRING;
    fn TS_MSG_IMPRINT_set_msg(imprint: *mut TS_MSG_IMPRINT, hash: *const u8, length: c_int) -> c_int;
}

structure!(pub struct Imprint(TS_MSG_IMPRINT), TS_MSG_IMPRINT_free, d2i_TS_MSG_IMPRINT, i2d_TS_MSG_IMPRINT);

impl Imprint {
    pub fn new(digest: &Digest, hash: &[u8]) -> Result<Self> {
        let digest = digest.built_in()?;
        // SAFETY: the new imprint is ours and has an algorithm to fill in. The hash is copied.
        unsafe {
            let imprint = Self::from_ptr(TS_MSG_IMPRINT_new())?;
            X509_ALGOR_set_md(TS_MSG_IMPRINT_get_algo(imprint.as_ptr()), digest.as_ptr());
            check(TS_MSG_IMPRINT_set_msg(imprint.as_ptr(), hash.as_ptr(), int_length(hash)?))?;
            Ok(imprint)
        }
    }

    /// # Safety
    /// `imprint` is live.
    pub(super) unsafe fn copy_of(imprint: *const TS_MSG_IMPRINT) -> Result<Self> {
        // SAFETY: the copy is ours.
        unsafe { Self::from_ptr(TS_MSG_IMPRINT_dup(imprint)) }
    }

    /// Whether `imprint` is still as a new request has it.
    ///
    /// # Safety
    /// `imprint` is live.
    pub(super) unsafe fn is_blank(imprint: *mut TS_MSG_IMPRINT) -> bool {
        // SAFETY: every imprint has an algorithm, and every algorithm an object.
        unsafe { ffi::OBJ_length(X509AlgorithmRef::from_ptr(TS_MSG_IMPRINT_get_algo(imprint)).object().as_ptr()) == 0 }
    }

    pub fn algorithm(&self) -> &X509AlgorithmRef {
        // SAFETY: every imprint has this field, and owns it.
        unsafe { X509AlgorithmRef::from_ptr(TS_MSG_IMPRINT_get_algo(self.as_ptr())) }
    }

    pub fn hash(&self) -> &Asn1StringRef {
        // SAFETY: every imprint has this field, and owns it.
        unsafe { Asn1StringRef::from_ptr(TS_MSG_IMPRINT_get_msg(self.as_ptr())) }
    }
}
