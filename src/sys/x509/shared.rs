//! A certificate that several owners hold.

use std::ops::Deref;

use openssl::x509::{X509, X509Ref};

use crate::error::{Error, Result};

/// Clones share the certificate, and never see a change: an edit makes a new one.
#[derive(Clone)]
pub struct Certificate(X509, Option<Voided>);

/// Why the signature cannot hold, and the certificate as it was when it last did.
#[derive(Clone)]
struct Voided {
    cause: &'static str,
    signed: X509,
}

impl Certificate {
    /// The successor of this certificate, whose signature is void for `cause` unless nothing has changed.
    pub fn changed_to(&self, new: X509, cause: &'static str) -> Self {
        let signed = self.1.as_ref().map_or(&self.0, |voided| &voided.signed);
        let is_same = matches!((signed.to_der(), new.to_der()), (Ok(before), Ok(after)) if before == after);
        Self(new, (!is_same && !signed.signature().is_empty()).then(|| Voided { cause, signed: signed.clone() }))
    }

    /// For whatever writes the certificate out.
    pub fn refuse_void_signature(&self) -> Result<()> {
        self.1.as_ref().map_or(Ok(()), |voided| Err(Error::failure(voided.cause)))
    }
}

impl From<X509> for Certificate {
    fn from(certificate: X509) -> Self {
        Self(certificate, None)
    }
}

impl From<&X509Ref> for Certificate {
    fn from(certificate: &X509Ref) -> Self {
        Self(certificate.to_owned(), None)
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
