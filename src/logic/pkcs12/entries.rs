//! Keys with their certificates and chains: how a file's bags make entries, and entries a file.

use openssl::hash::MessageDigest;
use openssl::x509::{X509, X509Ref};

use crate::error::Result;
use crate::logic::pkcs12::file::Labels;
use crate::sys::error_queue;
use crate::sys::pkcs12::{self, Bag, KeyUse, Protection};
use crate::sys::pkey::Key;
use crate::sys::x509::certificate::{alias, has_key};

/// Each step searches all the certificates.
pub const LONGEST_CHAIN: usize = 32;
/// Of the certificates that claim to have issued one, so many have their keys tried.
const MOST_RIVALS: usize = 8;

pub struct Entry {
    pub name: Option<Vec<u8>>,
    pub key: Option<Key>,
    pub certificate: Option<X509>,
    /// The issuers, nearest first.
    pub chain: Vec<X509>,
    pub is_trusted: bool,
}

/// An entry for each key, then one for each certificate that is trusted or that no key accounts for.
pub fn gather(keys: Vec<(Key, Labels)>, certificates: &[(X509, Labels)]) -> Vec<Entry> {
    let name = |labels: &Labels| labels.name.clone().map(String::into_bytes);
    let (mut entries, mut is_used) = (Vec::new(), vec![false; certificates.len()]);
    let mut issuers = vec![None; certificates.len()];
    for (key, labels) in keys {
        let own = own_certificate(&key, &labels, certificates);
        let mut path = Vec::from_iter(own);
        while let Some(&last) = path.last().filter(|_| path.len() <= LONGEST_CHAIN) {
            let issuer = *issuers[last].get_or_insert_with(|| issuer_of(last, certificates));
            match issuer.filter(|&next| path.iter().all(|&seen| certificates[seen].0 != certificates[next].0)) {
                Some(next) => path.push(next),
                None => break,
            }
        }
        path.iter().for_each(|&index| is_used[index] = true);
        let mut path = path.into_iter().map(|index| certificates[index].0.clone());
        let name = name(&labels).or_else(|| name(&certificates[own?].1));
        entries.push(Entry {
            name,
            key: Some(key),
            certificate: path.next(),
            chain: path.collect(),
            is_trusted: false,
        });
    }
    for ((certificate, labels), is_used) in certificates.iter().zip(is_used) {
        if labels.is_trusted || !is_used {
            let (certificate, is_trusted) = (Some(certificate.clone()), labels.is_trusted);
            entries.push(Entry { name: name(labels), key: None, certificate, chain: Vec::new(), is_trusted });
        }
    }
    entries
}

/// The labels only choose among the certificates that do have the key, such as an old one and its renewal.
fn own_certificate(key: &Key, wanted: &Labels, certificates: &[(X509, Labels)]) -> Option<usize> {
    let matching = certificates.iter().enumerate().filter(|(_, (certificate, _))| has_key(certificate, key));
    let distance = |labels: &Labels| (labels.id != wanted.id, labels.name != wanted.name, labels.is_trusted);
    matching.min_by_key(|(_, (_, labels))| distance(labels)).map(|(index, _)| index)
}

/// Writers put a chain after its certificate, so the search starts there. That keeps cross-signed chains apart.
fn issuer_of(index: usize, certificates: &[(X509, Labels)]) -> Option<usize> {
    let subject = &certificates[index].0;
    if claims_to_issue(subject, subject) && has_signed(subject, subject) {
        return None;
    }
    let others = (index + 1..certificates.len()).chain(0..index);
    let claimants = others.filter(|&other| claims_to_issue(&certificates[other].0, subject));
    match claimants.take(MOST_RIVALS).collect::<Vec<_>>()[..] {
        [only] => Some(only),
        ref rivals => rivals.iter().find(|&&it| has_signed(&certificates[it].0, subject)).or(rivals.first()).copied(),
    }
}

/// By the names and key identifiers. Whether the chain is valid is not the file's business.
pub fn claims_to_issue(issuer: &X509Ref, subject: &X509Ref) -> bool {
    let has_name = issuer.subject_name().try_cmp(subject.issuer_name()).is_ok_and(|order| order.is_eq());
    let has_other_id = || match (issuer.subject_key_id(), subject.authority_key_id()) {
        (Some(id), Some(wanted)) => id.as_slice() != wanted.as_slice(),
        _ => false,
    };
    has_name && !has_other_id()
}

fn has_signed(issuer: &X509Ref, subject: &X509Ref) -> bool {
    let holds = issuer.public_key().and_then(|key| subject.verify(&key)).unwrap_or(false);
    error_queue::clear();
    holds
}

/// The caller has checked that each key matches its certificate.
pub fn write(entries: &[Entry], key_use: KeyUse, protection: &Protection) -> Result<Vec<u8>> {
    let (mut certificates, mut keys) = (Vec::new(), Vec::new());
    for (index, entry) in entries.iter().enumerate() {
        let name = entry.name.as_deref();
        let id = match (&entry.key, &entry.certificate) {
            (None, _) => None,
            (_, Some(certificate)) => Some(certificate.digest(MessageDigest::sha1())?.to_vec()),
            // Java passes over a key that has no identifier.
            (_, None) => Some(index.to_string().into_bytes()),
        };
        if let Some(certificate) = &entry.certificate {
            let bag = Bag::of_certificate(certificate)?.labelled(name, id.as_deref())?;
            certificates.push(if entry.is_trusted { bag.trusted()? } else { bag });
        }
        for issuer in &entry.chain {
            certificates.push(Bag::of_certificate(issuer)?.labelled(alias(issuer), None)?);
        }
        if let Some(key) = &entry.key {
            keys.push(Bag::of_key(key, key_use, protection)?.labelled(name, id.as_deref())?);
        }
    }
    pkcs12::write(&certificates, &keys, protection)
}
