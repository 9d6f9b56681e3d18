//! `CertID`: a certificate, named by its serial number and two hashes of its issuer.

use std::ffi::c_int;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::asn1::{Asn1IntegerRef, Asn1ObjectRef, Asn1StringRef};
use openssl::hash::MessageDigest;
use openssl::x509::X509Ref;
use openssl_sys::{self as ffi, OCSP_CERTID};

use crate::error::Result;
use crate::sys::owned;

unsafe extern "C" {
    fn OCSP_cert_id_new(
        digest: *const ffi::EVP_MD,
        issuer_name: *const ffi::X509_NAME,
        issuer_key: *const ffi::ASN1_BIT_STRING,
        serial: *const ffi::ASN1_INTEGER,
    ) -> *mut OCSP_CERTID;
    fn OCSP_CERTID_dup(id: *const OCSP_CERTID) -> *mut OCSP_CERTID;
    fn OCSP_id_cmp(one: *const OCSP_CERTID, other: *const OCSP_CERTID) -> c_int;
    fn OCSP_id_get0_info(
        name_hash: *mut *mut ffi::ASN1_STRING,
        digest: *mut *mut ffi::ASN1_OBJECT,
        key_hash: *mut *mut ffi::ASN1_STRING,
        serial: *mut *mut ffi::ASN1_INTEGER,
        id: *mut OCSP_CERTID,
    ) -> c_int;
    fn X509_get0_pubkey_bitstr(certificate: *const ffi::X509) -> *mut ffi::ASN1_BIT_STRING;
}

owned!(pub struct CertId(OCSP_CERTID), freed by ffi::OCSP_CERTID_free);

pub struct Fields<'a> {
    pub digest: &'a Asn1ObjectRef,
    pub name_hash: &'a Asn1StringRef,
    pub key_hash: &'a Asn1StringRef,
    pub serial: &'a Asn1IntegerRef,
}

impl CertId {
    pub fn of_certificate(digest: MessageDigest, certificate: &X509Ref, issuer: &X509Ref) -> Result<Self> {
        // SAFETY: both certificates are only read, and the result is ours.
        unsafe { Self::from_ptr(ffi::OCSP_cert_to_id(digest.as_ptr(), certificate.as_ptr(), issuer.as_ptr())) }
    }

    pub fn of_serial(digest: MessageDigest, serial: &Asn1IntegerRef, issuer: &X509Ref) -> Result<Self> {
        // SAFETY: every certificate has a name and key bits, if only empty ones. The result is ours.
        unsafe {
            let key = X509_get0_pubkey_bitstr(issuer.as_ptr());
            Self::from_ptr(OCSP_cert_id_new(digest.as_ptr(), issuer.subject_name().as_ptr(), key, serial.as_ptr()))
        }
    }

    /// # Safety
    /// `id` is live.
    pub(super) unsafe fn copy_of(id: *const OCSP_CERTID) -> Result<Self> {
        // SAFETY: the copy is ours.
        unsafe { Self::from_ptr(OCSP_CERTID_dup(id)) }
    }

    pub fn fields(&self) -> Fields<'_> {
        let (mut name_hash, mut key_hash) = (ptr::null_mut(), ptr::null_mut());
        let (mut digest, mut serial) = (ptr::null_mut(), ptr::null_mut());
        // SAFETY: for a live identifier, OpenSSL points all four at its fields.
        unsafe {
            OCSP_id_get0_info(&mut name_hash, &mut digest, &mut key_hash, &mut serial, self.as_ptr());
            Fields {
                digest: Asn1ObjectRef::from_ptr(digest),
                name_hash: Asn1StringRef::from_ptr(name_hash),
                key_hash: Asn1StringRef::from_ptr(key_hash),
                serial: Asn1IntegerRef::from_ptr(serial),
            }
        }
    }
}

impl PartialEq for CertId {
    fn eq(&self, other: &Self) -> bool {
        // SAFETY: both are live.
        unsafe { OCSP_id_cmp(self.as_ptr(), other.as_ptr()) == 0 }
    }
}
