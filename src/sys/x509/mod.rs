//! Certificates and trust stores.

use std::ffi::c_long;
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::stack::Stack;
use openssl::x509::store::{X509Store, X509StoreBuilder};
use openssl::x509::{X509, X509Ref, X509StoreContext, X509VerifyResult};
use openssl_sys as ffi;

use super::{check, int_length, non_null};
use crate::error::Result;

unsafe extern "C" {
    fn d2i_X509_AUX(reuse: *mut *mut ffi::X509, der: *mut *const u8, length: c_long) -> *mut ffi::X509;
}

/// Keeps the trust settings that may follow the certificate. Without them, a root that is marked as
/// rejected would be trusted.
pub fn certificate_from_der(der: &[u8]) -> Result<X509> {
    // SAFETY: OpenSSL reads within the length, and the new certificate is ours.
    unsafe { Ok(X509::from_ptr(non_null(d2i_X509_AUX(ptr::null_mut(), &mut der.as_ptr(), int_length(der)?.into()))?)) }
}

/// Trusted certificates. Unlike the openssl crate's store, this one takes additions through a shared
/// reference, so all who hold it see them.
pub struct Store(X509Store);

impl Store {
    pub fn new() -> Result<Self> {
        Ok(Self(X509StoreBuilder::new()?.build()))
    }

    /// Adding a certificate twice is harmless.
    pub fn add(&self, certificate: &X509Ref) -> Result<()> {
        // SAFETY: the store locks itself, and takes its own reference to the certificate.
        check(unsafe { ffi::X509_STORE_add_cert(self.0.as_ptr(), certificate.as_ptr()) }).map(drop)
    }

    /// Builds and checks a chain from `certificate` to a root in this store, at the present time.
    pub fn verify(&self, certificate: &X509Ref) -> Result<std::result::Result<(), X509VerifyResult>> {
        let untrusted = Stack::new()?;
        Ok(X509StoreContext::new()?.init(&self.0, certificate, &untrusted, |context| {
            Ok(if context.verify_cert()? { Ok(()) } else { Err(context.error()) })
        })?)
    }
}
