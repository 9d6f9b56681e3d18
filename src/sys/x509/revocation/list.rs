//! What one list says, and how it stands to the others of its issuer.

use std::cmp::Ordering;
use std::ffi::c_int;
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::Asn1Integer;
use openssl::nid::Nid;
use openssl::x509::{X509Crl, X509CrlRef, X509Ref, X509RevokedRef};
use openssl_sys as ffi;

use super::scope::{Scope, is_same};
use crate::error::Result;
use crate::sys::asn1::unix_time;
use crate::sys::error_queue;
use crate::sys::x509::crl::{self, Number, extensions, share};
use crate::sys::x509::{extension, revoked};

/// What a list has on one certificate.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    Absent,
    /// Since this time. A hold counts too.
    Revoked(i64),
    /// A delta takes it off the base list.
    Removed,
}

pub struct List {
    pub crl: X509Crl,
    pub scope: Scope,
    issued: i64,
    expires: Option<i64>,
    number: Option<Asn1Integer>,
    /// A delta has the changes since the list of this number.
    base: Option<Asn1Integer>,
}

impl List {
    /// Fails if a time or an extension that decides the list's meaning is malformed.
    pub fn new(crl: &X509CrlRef) -> Result<Self> {
        let scope = find(crl, Nid::ISSUING_DISTRIBUTION_POINT).map(|der| Scope::from_der(der, crl.issuer_name()));
        Ok(Self {
            crl: share(crl),
            scope: scope.transpose()?.unwrap_or_default(),
            issued: unix_time(crl.last_update())?,
            expires: crl.next_update().map(unix_time).transpose()?,
            number: number(crl, Number::Own)?,
            base: number(crl, Number::Base)?,
        })
    }

    pub fn is_signed(&self) -> bool {
        crl::List::from(share(&self.crl)).is_signed()
    }

    pub fn is_delta(&self) -> bool {
        self.base.is_some()
    }

    pub fn announces_deltas(&self) -> bool {
        find(&self.crl, Nid::FRESHEST_CRL).is_some()
    }

    pub fn issued(&self) -> i64 {
        self.issued
    }

    /// Why the list is not in force at `time`.
    pub fn time_fault(&self, time: Option<i64>) -> Option<c_int> {
        match time? {
            time if time < self.issued => Some(ffi::X509_V_ERR_CRL_NOT_YET_VALID),
            time if self.expires.is_some_and(|expires| expires <= time) => Some(ffi::X509_V_ERR_CRL_HAS_EXPIRED),
            _ => None,
        }
    }

    /// The first call sorts the entries, under a lock, so no other reading of them may come before it.
    pub fn entry(&self, certificate: &X509Ref) -> Entry {
        let mut entry = ptr::null_mut();
        // SAFETY: both are live, and the entry that is found belongs to the list.
        unsafe {
            match ffi::X509_CRL_get0_by_cert(self.crl.as_ptr(), &mut entry, certificate.as_ptr()) {
                0 => Entry::Absent,
                2 => Entry::Removed,
                _ => Entry::Revoked(unix_time(X509RevokedRef::from_ptr(entry).revocation_date()).unwrap_or(i64::MIN)),
            }
        }
    }

    /// Such an extension may change what the list or its entries mean.
    pub fn has_unknown_critical_extension(&self) -> bool {
        const OF_LISTS: &[Nid] = &[Nid::AUTHORITY_KEY_IDENTIFIER, Nid::DELTA_CRL, Nid::ISSUING_DISTRIBUTION_POINT];
        let is_unknown =
            |found, known: &[Nid]| extension::is_critical(found) && !known.contains(&extension::nid(found));
        let mut of_entries = self.crl.get_revoked().into_iter().flatten().flat_map(revoked::extensions);
        extensions(&self.crl).any(|found| is_unknown(found, OF_LISTS))
            || of_entries.any(|found| is_unknown(found, &[Nid::CERTIFICATE_ISSUER]))
    }

    /// Whether this says all that `older` says, at a later time.
    pub fn replaces(&self, older: &Self) -> bool {
        let has_as_much = match (&self.base, &older.base) {
            (None, _) => true,
            (Some(base), older) => older.as_ref().is_some_and(|older| base <= older),
        };
        // Where dates and numbers disagree, neither list is the later one.
        let by_number = self.number.as_ref().zip(older.number.as_ref()).map(|(number, older)| number.cmp(older));
        let orders = [self.issued.cmp(&older.issued), by_number.unwrap_or(Ordering::Equal)];
        let is_later = orders.contains(&Ordering::Greater) && !orders.contains(&Ordering::Less);
        has_as_much && is_later && self.continues(older)
    }

    /// Whether this is a delta with all changes since `older` (RFC 5280, 5.2.4).
    pub fn updates(&self, older: &Self) -> bool {
        let (Some(base), Some(number), Some(older_number)) = (&self.base, &self.number, &older.number) else {
            return false;
        };
        base <= older_number && older_number < number && self.continues(older)
    }

    /// Lists form a series if they have one issuer, one key and one scope.
    fn continues(&self, other: &Self) -> bool {
        let agree = |nid| find(&self.crl, nid) == find(&other.crl, nid);
        let names_key = |list: &Self| find(&list.crl, Nid::AUTHORITY_KEY_IDENTIFIER).is_some();
        is_same(self.crl.issuer_name(), other.crl.issuer_name())
            && agree(Nid::ISSUING_DISTRIBUTION_POINT)
            && (agree(Nid::AUTHORITY_KEY_IDENTIFIER) || !names_key(self) || !names_key(other))
    }
}

/// The DER of an extension's value.
fn find(crl: &X509CrlRef, nid: Nid) -> Option<&[u8]> {
    let found = extensions(crl).find(|&found| extension::nid(found) == nid);
    found.map(|found| extension::data(found).as_slice())
}

fn number(crl: &X509CrlRef, which: Number) -> Result<Option<Asn1Integer>> {
    find(crl, which.nid()).map(|_| which.of(crl).ok_or_else(error_queue::take)).transpose()
}
