//! Certificates.

use std::ffi::c_long;
use std::ptr;

use foreign_types::ForeignType;
use openssl::x509::X509;
use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::{int_length, non_null};

unsafe extern "C" {
    fn d2i_X509_AUX(reuse: *mut *mut ffi::X509, der: *mut *const u8, length: c_long) -> *mut ffi::X509;
}

/// Keeps the trust settings that may follow the certificate. Without them, a root that is marked as
/// rejected would be trusted.
pub fn certificate_from_der(der: &[u8]) -> Result<X509> {
    // SAFETY: OpenSSL reads within the length, and the new certificate is ours.
    unsafe { Ok(X509::from_ptr(non_null(d2i_X509_AUX(ptr::null_mut(), &mut der.as_ptr(), int_length(der)?.into()))?)) }
}
