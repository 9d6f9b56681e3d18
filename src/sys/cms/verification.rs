//! Verifying SignedData and signed receipts.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::stack::StackRef;
use openssl::x509::{X509, X509Crl, X509Ref};
use openssl_sys::{self as ffi, CMS_ContentInfo, X509_ATTRIBUTE, stack_st_X509};

use super::signed::Info;
use super::{BINARY, Flags, Message, Passage};
use crate::error::{Error, Explain, Result};
use crate::sys::check;
use crate::sys::structure::{members, stack_of};
use crate::sys::x509::Store;
use crate::sys::x509::attribute::Attribute;
use crate::sys::x509::revocation;
use crate::sys::x509::signer_chain::{SignerChains, Usage};
use crate::sys::x509::verify::{Conditions, fault_text};

unsafe extern "C" {
    fn CMS_get1_crls(cms: *mut CMS_ContentInfo) -> *mut ffi::OPENSSL_STACK;
    fn CMS_SignerInfo_set1_signer_cert(info: *mut Info, certificate: *mut ffi::X509);
    fn CMS_SignerInfo_get0_algs(
        info: *mut Info,
        key: *mut c_void,
        certificate: *mut *mut ffi::X509,
        digest: *mut c_void,
        signature: *mut c_void,
    );
    fn CMS_SignerInfo_verify_content(info: *mut Info, chain: *mut ffi::BIO) -> c_int;
    fn CMS_signed_get_attr_count(info: *const Info) -> c_int;
    fn CMS_signed_get_attr(info: *const Info, index: c_int) -> *mut X509_ATTRIBUTE;
    fn CMS_verify_receipt(
        receipt: *mut CMS_ContentInfo,
        original: *mut CMS_ContentInfo,
        certificates: *mut stack_st_X509,
        store: *mut ffi::X509_STORE,
        flags: Flags,
    ) -> c_int;
}

const OTHER_CONTENT: &str = "the content does not match the signature";

/// What signers are looked up in, and checked against.
pub struct Trust {
    pub certificates: Vec<X509>,
    pub store: Store,
}

impl Message {
    /// The content and the signers' certificates, if every signature and chain is good.
    pub fn verify(&self, trust: &Trust, detached: Option<&[u8]>, flags: Flags) -> Result<(Vec<u8>, Vec<X509>)> {
        let detached = self.unless_embedded(detached, flags)?;
        let certificates = stack_of(&trust.certificates)?;
        self.forget_signers();
        // SAFETY: all of these are live for the call, and the message takes references to what it keeps.
        let verify = |input, out| unsafe {
            ffi::CMS_verify(self.as_ptr(), certificates.as_ptr(), trust.store.as_ptr(), input, out, flags)
        };
        let content = revocation::with_lists(&trust.store, &self.usable_crls(flags), || self.extract(detached, verify));
        Ok((content.map_err(|error| self.diagnose(error, &certificates, &trust.store, flags))?, self.signers()))
    }

    /// As [`verify`](Self::verify), for a message whose content has gone through `hashes`. OpenSSL would
    /// take the conditions on a chain from the store alone, so the store is asked directly.
    pub fn verify_hashed(&self, hashes: &Passage, store: &Store, mut conditions: Conditions) -> Result<Vec<X509>> {
        let trust = Trust { certificates: conditions.intermediates.clone(), store: store.clone() };
        let attributes_only = BINARY | ffi::CMS_NO_SIGNER_CERT_VERIFY | ffi::CMS_NO_CONTENT_VERIFY;
        let (_, signers) = self.verify(&trust, Some(b""), attributes_only)?;
        conditions.intermediates.extend(self.certificates().into_iter().flatten());
        conditions.message_crls = Some(self.crls());
        for signer in &signers {
            if let Err(fault) = store.verify(signer, &conditions)? {
                return Err(Error::failure(format!("{} at depth {}", fault_text(fault.code), fault.depth)));
            }
        }
        for info in self.infos() {
            // SAFETY: the signer is live and has just been given its key. The chain's hashes are only copied.
            check(unsafe { CMS_SignerInfo_verify_content(info, hashes.chain.as_ptr()) }).explain(OTHER_CONTENT)?;
        }
        Ok(signers)
    }

