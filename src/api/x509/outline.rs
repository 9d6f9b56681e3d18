//! The steps that every way of issuing a certificate shares.

use openssl::asn1::Asn1IntegerRef;
use openssl::x509::{X509NameRef, X509Ref};

use super::{Certificate, signing_digest};
use crate::api::asn1::Time;
use crate::bind::Value;
use crate::error::Result;
use crate::sys::asn1::DAY;
use crate::sys::clock::now;
use crate::sys::pkey::{Identity, Key};
use crate::sys::x509::draft::Draft;

/// The start and the end of a period that begins now.
pub(super) fn validity(days: i64) -> Result<[Time; 2]> {
    let now = now();
    Ok([Time::from_unix(now)?, Time::from_unix(now + days * DAY)?])
}

/// A certificate without extensions and signature. Without an issuer, it names itself.
pub(super) fn draft(
    serial: &Asn1IntegerRef,
    subject: &X509NameRef,
    key: &Key,
    issuer: Option<&X509Ref>,
    [start, end]: &[Time; 2],
) -> Result<Draft> {
    let mut draft = Draft::new()?;
    draft.set_serial(serial)?;
    draft.set_subject(subject)?;
    draft.set_issuer(issuer.map_or(subject, X509Ref::subject_name))?;
    draft.set_not_before(start)?;
    draft.set_not_after(end)?;
    draft.set_key(key)?;
    Ok(draft)
}

pub(super) fn sign(draft: Draft, key: &Key, digest: Value, identity: &Identity) -> Result<Certificate> {
    Ok(draft.sign(key, signing_digest(key, digest)?, identity)?.into())
}
