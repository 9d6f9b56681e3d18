//! Where a signer's chain failed. PKCS#7, CMS and timestamp verification do not say, so after such a
//! failure the chain is built again in the same way.

use foreign_types::ForeignTypeRef;
use openssl::stack::StackRef;
use openssl::x509::store::X509StoreRef;
use openssl::x509::{X509, X509Crl, X509Ref, X509StoreContext};
use openssl_sys as ffi;

use super::revocation;
use super::store_context::{X509_STORE_CTX_set_default, X509_STORE_CTX_set_purpose};
use crate::error::{Error, Result};
use crate::sys::{error_queue, stack_of};

#[derive(Clone, Copy, PartialEq)]
pub enum Usage {
    Any,
    Mail,
    Timestamps,
}

/// What OpenSSL built the chains of a message from.
pub struct SignerChains<'a> {
    pub trust: &'a X509StoreRef,
    /// The certificates that the caller gave.
    pub known: &'a StackRef<X509>,
    /// The certificates in the message.
    pub enclosed: Option<&'a StackRef<X509>>,
    pub crls: &'a [X509Crl],
    pub usage: Usage,
}

impl SignerChains<'_> {
    /// Words `error` as "reason at depth n" if a chain caused it.
    pub fn locate<'s>(&self, error: Error, signers: impl IntoIterator<Item = &'s X509Ref>) -> Error {
        if !error.reports().iter().any(|report| report.reason == "certificate verify error") {
            return error;
        }
        let fault = signers.into_iter().find_map(|signer| self.fault(signer).ok().flatten());
        error_queue::clear();
        match fault {
            Some(fault) => error.explained(fault),
            None => error,
        }
    }

    fn fault(&self, signer: &X509Ref) -> Result<Option<String>> {
        // Before OpenSSL 3.4, PKCS#7 and CMS look among the known certificates for signers only.
        let links_known = self.usage == Usage::Timestamps || openssl::version::number() >= 0x3040_0000;
        let known = self.known.iter().filter(|_| links_known);
        let untrusted: Vec<_> = known.chain(self.enclosed.into_iter().flatten()).map(X509Ref::to_owned).collect();
        Ok(X509StoreContext::new()?.init(self.trust, signer, &*stack_of(&untrusted)?, |context| {
            // SAFETY: the context is initialised.
            unsafe {
                match self.usage {
                    Usage::Any => 1,
                    Usage::Mail => X509_STORE_CTX_set_default(context.as_ptr(), c"smime_sign".as_ptr()),
                    Usage::Timestamps => X509_STORE_CTX_set_purpose(context.as_ptr(), ffi::X509_PURPOSE_TIMESTAMP_SIGN),
                };
            }
            let passed = revocation::with_lists(self.trust, self.crls, || context.verify_cert())?;
            Ok((!passed).then(|| format!("{} at depth {}", context.error(), context.error_depth())))
        })?)
    }
}
