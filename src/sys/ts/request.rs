//! `TimeStampReq`.

use std::ffi::{c_int, c_long};

use foreign_types::ForeignTypeRef;
use openssl::asn1::{Asn1IntegerRef, Asn1ObjectRef};
use openssl::x509::X509ExtensionRef;
use openssl_sys as ffi;

use super::Imprint;
use super::c::{TS_MSG_IMPRINT, TS_REQ};
use crate::error::Result;
use crate::sys::check;
use crate::sys::structure::{part, parts, structure};

unsafe extern "C" {
    fn TS_REQ_new() -> *mut TS_REQ;
    fn TS_REQ_get_version(request: *const TS_REQ) -> c_long;
    fn TS_REQ_set_version(request: *mut TS_REQ, version: c_long) -> c_int;
    fn TS_REQ_get_msg_imprint(request: *mut TS_REQ) -> *mut TS_MSG_IMPRINT;
    fn TS_REQ_set_msg_imprint(request: *mut TS_REQ, imprint: *mut TS_MSG_IMPRINT) -> c_int;
    fn TS_REQ_get_policy_id(request: *mut TS_REQ) -> *mut ffi::ASN1_OBJECT;
    fn TS_REQ_set_policy_id(request: *mut TS_REQ, policy: *const ffi::ASN1_OBJECT) -> c_int;
    fn TS_REQ_get_nonce(request: *const TS_REQ) -> *const ffi::ASN1_INTEGER;
    fn TS_REQ_set_nonce(request: *mut TS_REQ, nonce: *const ffi::ASN1_INTEGER) -> c_int;
    fn TS_REQ_get_cert_req(request: *const TS_REQ) -> c_int;
    fn TS_REQ_set_cert_req(request: *mut TS_REQ, wanted: c_int) -> c_int;
    fn TS_REQ_get_ext_count(request: *mut TS_REQ) -> c_int;
    fn TS_REQ_get_ext(request: *mut TS_REQ, index: c_int) -> *mut ffi::X509_EXTENSION;
    fn TS_REQ_add_ext(request: *mut TS_REQ, extension: *mut ffi::X509_EXTENSION, index: c_int) -> c_int;
}

structure!(pub struct Request(TS_REQ), TS_REQ_free, d2i_TS_REQ, i2d_TS_REQ);

impl Request {
    pub fn new(version: i32) -> Result<Self> {
        // SAFETY: the new request is ours.
        let mut request = unsafe { Self::from_ptr(TS_REQ_new())? };
        request.set_version(version)?;
        Ok(request)
    }

    pub fn version(&self) -> i64 {
        // SAFETY: the request is live.
        unsafe { TS_REQ_get_version(self.as_ptr()) as i64 }
    }

    pub fn set_version(&mut self, version: i32) -> Result<()> {
        // SAFETY: the request is live.
        check(unsafe { TS_REQ_set_version(self.as_ptr(), version.into()) }).map(drop)
    }

    /// `None` until one is set.
    pub fn imprint(&self) -> Result<Option<Imprint>> {
        // SAFETY: every request has this field. A blank one has no OID, and so cannot be copied.
        unsafe {
            let imprint = TS_REQ_get_msg_imprint(self.as_ptr());
            (!Imprint::is_blank(imprint)).then(|| Imprint::copy_of(imprint)).transpose()
        }
    }

    pub fn set_imprint(&mut self, imprint: &Imprint) -> Result<()> {
        // SAFETY: the request takes a copy.
        check(unsafe { TS_REQ_set_msg_imprint(self.as_ptr(), imprint.as_ptr()) }).map(drop)
    }

    pub fn policy(&self) -> Option<&Asn1ObjectRef> {
        // SAFETY: the field is null or the request's.
        unsafe { part(self, TS_REQ_get_policy_id(self.as_ptr())) }
    }

    pub fn set_policy(&mut self, policy: &Asn1ObjectRef) -> Result<()> {
        // SAFETY: the request takes a copy.
        check(unsafe { TS_REQ_set_policy_id(self.as_ptr(), policy.as_ptr()) }).map(drop)
    }

    pub fn nonce(&self) -> Option<&Asn1IntegerRef> {
        // SAFETY: the field is null or the request's.
        unsafe { part(self, TS_REQ_get_nonce(self.as_ptr())) }
    }

    pub fn set_nonce(&mut self, nonce: &Asn1IntegerRef) -> Result<()> {
        // SAFETY: the request takes a copy.
        check(unsafe { TS_REQ_set_nonce(self.as_ptr(), nonce.as_ptr()) }).map(drop)
    }

    pub fn wants_certificate(&self) -> bool {
        // SAFETY: the request is live.
        unsafe { TS_REQ_get_cert_req(self.as_ptr()) != 0 }
    }

    pub fn set_wants_certificate(&mut self, wanted: bool) -> Result<()> {
        // SAFETY: the request is live.
        check(unsafe { TS_REQ_set_cert_req(self.as_ptr(), wanted.into()) }).map(drop)
    }

    pub fn extensions(&self) -> Vec<&X509ExtensionRef> {
        // SAFETY: the extensions are the request's.
        unsafe { parts(self, TS_REQ_get_ext_count(self.as_ptr()), |index| TS_REQ_get_ext(self.as_ptr(), index)) }
    }

    /// An `index` out of range appends.
    pub fn add_extension(&mut self, extension: &X509ExtensionRef, index: i32) -> Result<()> {
        // SAFETY: the request takes a copy.
        check(unsafe { TS_REQ_add_ext(self.as_ptr(), extension.as_ptr(), index) }).map(drop)
    }
}
