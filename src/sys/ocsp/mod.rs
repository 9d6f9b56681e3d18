//! The Online Certificate Status Protocol (RFC 6960).

mod basic;
mod id;
mod request;
mod response;
mod single;

use std::ffi::c_ulong;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::x509::{X509, X509Ref};
use openssl_sys as ffi;

pub use basic::{Basic, ResponderId, Seal};
pub use id::CertId;
pub use request::Request;
pub use response::Response;
pub use single::{Single, Statement, reason_name, status_name};

use super::digest::Digest;
use super::pkey::Key;

/// Who signs a request or a response, and how.
pub struct Signing {
    pub certificate: X509,
    pub key: Key,
    /// `None` leaves the choice to the key, which may take no digest at all.
    pub digest: Option<Digest>,
    pub others: Vec<X509>,
    pub flags: c_ulong,
}

impl Signing {
    fn digest(&self) -> *const ffi::EVP_MD {
        self.digest.as_ref().map_or(ptr::null(), |digest| digest.as_ptr())
    }
}

/// Whether the extended key usage lists `OCSPSigning`. To have no such extension is not enough.
pub fn may_sign_responses(certificate: &X509Ref) -> bool {
    // SAFETY: the certificate is live, and fills its cache of extensions under its own lock.
    unsafe {
        ffi::X509_get_extension_flags(certificate.as_ptr()) & ffi::EXFLAG_XKUSAGE != 0
            && ffi::X509_get_extended_key_usage(certificate.as_ptr()) & ffi::XKU_OCSP_SIGN != 0
    }
}
