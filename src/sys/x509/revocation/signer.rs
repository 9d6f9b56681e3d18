//! Whether a list comes from someone who may sign it (RFC 5280, 6.3.3 (f) and (g)).

use std::cell::Cell;
use std::ffi::c_int;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::pkey::{PKey, Public};
use openssl::x509::{X509, X509CrlRef, X509Ref};
use openssl_sys as ffi;

use super::check::Check;
use super::scope::is_same;
use crate::error::Result;
use crate::sys::x509::sm2::Signed;
use crate::sys::x509::sm2::chain::in_force;

unsafe extern "C" {
    fn X509_CRL_check_suiteb(crl: *mut ffi::X509_CRL, key: *mut ffi::EVP_PKEY, flags: std::ffi::c_ulong) -> c_int;
    fn X509_check_akid(issuer: *const ffi::X509, identifier: *const ffi::AUTHORITY_KEYID) -> c_int;
}

thread_local! {
    static VALIDATING: Cell<bool> = const { Cell::new(false) };
}

/// A peer chooses the signers outside the chain, and the path of each one costs a look at all of them.
const MOST_OUTSIDERS: usize = 16;

/// Whether the chain at hand is the path of a signer outside another chain. That check runs no callback
/// of the program's, so no third one can come between.
pub fn is_being_validated() -> bool {
    VALIDATING.get()
}

/// Who signed a list. The numbers are `X509_V_ERR_*`.
pub enum Origin {
    /// With the signer's key, unless the signer is the certificate's own issuer.
    Genuine(Option<PKey<Public>>),
    /// Another authority of the same name, as after a change of key.
    Namesake,
    /// A signer outside the chain, which has no good path to its anchor.
    Unproven,
    Faulty(c_int),
}

/// The certificates that have the name and the key identifier of a list's issuer.
pub struct Candidates {
    depth: usize,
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
        Self { depth, in_chain, others }
    }

    pub fn is_empty(&self) -> bool {
        self.in_chain.is_empty() && self.others.is_empty()
    }

    pub fn origin(&self, check: &Check, crl: &X509CrlRef) -> Result<Origin> {
        let mut origin = Origin::Faulty(ffi::X509_V_ERR_CRL_SIGNATURE_FAILURE);
        for (index, signer) in self.in_chain.iter().chain(&self.others).enumerate() {
            if index == self.in_chain.len() + MOST_OUTSIDERS {
                return Ok(Origin::Faulty(ffi::X509_V_ERR_CRL_PATH_VALIDATION_ERROR));
            }
            let Some(key) = signer.public_key().ok().filter(|key| crl.is_signed_by(key, &in_force()).unwrap_or(false))
            else {
                continue;
            };
            let is_outside = index >= self.in_chain.len();
            // SAFETY: all are live. A certificate without a key usage has every bit.
            let (flags, usage, suite_b) = unsafe {
                let suite_b = X509_CRL_check_suiteb(crl.as_ptr(), key.as_ptr(), check.flags());
                (ffi::X509_get_extension_flags(signer.as_ptr()), ffi::X509_get_key_usage(signer.as_ptr()), suite_b)
            };
            origin =
                if is_outside && flags & ffi::EXFLAG_SS != 0 && signer.is_signed_by(&key, &in_force()).unwrap_or(false)
                {
                    Origin::Namesake
                } else if usage & ffi::X509v3_KU_CRL_SIGN == 0 {
                    Origin::Faulty(ffi::X509_V_ERR_KEYUSAGE_NO_CRL_SIGN)
                } else if suite_b != ffi::X509_V_OK {
                    Origin::Faulty(suite_b)
                } else if is_outside && !has_path(check, self.depth, signer)? {
                    Origin::Unproven
                } else {
                    let is_issuer = check.chain.get(self.depth + 1) == Some(signer);
                    return Ok(Origin::Genuine((!is_issuer).then_some(key)));
                };
        }
        Ok(origin)
    }
}

/// A signer may be on its own list, but cannot speak for those above it: a revoked authority would issue
/// such a signer. Its path may need no further outside signer, as each level would multiply the work.
fn has_path(check: &Check, depth: usize, signer: &X509Ref) -> Result<bool> {
    struct Finish;
    impl Drop for Finish {
        fn drop(&mut self) {
            VALIDATING.set(false);
        }
    }
    if is_being_validated() {
        return Ok(depth == 0 && *signer == check.chain[0]);
    }
    VALIDATING.set(true);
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
