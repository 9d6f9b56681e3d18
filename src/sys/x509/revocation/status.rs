//! The status of one certificate, from all the lists that bear on it.

use std::cmp::Reverse;
use std::ffi::c_int;

use foreign_types::ForeignTypeRef;
use openssl::nid::Nid;
use openssl::pkey::{PKey, Public};
use openssl::x509::{X509Crl, X509Ref};
use openssl_sys as ffi;

use super::check::Check;
use super::list::{Entry, List};
use super::scope::{ALL_REASONS, Reasons, Subject, is_same};
use super::signer::{Candidates, Origin};
use crate::error::Result;
use crate::sys::x509::crl::share;
use crate::sys::x509::sm2::Signed;
use crate::sys::x509::sm2::chain::in_force;

/// What the lists must do, besides not revoke the certificate.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Nothing,
    /// As `Cover`, unless there is no list from its issuer at all.
    CoverIfAnyList,
    /// Current lists must speak for it, for every reason.
    Cover,
}

/// A genuine list, as it bears on the certificate.
struct Witness {
    list: List,
    entry: Entry,
    reasons: Reasons,
    time_fault: Option<c_int>,
    /// `None` if the certificate's own issuer signed the list.
    other_key: Option<PKey<Public>>,
}

impl Witness {
    /// A list need not name its key, so only the signature keeps another signer to a series of its own.
    fn may_overrule(&self, older: &List) -> bool {
        self.other_key.as_ref().is_none_or(|key| older.crl.is_signed_by(key, &in_force()).unwrap_or(false))
    }

    fn replaces(&self, older: &List) -> bool {
        self.time_fault.is_none() && self.list.replaces(older) && self.may_overrule(older)
    }

    fn updates(&self, older: &List) -> bool {
        self.time_fault.is_none() && self.list.updates(older) && self.may_overrule(older)
    }
}

/// All that the lists at hand have on one certificate.
#[derive(Default)]
struct Evidence {
    /// Without those that a current list replaces.
    witnesses: Vec<Witness>,
    /// Of lists that bear on the certificate, and are not genuine or not understood.
    faults: Vec<c_int>,
    /// Why other lists could not be heard. That matters only if the witnesses leave a gap.
    doubts: Vec<c_int>,
}

/// The `X509_V_ERR_*` that stand against the certificate at `depth`.
pub fn objections(check: &Check, depth: usize, supplied: &[X509Crl], need: Need) -> Result<Vec<c_int>> {
    let certificate = &*check.chain[depth];
    // SAFETY: the certificate is live.
    let flags = unsafe { ffi::X509_get_extension_flags(certificate.as_ptr()) };
    // No list names a proxy certificate (RFC 3820), and nothing vouches for the issuer of an anchor.
    if flags & ffi::EXFLAG_PROXY != 0 || (need == Need::Nothing && flags & ffi::EXFLAG_SI == 0) {
        return Ok(Vec::new());
    }
    let evidence = Evidence::gather(check, depth, &Subject::new(certificate)?, supplied)?;
    let uses_deltas = announces_deltas(certificate);
    let has_any_list = !(evidence.witnesses.is_empty() && evidence.doubts.is_empty());
    let needs_cover = need == Need::Cover || (need == Need::CoverIfAnyList && has_any_list);
    let lacks_cover = needs_cover && evidence.covered_reasons(uses_deltas) != ALL_REASONS;

    let mut objections = if need == Need::Nothing { Vec::new() } else { evidence.faults.clone() };
    if lacks_cover {
        objections.extend(evidence.witnesses.iter().find_map(|witness| witness.time_fault));
    }
    if evidence.revokes(check.time, uses_deltas) {
        objections.push(ffi::X509_V_ERR_CERT_REVOKED);
    }
    if lacks_cover && objections.is_empty() {
        objections.push(evidence.doubts.first().copied().unwrap_or(ffi::X509_V_ERR_UNABLE_TO_GET_CRL));
    }
    objections.dedup();
    Ok(objections)
}

