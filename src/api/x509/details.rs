//! The fields that `details` has in common on certificates, requests and CRLs.

use openssl::asn1::Asn1IntegerRef;
use openssl::nid::Nid;
use openssl::pkey::PKey;
use openssl::x509::X509AlgorithmRef;

use super::tables::KEY_USAGES;
use crate::api::pkey::read::read_key_info;
use crate::bind::{Data, Record};
use crate::error::{Explain, Result};
use crate::logic::codec::{base64, hex};
use crate::logic::reader::der::{self, OID};
use crate::logic::x509::facts::Facts;
use crate::logic::x509::pin;
use crate::sys::asn1::{object_from_der, object_to_text};
use crate::sys::digest::Digest;
use crate::sys::pkey::{Family, Key};

/// Those of a certificate.
const MOST_FIELDS: usize = 23;

/// Upper case, with a minus if it is negative.
pub fn serial_text(serial: &Asn1IntegerRef) -> Result<String> {
    Ok(serial.to_bn()?.to_hex_str()?.to_string())
}

/// The fields of anything that is signed and encoded as `der`.
pub(super) fn signed(der: &[u8], algorithm: &X509AlgorithmRef, facts: &Facts) -> Result<Record<'static>> {
    Ok(Record::with_capacity(MOST_FIELDS)
        .with("sha256", in_hex(&Digest::named(c"sha256")?.hash(der)?)?)
        .with("signature_algorithm", object_to_text(algorithm.object(), false)?)
        .with("authority_key_id", facts.authority_key_id()?.as_deref().map(in_hex).transpose()?)
        .with("issuer_urls", Data::list(facts.access_urls(Nid::AD_CA_ISSUERS)?)))
}

/// Adds what a certificate or a request says of its holder, whose SubjectPublicKeyInfo is `key_info`.
/// `held` is the key that it has in memory.
pub(super) fn with_holder(
    fields: Record<'static>,
    key_info: &[u8],
    held: Option<Key>,
    facts: &Facts,
) -> Result<Record<'static>> {
    let (names, (authority, path_length), mut pin) = (facts.alt_names()?, facts.constraints()?, Vec::new());
    base64::encode(&pin::of_key_info(key_info)?, &mut pin)?;
    Ok(fields
        .with("key", key(key_info, held).context("the key is damaged")?)
        .with("pin", pin)
        .with("dns", Data::list(names.dns))
        .with("ip", Data::list(names.ip))
        .with("email", Data::list(names.email))
        .with("uri", Data::list(names.uri))
        .with("ca", authority)
        .with("path_length", path_length)
        .with("key_usage", Data::list(facts.key_usage()?.into_iter().map(|bit| KEY_USAGES[bit].1)))
        .with("extended_key_usage", Data::list(facts.extended_key_usage()?))
        .with("policies", Data::list(facts.policies()?))
        .with("ocsp_urls", Data::list(facts.access_urls(Nid::AD_OCSP)?))
        .with("crl_urls", Data::list(facts.crl_urls()?))
        .with("subject_key_id", facts.subject_key_id()?.as_deref().map(in_hex).transpose()?))
}

/// A key that this OpenSSL cannot read still has the OID of its algorithm.
fn key(key_info: &[u8], held: Option<Key>) -> Result<Record<'static>> {
    // A key that a program put there may go by another name than its encoding does, as one on SM2's curve can.
    let read = held.filter(|key| key.algorithm() == c"RSA").map_or_else(|| read_key_info(key_info), Ok);
    // OpenSSL's own call is far slower, but also reads what is unfit for use, such as the point at infinity.
    let Ok(key) = read.or_else(|_| PKey::public_key_from_der(key_info).map(Key::from)) else {
        let [algorithm] = der::outermost(key_info).fields();
        let [id] = algorithm.fields();
        let id = object_from_der(&der::element(OID, &[id.content])?)?;
        return Ok(Record::new().with("type", object_to_text(&id, true)?));
    };
    let curve = matches!(key.family(), Family::Ec | Family::Sm2).then(|| key.curve_nid());
    Ok(Record::new()
        .with("type", key.algorithm().to_bytes().to_vec())
        .with("bits", Some(key.bits()).filter(|&bits| bits > 0))
        .with("curve", curve.filter(|&curve| curve != Nid::UNDEF).map(|curve| curve.short_name()).transpose()?))
}

pub fn in_hex(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut digits = Vec::new();
    hex::encode(bytes, &mut digits).map(|()| digits)
}
