//! Whether a list comes from someone who may sign it (RFC 5280, 6.3.3 (f) and (g)).

use std::cell::Cell;
use std::ffi::c_int;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::x509::{X509, X509CrlRef, X509Ref};
use openssl_sys as ffi;

use super::check::Check;
use super::scope::is_same;
use crate::error::Result;

unsafe extern "C" {
    fn X509_CRL_check_suiteb(crl: *mut ffi::X509_CRL, key: *mut ffi::EVP_PKEY, flags: std::ffi::c_ulong) -> c_int;
    fn X509_check_akid(issuer: *const ffi::X509, identifier: *const ffi::AUTHORITY_KEYID) -> c_int;
}

thread_local! {
    /// The signer outside the chain whose own path is being checked.
    static VALIDATING: Cell<*mut ffi::X509> = const { Cell::new(ptr::null_mut()) };
}

pub fn is_being_validated(certificate: &X509Ref) -> bool {
    VALIDATING.get() == certificate.as_ptr()
}

/// Who signed a list. The numbers are `X509_V_ERR_*`.
pub enum Origin {
    Genuine,
    /// Another authority of the same name, as after a change of key.
    Namesake,
    /// A signer outside the chain, which has no good path to its anchor.
    Unproven,
    Faulty(c_int),
}

/// The certificates that have the name and the key identifier of a list's issuer.
pub struct Candidates {
    in_chain: Vec<X509>,
    others: Vec<X509>,
}

impl Candidates {
    /// For a list about the certificate at `depth`.
    pub fn find(check: &Check, depth: usize, crl: &X509CrlRef) -> Self {
        let above = &check.chain[(depth + 1).min(check.chain.len() - 1)..];
        let in_chain: Vec<_> = above.iter().filter(|signer| is_named(signer, crl)).cloned().collect();
        let mut others = check.other_certificates(crl.issuer_name());
        others.retain(|signer| is_named(signer, crl) && !in_chain.contains(signer));
        Self { in_chain, others }
    }

    pub fn is_empty(&self) -> bool {
        self.in_chain.is_empty() && self.others.is_empty()
    }

    pub fn origin(&self, check: &Check, crl: &X509CrlRef) -> Result<Origin> {
        let mut origin = Origin::Faulty(ffi::X509_V_ERR_CRL_SIGNATURE_FAILURE);
        for (index, signer) in self.in_chain.iter().chain(&self.others).enumerate() {
            let Some(key) = signer.public_key().ok().filter(|key| crl.verify(key).unwrap_or(false)) else { continue };
            let is_outside = index >= self.in_chain.len();
            // SAFETY: all are live. A certificate without a key usage has every bit.
            let (flags, usage, suite_b) = unsafe {
                let suite_b = X509_CRL_check_suiteb(crl.as_ptr(), key.as_ptr(), check.flags());
                (ffi::X509_get_extension_flags(signer.as_ptr()), ffi::X509_get_key_usage(signer.as_ptr()), suite_b)
            };
            origin = if is_outside && flags & ffi::EXFLAG_SS != 0 && signer.verify(&key).unwrap_or(false) {
                Origin::Namesake
            } else if usage & ffi::X509v3_KU_CRL_SIGN == 0 {
                Origin::Faulty(ffi::X509_V_ERR_KEYUSAGE_NO_CRL_SIGN)
            } else if suite_b != ffi::X509_V_OK {
                Origin::Faulty(suite_b)
            } else if is_outside && !has_path(check, signer)? {
                Origin::Unproven
            } else {
                return Ok(Origin::Genuine);
            };
        }
        Ok(origin)
    }
}

/// A signer may be on its own list, but its path may need no further outside signer. A peer chooses the
/// candidates, so each further level would multiply the work that it can cause.
fn has_path(check: &Check, signer: &X509Ref) -> Result<bool> {
    struct Finish;
    impl Drop for Finish {
        fn drop(&mut self) {
            VALIDATING.set(ptr::null_mut());
        }
    }
    if is_being_validated(&check.chain[0]) {
        return Ok(*signer == check.chain[0]);
    }
    VALIDATING.set(signer.as_ptr());
    let _finish = Finish;
    check.has_path(signer)
}

fn is_named(signer: &X509Ref, crl: &X509CrlRef) -> bool {
    let (nid, none) = (ffi::NID_authority_key_identifier, ptr::null_mut());
    // SAFETY: the identifier is ours, and both functions take null for a list that has none.
    is_same(signer.subject_name(), crl.issuer_name())
        && unsafe {
            let identifier = ffi::X509_CRL_get_ext_d2i(crl.as_ptr(), nid, none, none).cast();
            let status = X509_check_akid(signer.as_ptr(), identifier);
            ffi::AUTHORITY_KEYID_free(identifier);
            status == ffi::X509_V_OK
        }
}