    /// The receipt's signer, if it is good and answers `original`.
    pub fn verify_receipt(&self, original: &Self, trust: &Trust, flags: Flags) -> Result<Vec<X509>> {
        let certificates = stack_of(&trust.certificates)?;
        self.forget_signers();
        // SAFETY: all of these are live for the call.
        let status = revocation::with_lists(&trust.store, &self.usable_crls(flags), || unsafe {
            CMS_verify_receipt(self.as_ptr(), original.as_ptr(), certificates.as_ptr(), trust.store.as_ptr(), flags)
        });
        check(status).map(|_| self.signers()).map_err(|error| self.diagnose(error, &certificates, &trust.store, flags))
    }

    /// The signed attributes of each signer.
    pub fn signed_attributes(&self) -> Result<Vec<Vec<Attribute>>> {
        // SAFETY: the signer is live, and each index is below its count.
        let of_signer = |info: *mut Info| unsafe {
            (0..CMS_signed_get_attr_count(info))
                .map(|index| Attribute::copy_of(CMS_signed_get_attr(info, index)))
                .collect()
        };
        self.infos().map(of_signer).collect()
    }

    fn usable_crls(&self, flags: Flags) -> Vec<X509Crl> {
        if flags & ffi::CMS_NOCRL == 0 { self.crls() } else { Vec::new() }
    }

    /// Says why the last verification failed.
    fn diagnose(&self, error: Error, known: &StackRef<X509>, trust: &Store, flags: Flags) -> Error {
        let (enclosed, signers) = (self.certificates(), self.signers());
        let crls = self.usable_crls(flags);
        SignerChains { trust, known, enclosed: enclosed.as_deref(), crls: &crls, usage: Usage::Mail }
            .locate(name_cause(error), signers.iter().map(|signer| &**signer))
    }

    /// The certificates that the last verification found.
    fn signers(&self) -> Vec<X509> {
        let certificate = |info| {
            let mut certificate = null_mut();
            // SAFETY: the signer is live, unwanted outputs may be null, and the certificate gains a reference.
            unsafe {
                CMS_SignerInfo_get0_algs(info, null_mut(), &mut certificate, null_mut(), null_mut());
                (!certificate.is_null()).then(|| X509Ref::from_ptr(certificate).to_owned())
            }
        };
        self.infos().filter_map(certificate).collect()
    }

    /// OpenSSL would use the certificates that it found last time, whatever it is given now.
    fn forget_signers(&self) {
        // SAFETY: each signer is live, and null only releases its certificate.
        self.infos().for_each(|info| unsafe { CMS_SignerInfo_set1_signer_cert(info, null_mut()) });
    }

    fn crls(&self) -> Vec<X509Crl> {
        // SAFETY: the stack is null or new. Its references pass to the result.
        unsafe {
            let all = CMS_get1_crls(self.as_ptr());
            let crls = members(all).map(|crl| X509Crl::from_ptr(crl)).collect();
            ffi::OPENSSL_sk_free(all);
            crls
        }
    }
}

/// A bad signature's deepest report is about padding or ASN.1, and the last one says what failed.
fn name_cause(error: Error) -> Error {
    let cause = match error.reports().last() {
        Some(report) if report.reason == "content verify error" => OTHER_CONTENT.into(),
        Some(report) if report.reason == "verification failure" => "the signature is wrong".into(),
        Some(report) => {
            report.detail.as_ref().map_or(report.reason.clone(), |detail| format!("{} ({detail})", report.reason))
        }
        None => return error,
    };
    error.explained(cause)
}
