//! The extensions that RFC 5280 and browsers expect of a new certificate.

use openssl::nid::Nid;
use openssl::x509::extension::{BasicConstraints, ExtendedKeyUsage, KeyUsage};
use openssl::x509::{X509Extension, X509Ref};

use crate::error::Result;
use crate::logic::reader::der::{OCTET_STRING, SEQUENCE, element};
use crate::sys::asn1::object_from_nid;
use crate::sys::pkey::{Family, Key};
use crate::sys::x509::certificate::key_identifier;
use crate::sys::x509::extension::Extension;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Authority,
    /// A TLS server or client, named by DNS name or address.
    Host,
    /// Gets no extended key usage, which would only narrow it.
    Other,
}

/// The subject's and the authority's key identifiers. The issuer's own choice of identifier counts,
/// since chains are built by comparing the two.
pub fn identifiers(subject: &X509Ref, issuer: &X509Ref) -> Result<Vec<X509Extension>> {
    const KEY_IDENTIFIER: u8 = 0x80;
    let authority = match issuer.subject_key_id() {
        Some(identifier) => identifier.as_slice().to_vec(),
        None => key_identifier(issuer)?.to_vec(),
    };
    let make = |nid, der: Vec<u8>| Ok(Extension::new(&*object_from_nid(nid)?, false, &der)?.into_inner());
    [
        make(Nid::SUBJECT_KEY_IDENTIFIER, element(OCTET_STRING, &[&key_identifier(subject)?])?),
        make(Nid::AUTHORITY_KEY_IDENTIFIER, element(SEQUENCE, &[&element(KEY_IDENTIFIER, &[&authority])?])?),
    ]
    .into_iter()
    .collect()
}

pub fn usages(role: Role, key: &Key) -> Result<Vec<X509Extension>> {
    let (mut constraints, mut usage) = (BasicConstraints::new(), KeyUsage::new());
    match (role, key.family(), key.algorithm().to_bytes()) {
        (Role::Authority, ..) => {
            constraints.ca();
            usage.digital_signature().key_cert_sign().crl_sign()
        }
        (_, Family::Rsa, _) => usage.digital_signature().key_encipherment(),
        (_, Family::Dh, _) | (.., b"X25519" | b"X448") => usage.key_agreement(),
        (.., algorithm) if algorithm.starts_with(b"ML-KEM") => usage.key_encipherment(),
        _ => usage.digital_signature(),
    };
    let mut extensions = vec![constraints.critical().build()?, usage.critical().build()?];
    if role == Role::Host {
        extensions.push(ExtendedKeyUsage::new().server_auth().client_auth().build()?);
    }
    Ok(extensions)
}
