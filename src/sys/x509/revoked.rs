//! The entries of a revocation list.

use std::ffi::{c_int, c_long};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1Enumerated, Asn1IntegerRef, Asn1TimeRef};
use openssl::nid::Nid;
use openssl::x509::{X509ExtensionRef, X509Revoked, X509RevokedRef};
use openssl_sys as ffi;

use super::extension;
use crate::error::Result;
use crate::sys::{check, non_null};

unsafe extern "C" {
    fn ASN1_ENUMERATED_new() -> *mut ffi::ASN1_ENUMERATED;
    fn ASN1_ENUMERATED_set(number: *mut ffi::ASN1_ENUMERATED, value: c_long) -> c_int;

}

pub fn new(serial: &Asn1IntegerRef, time: &Asn1TimeRef) -> Result<X509Revoked> {
    // SAFETY: the new entry is ours, and copies both values.
    unsafe {
        let entry = X509Revoked::from_ptr(non_null(ffi::X509_REVOKED_new())?);
        check(ffi::X509_REVOKED_set_serialNumber(entry.as_ptr(), serial.as_ptr()))?;
        check(ffi::X509_REVOKED_set_revocationDate(entry.as_ptr(), time.as_ptr()))?;
        Ok(entry)
    }
}

pub fn extensions(entry: &X509RevokedRef) -> impl Iterator<Item = &X509ExtensionRef> {
    // SAFETY: the stack belongs to the entry, which cannot change while it is borrowed.
    unsafe { extension::each_in(ffi::X509_REVOKED_get0_extensions(entry.as_ptr())) }
}

pub fn set_reason(entry: &mut X509RevokedRef, code: u8) -> Result<()> {
    let (nid, replace) = (Nid::CRL_REASON.as_raw(), ffi::X509V3_ADD_REPLACE);
    // SAFETY: this extension's value is an ENUMERATED, which the entry encodes and does not keep.
    unsafe {
        let reason = Asn1Enumerated::from_ptr(non_null(ASN1_ENUMERATED_new())?);
        check(ASN1_ENUMERATED_set(reason.as_ptr(), code.into()))?;
        check(ffi::X509_REVOKED_add1_ext_i2d(entry.as_ptr(), nid, reason.as_ptr().cast(), 0, replace)).map(drop)
    }
}
