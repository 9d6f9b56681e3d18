//! What a requested extension would let its holder do. OpenSSL decodes it, so that this reading is
//! the one that a verifier will make.

use std::ffi::{c_int, c_void};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1BitString, Asn1Object};
use openssl::nid::Nid;
use openssl::stack::Stack;
use openssl::x509::X509ExtensionRef;
use openssl_sys as ffi;

use super::extension::nid;
use crate::error::Result;
use crate::sys::non_null;

#[repr(C)]
struct BasicConstraints {
    ca: c_int,
    path_length: *mut ffi::ASN1_INTEGER,
}

unsafe extern "C" {
    fn ASN1_BIT_STRING_get_bit(bits: *const ffi::ASN1_BIT_STRING, position: c_int) -> c_int;
    fn BASIC_CONSTRAINTS_free(constraints: *mut BasicConstraints);
}

/// `keyCertSign` and `cRLSign`.
const SIGNING_BITS: [c_int; 2] = [5, 6];

/// Whether the holder could sign certificates, CRLs or OCSP responses in the issuer's name.
pub fn grants_authority(extension: &X509ExtensionRef) -> Result<bool> {
    // SAFETY: the extension is live, and the result is ours to free as the type that its NID names.
    let decode = || -> Result<*mut c_void> { non_null(unsafe { ffi::X509V3_EXT_d2i(extension.as_ptr()) }) };
    // SAFETY: each arm takes the decoded value as the type that OpenSSL documents for that NID.
    Ok(unsafe {
        match nid(extension) {
            Nid::BASIC_CONSTRAINTS => {
                let constraints = decode()?.cast::<BasicConstraints>();
                let is_ca = (*constraints).ca != 0;
                BASIC_CONSTRAINTS_free(constraints);
                is_ca
            }
            Nid::KEY_USAGE => {
                let usage = Asn1BitString::from_ptr(decode()?.cast());
                SIGNING_BITS.iter().any(|&bit| ASN1_BIT_STRING_get_bit(usage.as_ptr(), bit) != 0)
            }
            Nid::EXT_KEY_USAGE => {
                Stack::<Asn1Object>::from_ptr(decode()?.cast()).iter().any(|usage| usage.nid() == Nid::OCSP_SIGN)
            }
            _ => false,
        }
    })
}
