//! `OCSPRequest`.

use std::ffi::{c_int, c_ulong};
use std::{mem, ptr};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::x509::X509ExtensionRef;
use openssl_sys::{self as ffi, OCSP_REQUEST};

use super::{CertId, Signing};
use crate::error::{Error, Result};
use crate::sys::structure::{parts, stack_of, structure};
use crate::sys::{check, int_length, non_null};

unsafe extern "C" {
    fn OCSP_request_add1_nonce(request: *mut OCSP_REQUEST, nonce: *const u8, length: c_int) -> c_int;
    fn OCSP_request_is_signed(request: *mut OCSP_REQUEST) -> c_int;
    fn OCSP_request_onereq_count(request: *mut OCSP_REQUEST) -> c_int;
    fn OCSP_request_onereq_get0(request: *mut OCSP_REQUEST, index: c_int) -> *mut ffi::OCSP_ONEREQ;
    fn OCSP_onereq_get0_id(one: *mut ffi::OCSP_ONEREQ) -> *mut ffi::OCSP_CERTID;
    fn OCSP_REQUEST_get_ext_count(request: *mut OCSP_REQUEST) -> c_int;
    fn OCSP_REQUEST_get_ext(request: *mut OCSP_REQUEST, index: c_int) -> *mut ffi::X509_EXTENSION;
    fn OCSP_REQUEST_add_ext(request: *mut OCSP_REQUEST, extension: *mut ffi::X509_EXTENSION, index: c_int) -> c_int;
    fn OCSP_request_sign(
        request: *mut OCSP_REQUEST,
        signer: *mut ffi::X509,
        key: *mut ffi::EVP_PKEY,
        digest: *const ffi::EVP_MD,
        others: *mut ffi::stack_st_X509,
        flags: c_ulong,
    ) -> c_int;
}

structure!(pub struct Request(OCSP_REQUEST), OCSP_REQUEST_free, d2i_OCSP_REQUEST, i2d_OCSP_REQUEST);

impl Request {
    /// An empty `nonce` asks for 16 random bytes.
    pub fn new(nonce: &[u8]) -> Result<Self> {
        let start = if nonce.is_empty() { ptr::null() } else { nonce.as_ptr() };
        // SAFETY: the request is ours. OpenSSL copies the nonce, or makes one if it is null.
        unsafe {
            let request = Self::from_ptr(ffi::OCSP_REQUEST_new())?;
            check(OCSP_request_add1_nonce(request.as_ptr(), start, int_length(nonce)?))?;
            Ok(request)
        }
    }

    pub fn is_signed(&self) -> bool {
        // SAFETY: the request is live.
        unsafe { OCSP_request_is_signed(self.as_ptr()) != 0 }
    }

    /// A change would spoil the signature, and OpenSSL leaks one that it replaces.
    fn unsigned(&mut self) -> Result<*mut OCSP_REQUEST> {
        if self.is_signed() { Err(Error::failure("the request is already signed")) } else { Ok(self.as_ptr()) }
    }

    pub fn ids(&self) -> Result<Vec<CertId>> {
        // SAFETY: each index is in range, and each entry has an identifier.
        unsafe {
            (0..OCSP_request_onereq_count(self.as_ptr()))
                .map(|index| CertId::copy_of(OCSP_onereq_get0_id(OCSP_request_onereq_get0(self.as_ptr(), index))))
                .collect()
        }
    }

    pub fn add(&mut self, id: &CertId) -> Result<()> {
        // SAFETY: the request owns the copy if the call succeeds, and only then.
        unsafe {
            let copy = CertId::copy_of(id.as_ptr())?;
            non_null(ffi::OCSP_request_add0_id(self.unsigned()?, copy.as_ptr()))?;
            mem::forget(copy);
        }
        Ok(())
    }

    pub fn extensions(&self) -> Vec<&X509ExtensionRef> {
        let request = self.as_ptr();
        // SAFETY: the extensions are the request's.
        unsafe { parts(self, OCSP_REQUEST_get_ext_count(request), |index| OCSP_REQUEST_get_ext(request, index)) }
    }

    /// An `index` out of range appends.
    pub fn add_extension(&mut self, extension: &X509ExtensionRef, index: i32) -> Result<()> {
        // SAFETY: the request takes a copy.
        check(unsafe { OCSP_REQUEST_add_ext(self.unsigned()?, extension.as_ptr(), index) }).map(drop)
    }

    pub fn sign(&mut self, signing: &Signing) -> Result<()> {
        let (request, others) = (self.unsigned()?, stack_of(&signing.others)?);
        let (signer, key) = (signing.certificate.as_ptr(), signing.key.as_ptr());
        // SAFETY: the request takes its own references to the certificates, and keeps nothing else.
        check(unsafe { OCSP_request_sign(request, signer, key, signing.digest(), others.as_ptr(), signing.flags) })
            .map(drop)
    }
}
