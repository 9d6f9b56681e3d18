//! The values of extensions. OpenSSL decodes them, so that this reading is the one that a verifier will make.
//! Each function fails on an extension of another kind.

use std::ffi::c_int;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{
    Asn1BitString, Asn1Enumerated, Asn1Integer, Asn1IntegerRef, Asn1Object, Asn1OctetString, Asn1OctetStringRef,
};
use openssl::bn::BigNum;
use openssl::nid::Nid;
use openssl::stack::Stack;
use openssl::x509::{AccessDescription, DistPoint, GeneralName, X509ExtensionRef};
use openssl_sys as ffi;

use super::extension::nid;
use crate::error::{Error, Result};
use crate::sys::asn1::copy_object;
use crate::sys::structure::{members, part};
use crate::sys::{non_null, owned};

#[repr(C)]
struct BasicConstraints {
    ca: c_int,
    path_length: *mut ffi::ASN1_INTEGER,
}

#[repr(C)]
struct Policy {
    id: *mut ffi::ASN1_OBJECT,
    qualifiers: *mut Qualifiers,
}

enum Qualifiers {}

unsafe extern "C" {
    fn ASN1_BIT_STRING_get_bit(bits: *const ffi::ASN1_BIT_STRING, position: c_int) -> c_int;
    fn BASIC_CONSTRAINTS_free(constraints: *mut BasicConstraints);
    fn CERTIFICATEPOLICIES_free(policies: *mut ffi::OPENSSL_STACK);
}

owned!(struct Constraints(BasicConstraints), freed by BASIC_CONSTRAINTS_free);
owned!(struct Policies(ffi::OPENSSL_STACK), freed by CERTIFICATEPOLICIES_free);
owned!(struct AuthorityKey(ffi::AUTHORITY_KEYID), freed by ffi::AUTHORITY_KEYID_free);

/// Never null. The caller frees it, as the type that OpenSSL documents for `kinds`.
fn decode<T>(extension: &X509ExtensionRef, kinds: &[Nid]) -> Result<*mut T> {
    if !kinds.contains(&nid(extension)) {
        return Err(Error::failure("the extension is of another kind"));
    }
    // SAFETY: the extension is live, and only read.
    non_null(unsafe { ffi::X509V3_EXT_d2i(extension.as_ptr()) }.cast())
}

/// Whether the holder is an authority, and the length of the path below it.
pub fn basic_constraints(extension: &X509ExtensionRef) -> Result<(bool, Option<BigNum>)> {
    // SAFETY: this kind is a BASIC_CONSTRAINTS, whose length is null or its own.
    unsafe {
        let owner = Constraints::from_ptr(decode(extension, &[Nid::BASIC_CONSTRAINTS])?)?;
        let length = part::<_, Asn1IntegerRef>(&owner, (*owner.as_ptr()).path_length);
        Ok(((*owner.as_ptr()).ca != 0, length.map(Asn1IntegerRef::to_bn).transpose()?))
    }
}

/// Which of RFC 5280's nine bits are set.
pub fn key_usage(extension: &X509ExtensionRef) -> Result<[bool; 9]> {
    // SAFETY: this kind is a BIT STRING, and a bit past its end is 0.
    unsafe {
        let usage = Asn1BitString::from_ptr(decode(extension, &[Nid::KEY_USAGE])?);
        Ok(std::array::from_fn(|bit| ASN1_BIT_STRING_get_bit(usage.as_ptr(), bit as c_int) != 0))
    }
}

pub fn extended_key_usage(extension: &X509ExtensionRef) -> Result<Stack<Asn1Object>> {
    // SAFETY: this kind is a stack of objects.
    Ok(unsafe { Stack::from_ptr(decode(extension, &[Nid::EXT_KEY_USAGE])?) })
}

pub fn names(extension: &X509ExtensionRef) -> Result<Stack<GeneralName>> {
    // SAFETY: both kinds are GENERAL_NAMES.
    Ok(unsafe { Stack::from_ptr(decode(extension, &[Nid::SUBJECT_ALT_NAME, Nid::CERTIFICATE_ISSUER])?) })
}

pub fn access(extension: &X509ExtensionRef) -> Result<Stack<AccessDescription>> {
    // SAFETY: this kind is a stack of ACCESS_DESCRIPTION.
    Ok(unsafe { Stack::from_ptr(decode(extension, &[Nid::INFO_ACCESS])?) })
}

pub fn distribution_points(extension: &X509ExtensionRef) -> Result<Stack<DistPoint>> {
    // SAFETY: this kind is a stack of DIST_POINT.
    Ok(unsafe { Stack::from_ptr(decode(extension, &[Nid::CRL_DISTRIBUTION_POINTS])?) })
}

pub fn policies(extension: &X509ExtensionRef) -> Result<Vec<Asn1Object>> {
    // SAFETY: this kind is a stack of POLICYINFO, each of which has an identifier. They outlive the copying.
    unsafe {
        let owner = Policies::from_ptr(decode(extension, &[Nid::CERTIFICATE_POLICIES])?)?;
        members::<Policy>(owner.as_ptr()).map(|policy| copy_object(ForeignTypeRef::from_ptr((*policy).id))).collect()
    }
}

pub fn subject_key_id(extension: &X509ExtensionRef) -> Result<Vec<u8>> {
    // SAFETY: this kind is an OCTET STRING.
    let id = unsafe { Asn1OctetString::from_ptr(decode(extension, &[Nid::SUBJECT_KEY_IDENTIFIER])?) };
    Ok(id.as_slice().to_vec())
}

/// `None` if the authority is given by name and serial alone.
pub fn authority_key_id(extension: &X509ExtensionRef) -> Result<Option<Vec<u8>>> {
    // SAFETY: this kind is an AUTHORITY_KEYID, whose identifier is null or its own.
    unsafe {
        let owner = AuthorityKey::from_ptr(decode(extension, &[Nid::AUTHORITY_KEY_IDENTIFIER])?)?;
        let id = part::<_, Asn1OctetStringRef>(&owner, (*owner.as_ptr()).keyid);
        Ok(id.map(|id| id.as_slice().to_vec()))
    }
}

/// The number of a CRL, or of a delta's base.
pub fn list_number(extension: &X509ExtensionRef) -> Result<Asn1Integer> {
    // SAFETY: both kinds are an INTEGER.
    Ok(unsafe { Asn1Integer::from_ptr(decode(extension, &[Nid::CRL_NUMBER, Nid::DELTA_CRL])?) })
}

pub fn reason_code(extension: &X509ExtensionRef) -> Result<i64> {
    // SAFETY: this kind is an ENUMERATED.
    Ok(unsafe { Asn1Enumerated::from_ptr(decode(extension, &[Nid::CRL_REASON])?) }.get_i64()?)
}
