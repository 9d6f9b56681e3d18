//! A certificate that several owners hold.

use std::ops::Deref;

use openssl::x509::{X509, X509Ref};

/// Clones share the certificate, and never see a change: an edit makes a new one.
#[derive(Clone)]
pub struct Certificate(X509);

impl From<X509> for Certificate {
    fn from(certificate: X509) -> Self {
        Self(certificate)
    }
}

impl From<&X509Ref> for Certificate {
    fn from(certificate: &X509Ref) -> Self {
        Self(certificate.to_owned())
    }
}

impl From<Certificate> for X509 {
    fn from(certificate: Certificate) -> Self {
        certificate.0
    }
}

impl Deref for Certificate {
    type Target = X509Ref;

    fn deref(&self) -> &X509Ref {
        &self.0
    }
}
