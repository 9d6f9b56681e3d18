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

pub use basic::{Basic, ResponderId};
pub use id::CertId;
pub use request::Request;
pub use response::Response;
pub use single::{Single, Statement, reason_name, status_name};

use super::digest::Digest;
use super::pkey::Key;

/// Who signs a request or a response, and how.
pub struct Signing<'a> {
    pub certificate: &'a X509Ref,
    pub key: &'a Key,
    /// `None` leaves the choice to the key, which may take no digest at all.
    pub digest: Option<Digest>,
    pub others: Vec<X509>,
    pub flags: c_ulong,
}

impl Signing<'_> {
    fn digest(&self) -> *const ffi::EVP_MD {
        self.digest.as_ref().map_or(ptr::null(), |digest| digest.as_ptr())
    }
}
