//! Tells what binary data is: an element from the tags of its first fields, anything else from its signature.

use super::der::{
    self, BIT_STRING, CONTEXT_0, CONTEXT_1, CONTEXT_2, ENUMERATED, Element, GENERALIZED_TIME, INTEGER, OCTET_STRING,
    OID, SEQUENCE, UTC_TIME, UTF8_STRING,
};
use super::{Kind, ssh};

/// The tag of a field that is not there.
const END: u8 = 0;

pub fn identify(element: Element) -> Option<Kind> {
    match element.tag {
        SEQUENCE if !could_be_text(element.content) => {}
        OID if !element.content.is_empty() => return Some(Kind::EcParameters),
        _ => return None,
    }
    let fields = element.fields::<7>();
    let [first, second, third, ..] = fields;
    let opening = |field: Element| field.fields::<1>()[0].tag;
    Some(match fields.map(|field| field.tag) {
        [SEQUENCE, SEQUENCE, BIT_STRING, END, ..] => return signed(first),
        [SEQUENCE, BIT_STRING, END, ..] => Kind::PublicKey,
        [SEQUENCE, OCTET_STRING, END, ..] => Kind::EncryptedPrivateKey,
        [SEQUENCE, SEQUENCE | END, END, ..] if opening(first) == INTEGER => Kind::TimestampResponse,
        [SEQUENCE, CONTEXT_0 | END, END, ..] if matches!(opening(first), SEQUENCE | CONTEXT_0 | CONTEXT_1) => {
            Kind::OcspRequest
        }
        [ENUMERATED, CONTEXT_0 | END, END, ..] => Kind::OcspResponse,
        [OID, CONTEXT_0, END, ..] => Kind::Message,
        [INTEGER, SEQUENCE, OCTET_STRING, ..] => Kind::PrivateKey,
        [INTEGER, SEQUENCE, SEQUENCE, OCTET_STRING, INTEGER, ..] => Kind::EcParameters,
        [INTEGER, SEQUENCE, ..] if first.content == [3] && opening(second) == OID => Kind::Pkcs12,
        [INTEGER, SEQUENCE, ..] if first.content == [1] && opening(second) == SEQUENCE => Kind::TimestampRequest,
        [INTEGER, OCTET_STRING, CONTEXT_0 | CONTEXT_1 | END, ..] => Kind::EcPrivateKey,
        [INTEGER, INTEGER, OCTET_STRING, OCTET_STRING, OCTET_STRING, ..] => Kind::Session,
        [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER] => Kind::RsaPrivateKey,
        [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, END] => Kind::DsaPrivateKey,
        [INTEGER, INTEGER, END, ..] => return two_integers(first, second),
        [INTEGER, INTEGER, INTEGER, END, ..] => three_integers(second, third),
        // (y, p, q, g) or (p, g, q, j): p is the largest.
        [INTEGER, INTEGER, INTEGER, INTEGER, END, ..]
            if (first.content.len(), first.content) < (second.content.len(), second.content) =>
        {
            Kind::DsaPublicKey
        }
        [INTEGER, INTEGER, INTEGER, INTEGER | SEQUENCE, SEQUENCE | END, END, _] => Kind::DhxParameters,
        _ => return None,
    })
}

/// The keys that are binary but not DER, by how they open.
pub fn by_signature(input: &[u8]) -> Option<Kind> {
    Some(match input {
        [0x1e, 0xf1, 0xb5, 0xb0, ..] => Kind::PvkKey,
        [6 | 7, 2 | 3, _, _, _, _, _, _, b'R' | b'D', b'S', b'A' | b'S', b'1'..=b'4', ..]
        | [b'R', b'S', b'A', b'1'..=b'3', _, _, 0, 0, ..]
        | [b'E', b'C', b'S' | b'K', b'1'..=b'6', _, 0, 0, 0, ..] => Kind::KeyBlob,
        _ if input.starts_with(b"openssh-key-v1\0") => Kind::SshPrivateKey,
        _ => return ssh::type_of(input).map(|_| Kind::SshPublicKey),
    })
}

/// Steps over the `X509_CERT_AUX` that follows a trusted certificate.
pub fn skip_trust_settings(input: &[u8]) -> &[u8] {
    let Some((settings @ Element { tag: SEQUENCE, .. }, rest)) = der::split(input) else { return input };
    let is_setting = |field: Element| match field.tag {
        SEQUENCE => field.children().all(|purpose| purpose.tag == OID),
        tag => matches!(tag, CONTEXT_0 | CONTEXT_1 | UTF8_STRING | OCTET_STRING),
    };
    if settings.children().all(is_setting) { rest } else { input }
}

/// The digit 0 is also the tag of a sequence, and a line feed that of an enumeration. But whatever is
/// known here has a tag or a length that lies below the white space.
fn could_be_text(content: &[u8]) -> bool {
    content.iter().all(|&byte| byte >= b'\t')
}

fn signed(body: Element) -> Option<Kind> {
    match body.fields::<5>().map(|field| field.tag) {
        [CONTEXT_0, INTEGER, SEQUENCE, ..] | [INTEGER, SEQUENCE, SEQUENCE, SEQUENCE, SEQUENCE] => {
            Some(Kind::Certificate)
        }
        [INTEGER, SEQUENCE, SEQUENCE, CONTEXT_0 | END, END] => Some(Kind::Request),
        [INTEGER, SEQUENCE, SEQUENCE, UTC_TIME | GENERALIZED_TIME, _]
        | [SEQUENCE, SEQUENCE, UTC_TIME | GENERALIZED_TIME, ..] => Some(Kind::Crl),
        [CONTEXT_1 | CONTEXT_2, GENERALIZED_TIME, ..] => Some(Kind::Foreign("the inner part of an OCSP response")),
        _ => None,
    }
}

/// (n, e), (p, g) or (r, s). An exponent is short and odd; a generator is 2, 5 or as long as p.
fn two_integers(first: Element, second: Element) -> Option<Kind> {
    /// The order of P-521, with a sign byte.
    const LONGEST_SCALAR: usize = 67;
    let is_short = second.content.len() <= 8;
    Some(match second.magnitude() {
        _ if first.content.len() < 16 => return None,
        exponent if is_short && exponent % 2 == 1 && exponent != 5 => Kind::RsaPublicKey,
        _ if !is_short && first.content.len() <= LONGEST_SCALAR => Kind::Foreign("a DSA or ECDSA signature"),
        _ => Kind::DhParameters,
    })
}

/// (p, g, private length), (p, q, g) or (p, g, q).
fn three_integers(second: Element, third: Element) -> Kind {
    /// A subgroup order of DSA has 160 to 256 bits.
    const ORDER_BYTES: std::ops::RangeInclusive<usize> = 20..=33;
    match third.content.len() {
        ..=4 => Kind::DhParameters,
        _ if ORDER_BYTES.contains(&second.content.len()) => Kind::DsaParameters,
        _ => Kind::DhxParameters,
    }
}
