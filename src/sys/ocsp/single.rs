//! `SingleResponse`: what a responder says of one certificate.

use std::ffi::{c_char, c_int, c_long};
use std::ptr;

use foreign_types::{ForeignTypeRef, Opaque};
use openssl::asn1::Asn1TimeRef;
use openssl::x509::X509ExtensionRef;
use openssl_sys as ffi;

use super::CertId;
use crate::error::Result;
use crate::sys::structure::{part, parts};
use crate::sys::text;

#[allow(non_camel_case_types)]
pub enum OCSP_SINGLERESP {}

unsafe extern "C" {
    fn OCSP_SINGLERESP_get0_id(single: *const OCSP_SINGLERESP) -> *const ffi::OCSP_CERTID;
    fn OCSP_SINGLERESP_get_ext_count(single: *mut OCSP_SINGLERESP) -> c_int;
    fn OCSP_SINGLERESP_get_ext(single: *mut OCSP_SINGLERESP, index: c_int) -> *mut ffi::X509_EXTENSION;
    fn OCSP_single_get0_status(
        single: *mut OCSP_SINGLERESP,
        reason: *mut c_int,
        revoked: *mut *mut ffi::ASN1_TIME,
        this_update: *mut *mut ffi::ASN1_TIME,
        next_update: *mut *mut ffi::ASN1_TIME,
    ) -> c_int;
    fn OCSP_cert_status_str(status: c_long) -> *const c_char;
    fn OCSP_crl_reason_str(reason: c_long) -> *const c_char;
}

/// Always borrowed from a [`Basic`](super::Basic).
pub struct Single(Opaque);

impl ForeignTypeRef for Single {
    type CType = OCSP_SINGLERESP;
}

pub struct Statement<'a> {
    pub status: i32,
    /// -1 if none is given.
    pub reason: i32,
    pub revoked: Option<&'a Asn1TimeRef>,
    pub this_update: &'a Asn1TimeRef,
    pub next_update: Option<&'a Asn1TimeRef>,
}

impl Single {
    pub fn id(&self) -> Result<CertId> {
        // SAFETY: the field is required.
        unsafe { CertId::copy_of(OCSP_SINGLERESP_get0_id(self.as_ptr())) }
    }

    pub fn statement(&self) -> Statement<'_> {
        let mut reason = ffi::OCSP_REVOKED_STATUS_NOSTATUS;
        let [mut revoked, mut this, mut next] = [ptr::null_mut(); 3];
        // SAFETY: OpenSSL points the times at this entry's fields, of which `thisUpdate` is required.
        unsafe {
            let status = OCSP_single_get0_status(self.as_ptr(), &mut reason, &mut revoked, &mut this, &mut next);
            let this_update = Asn1TimeRef::from_ptr(this);
            Statement { status, reason, revoked: part(self, revoked), this_update, next_update: part(self, next) }
        }
    }

    pub fn extensions(&self) -> Vec<&X509ExtensionRef> {
        let single = self.as_ptr();
        // SAFETY: the extensions are the entry's.
        unsafe { parts(self, OCSP_SINGLERESP_get_ext_count(single), |index| OCSP_SINGLERESP_get_ext(single, index)) }
    }
}

pub fn status_name(status: i32) -> &'static str {
    // SAFETY: OpenSSL has a static string for every number.
    unsafe { text(OCSP_cert_status_str(status.into())) }.unwrap_or_default()
}

pub fn reason_name(reason: i32) -> &'static str {
    // SAFETY: OpenSSL has a static string for every number.
    unsafe { text(OCSP_crl_reason_str(reason.into())) }.unwrap_or_default()
}