impl Evidence {
    fn gather(check: &Check, depth: usize, subject: &Subject, supplied: &[X509Crl]) -> Result<Self> {
        let (mut evidence, mut lists) = (Self::default(), Vec::new());
        for issuer in subject.list_issuers() {
            let supplied = supplied.iter().filter(|crl| is_same(crl.issuer_name(), issuer));
            let stored = check.stored_lists(issuer);
            if stored.is_none() {
                evidence.doubts.push(ffi::X509_V_ERR_UNABLE_TO_GET_CRL);
            }
            for crl in supplied.map(|crl| share(crl)).chain(stored.into_iter().flatten()) {
                match List::new(&crl) {
                    Ok(list) => lists.push(list),
                    Err(_) => evidence.faults.push(ffi::X509_V_ERR_INVALID_EXTENSION),
                }
            }
        }
        // The newest first, so that those which they replace cost no signature check.
        lists.sort_by_key(|list| Reverse(list.issued()));
        for list in lists {
            evidence.hear(check, depth, subject, list)?;
        }
        Ok(evidence)
    }

    fn hear(&mut self, check: &Check, depth: usize, subject: &Subject, list: List) -> Result<()> {
        if self.witnesses.iter().any(|witness| witness.replaces(&list)) {
            return Ok(());
        }
        let entry = list.entry(subject.certificate);
        // Programs for lua-openssl fill their stores with blank lists, which say nothing.
        if entry == Entry::Absent && !list.is_signed() {
            return Ok(());
        }
        let reasons = subject.reasons_covered_by(list.crl.issuer_name(), &list.scope);
        let is_direct = is_same(list.crl.issuer_name(), subject.certificate.issuer_name());
        let signers = Candidates::find(check, depth, &list.crl);
        if !signers.is_empty() && reasons == 0 && entry == Entry::Absent {
            self.doubts.push(ffi::X509_V_ERR_DIFFERENT_CRL_SCOPE);
            return Ok(());
        }
        // A peer can withhold the signer that its certificate names, or spoil that signer's path.
        let unheard =
            if !is_direct && matches!(entry, Entry::Revoked(_)) { &mut self.faults } else { &mut self.doubts };
        match if signers.is_empty() { Origin::Namesake } else { signers.origin(check, &list.crl)? } {
            // It could also be the issuer's own signer, whose certificate is missing.
            Origin::Namesake if entry != Entry::Absent || (!is_direct && reasons != 0) => {
                unheard.push(ffi::X509_V_ERR_UNABLE_TO_GET_CRL);
            }
            Origin::Namesake => {}
            Origin::Unproven => unheard.push(ffi::X509_V_ERR_CRL_PATH_VALIDATION_ERROR),
            Origin::Faulty(code) => self.faults.push(code),
            Origin::Genuine(_)
                if list.has_unknown_critical_extension() && !check.has(ffi::X509_V_FLAG_IGNORE_CRITICAL) =>
            {
                self.faults.push(ffi::X509_V_ERR_UNHANDLED_CRITICAL_CRL_EXTENSION);
            }
            Origin::Genuine(other_key) => {
                let witness = Witness { time_fault: list.time_fault(check.time), list, entry, reasons, other_key };
                self.witnesses.retain(|older| !witness.replaces(&older.list));
                self.witnesses.push(witness);
            }
        }
        Ok(())
    }

    /// Any delta can revoke. Only one that was announced can renew a list or take an entry off it.
    fn deltas_of<'a>(&'a self, older: &'a List, announced: bool) -> impl Iterator<Item = &'a Witness> {
        let announced = announced || self.witnesses.iter().any(|witness| witness.list.announces_deltas());
        self.witnesses.iter().filter(move |delta| announced && delta.updates(older))
    }

    fn covered_reasons(&self, uses_deltas: bool) -> Reasons {
        let is_in_force = |witness: &&Witness| match witness.time_fault {
            Some(ffi::X509_V_ERR_CRL_HAS_EXPIRED) => self.deltas_of(&witness.list, uses_deltas).next().is_some(),
            fault => fault.is_none(),
        };
        let complete = self.witnesses.iter().filter(|witness| !witness.list.is_delta());
        complete.filter(is_in_force).fold(0, |covered, witness| covered | witness.reasons)
    }

    fn revokes(&self, time: Option<i64>, uses_deltas: bool) -> bool {
        self.witnesses.iter().any(|witness| {
            let Entry::Revoked(since) = witness.entry else { return false };
            // A list from after `time` tells of that time only what had happened by then.
            let is_known = time.is_none_or(|time| witness.list.issued() <= time || since <= time);
            is_known && !self.deltas_of(&witness.list, uses_deltas).any(|delta| delta.entry == Entry::Removed)
        })
    }
}

fn announces_deltas(certificate: &X509Ref) -> bool {
    // SAFETY: the certificate is live, and -1 starts the search at its first extension.
    unsafe { ffi::X509_get_ext_by_NID(certificate.as_ptr(), Nid::FRESHEST_CRL.as_raw(), -1) >= 0 }
}
