//! Reading certificates, and asking them questions.

use std::ffi::{CStr, c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::{ptr, slice};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::Asn1BitStringRef;
use openssl::hash::MessageDigest;
use openssl::string::OpensslString;
use openssl::x509::{X509, X509ExtensionRef, X509Ref};
use openssl_sys as ffi;

use super::{extension, quick};
use crate::error::{Error, Result};
use crate::sys::bio::Bio;
use crate::sys::pkey::Key;
use crate::sys::structure::encode;
use crate::sys::{check, error_queue, int_length, non_null};

unsafe extern "C" {
    fn d2i_X509_AUX(reuse: *mut *mut ffi::X509, der: *mut *const u8, length: c_long) -> *mut ffi::X509;
    pub(super) fn i2d_X509_PUBKEY(info: *const c_void, der: *mut *mut u8) -> c_int;
    fn X509_check_ca(certificate: *mut ffi::X509) -> c_int;
    pub(in crate::sys) fn X509_check_private_key(certificate: *const ffi::X509, key: *const ffi::EVP_PKEY) -> c_int;
    pub(super) fn X509_get_X509_PUBKEY(certificate: *const ffi::X509) -> *const c_void;
    pub(super) fn X509_get0_pubkey_bitstr(certificate: *const ffi::X509) -> *mut ffi::ASN1_BIT_STRING;
    fn X509_print_ex(out: *mut ffi::BIO, certificate: *mut ffi::X509, names: c_ulong, flags: c_ulong) -> c_int;
    fn X509_pubkey_digest(of: *const ffi::X509, digest: *const ffi::EVP_MD, hash: *mut u8, size: *mut c_uint) -> c_int;
}

/// Keeps the trust settings that may follow the certificate. Without them, a root that is marked as
/// rejected would be trusted.
pub fn certificate_from_der(der: &[u8]) -> Result<X509> {
    let length = int_length(der)?.into();
    if let Some(certificate) = quick::read(der) {
        return Ok(certificate);
    }
    // SAFETY: OpenSSL reads within the length, and the new certificate is ours.
    unsafe { Ok(X509::from_ptr(non_null(d2i_X509_AUX(ptr::null_mut(), &mut der.as_ptr(), length))?)) }
}

pub fn extensions(certificate: &X509Ref) -> Vec<&X509ExtensionRef> {
    // SAFETY: the stack is null or belongs to the certificate, which cannot change while it is borrowed.
    unsafe { extension::each_in(ffi::X509_get0_extensions(certificate.as_ptr())) }.collect()
}

/// The friendly name that a PKCS#12 file or trust settings gave it.
pub fn alias(certificate: &X509Ref) -> Option<&[u8]> {
    let mut length = 0;
    // SAFETY: the result is null, or `length` bytes that belong to the certificate.
    unsafe {
        let start = ffi::X509_alias_get0(certificate.as_ptr(), &mut length);
        (!start.is_null()).then(|| slice::from_raw_parts(start, length as usize))
    }
}

/// The SubjectPublicKeyInfo as the certificate has it, even where OpenSSL lacks the key's algorithm.
pub fn key_info(certificate: &X509Ref) -> Result<Vec<u8>> {
    // SAFETY: every certificate owns key information. The output is null, or has room for the length
    // that a null one gave.
    encode(|out| unsafe { i2d_X509_PUBKEY(X509_get_X509_PUBKEY(certificate.as_ptr()), out) })
}

/// The SHA-1 hash of the public key's bits: RFC 5280's first way to identify a key.
pub fn key_identifier(certificate: &X509Ref) -> Result<[u8; 20]> {
    let (mut hash, sha1) = ([0; 20], MessageDigest::sha1());
    // SAFETY: SHA-1 writes 20 bytes, and the size need not be asked for.
    check(unsafe { X509_pubkey_digest(certificate.as_ptr(), sha1.as_ptr(), hash.as_mut_ptr(), ptr::null_mut()) })?;
    Ok(hash)
}

/// The public key without its algorithm, as the certificate has it. Empty if it has none.
pub fn key_bits(certificate: &X509Ref) -> &[u8] {
    // SAFETY: the result is null or belongs to the certificate.
    let bits = unsafe {
        let bits = X509_get0_pubkey_bitstr(certificate.as_ptr());
        (!bits.is_null()).then(|| Asn1BitStringRef::from_ptr(bits))
    };
    bits.filter(|bits| !bits.is_empty()).map_or(&[], Asn1BitStringRef::as_slice)
}

/// `flags` are `X509_FLAG_*` and `X509V3_EXT_*` bits.
pub fn print(certificate: &X509Ref, flags: u32) -> Result<Vec<u8>> {
    // SAFETY: both objects are live, and the certificate is only read.
    let text = Bio::capture(|out| unsafe { X509_print_ex(out, certificate.as_ptr(), 0, flags.into()) } > 0);
    // A key or an extension that cannot be read is shown as such, but leaves its errors behind.
    error_queue::clear();
    text
}

pub fn is_authority(certificate: &X509Ref) -> bool {
    // SAFETY: this only fills the certificate's cache, under its lock.
    answer(unsafe { X509_check_ca(certificate.as_ptr()) })
}

/// The `X509_V_ERR_*` code of why `issuer`'s name, key identifier or key usage rules it out, or 0.
pub fn issuer_fault(certificate: &X509Ref, issuer: &X509Ref) -> c_int {
    let code = issuer.issued(certificate).as_raw();
    error_queue::clear();
    code
}

pub fn has_key(certificate: &X509Ref, key: &Key) -> bool {
    // SAFETY: both are live, and only read.
    answer(unsafe { X509_check_private_key(certificate.as_ptr(), key.as_ptr()) })
}

/// Fails unless `key` is the private key of `certificate`.
pub fn require_pair(certificate: &X509Ref, key: &Key) -> Result<()> {
    if !key.is_private() {
        return Err(Error::failure("this is not a private key"));
    }
    has_key(certificate, key).then_some(()).ok_or_else(|| Error::failure("the key does not match the certificate"))
}

/// For questions where a failure means no.
pub(super) fn answer(status: c_int) -> bool {
    error_queue::clear();
    status > 0
}

/// The name in the certificate that covers `host`. `flags` are `X509_CHECK_FLAG_*`.
pub fn matching_host(certificate: &X509Ref, host: &CStr, flags: c_uint) -> Result<Option<Vec<u8>>> {
    let mut name: *mut c_char = ptr::null_mut();
    // SAFETY: length 0 means a C string. On a match `name` may be set, to a C string that is ours.
    unsafe {
        let found = matched(ffi::X509_check_host(certificate.as_ptr(), host.as_ptr(), 0, flags, &mut name))?;
        let owner = (!name.is_null()).then(|| OpensslString::from_ptr(name));
        Ok(owner.filter(|_| found).map(|name| CStr::from_ptr(name.as_ptr()).to_bytes().to_vec()))
    }
}

pub fn covers_email(certificate: &X509Ref, address: &CStr, flags: c_uint) -> Result<bool> {
    // SAFETY: length 0 means a C string.
    matched(unsafe { ffi::X509_check_email(certificate.as_ptr(), address.as_ptr(), 0, flags) })
}

pub fn covers_ip(certificate: &X509Ref, address: &CStr, flags: c_uint) -> Result<bool> {
    // SAFETY: the address is a C string.
    matched(unsafe { ffi::X509_check_ip_asc(certificate.as_ptr(), address.as_ptr(), flags) })
}

fn matched(status: c_int) -> Result<bool> {
    match status {
        0.. => Ok(status == 1),
        -2 => Err(Error::failure("malformed name or address")),
        _ => Err(error_queue::take()),
    }
}
