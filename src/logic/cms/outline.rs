//! Where a message says who signed it and who can open it. OpenSSL has no getters for much of this, so
//! it is read from the DER of a message that OpenSSL has parsed. Whatever is missing is an absent element.

use super::structure::{self, SET};
use crate::logic::reader::der::{self, CONTEXT_0, CONTEXT_1, CONTEXT_2, Element, SEQUENCE};

/// 1.2.840.113549.1.9.5
const SIGNING_TIME: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x05";
/// 1.2.840.113549.1, which the arcs of the content types follow.
const PKCS: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01";

#[derive(Default)]
pub struct Outline<'a> {
    /// `None` for a type that RFC 5652, 3274 and 5083 do not have.
    pub kind: Option<&'static str>,
    /// This and the algorithms are object identifiers.
    pub content_type: Element<'a>,
    pub cipher: Element<'a>,
    pub signers: Vec<Signer<'a>>,
    pub recipients: Vec<Recipient<'a>>,
    /// Only those in X.509.
    pub certificates: Vec<Element<'a>>,
}

/// An issuer and a serial number, or the identifier of a key.
#[derive(Default)]
pub struct Identifier<'a> {
    pub issuer_and_serial: Option<[Element<'a>; 2]>,
    pub key_id: Option<&'a [u8]>,
}

pub struct Signer<'a> {
    pub identifier: Identifier<'a>,
    pub digest: Element<'a>,
    pub algorithm: Element<'a>,
    /// Only from the signed attributes.
    pub time: Option<Element<'a>>,
}

pub struct Recipient<'a> {
    pub kind: &'static str,
    pub identifier: Identifier<'a>,
    pub algorithm: Element<'a>,
}

impl<'a> Outline<'a> {
    pub fn of(message: &'a [u8]) -> Self {
        let (outer_type, body) = (first(der::outermost(message)), structure::body(message));
        // Each with which of its sequences holds the content.
        let (kind, position) = match outer_type.content.strip_prefix(PKCS).unwrap_or_default() {
            [7, 1] => return Self { kind: Some("data"), content_type: outer_type, ..Self::default() },
            [7, 2] => ("signed", 0),
            [7, 3] => ("enveloped", 0),
            [7, 5] => ("digested", 1),
            [7, 6] => ("encrypted", 0),
            [9, 16, 1, 2] => ("authenticated", 1),
            [9, 16, 1, 9] => ("compressed", 1),
            [9, 16, 1, 23] => ("auth_enveloped", 0),
            _ => return Self { content_type: outer_type, ..Self::default() },
        };
        let [content_type, cipher] = tagged(body, SEQUENCE).nth(position).unwrap_or_default().fields();
        let cipher = if cipher.tag == SEQUENCE { first(cipher) } else { Element::default() };
        let people = tagged(body, SET).last().unwrap_or_default().children();
        let mut outline = Self { kind: Some(kind), content_type, cipher, ..Self::default() };
        // In an envelope the same tag marks the originator, whose certificates lie one level down.
        let mut certificates = tagged(body, CONTEXT_0).next().unwrap_or_default();
        if kind == "signed" {
            outline.signers = people.map(signer).collect();
        } else {
            outline.recipients = people.flat_map(recipients).collect();
            certificates = tagged(certificates, CONTEXT_0).next().unwrap_or_default();
        }
        outline.certificates = tagged(certificates, SEQUENCE).collect();
        outline
    }
}

fn signer(info: Element<'_>) -> Signer<'_> {
    let [_version, name, digest, fourth, fifth] = info.fields();
    let (attributes, algorithm) = if fourth.tag == CONTEXT_0 { (fourth, fifth) } else { (Element::default(), fourth) };
    let time = attributes.children().map(Element::fields).find(|[kind, _]| kind.content == SIGNING_TIME);
    let time = time.map(|[_, values]| first(values));
    Signer { identifier: identifier(name), digest: first(digest), algorithm: first(algorithm), time }
}

/// One key agreement may serve several.
fn recipients(info: Element<'_>) -> Vec<Recipient<'_>> {
    const PASSWORD: u8 = 0xa3;
    let one = |kind, identifier, algorithm| Recipient { kind, identifier, algorithm: first(algorithm) };
    let [_version, name, algorithm] = info.fields();
    let sequence = |index| tagged(info, SEQUENCE).nth(index).unwrap_or_default();
    vec![match info.tag {
        SEQUENCE => one("key_transport", identifier(name), algorithm),
        CONTEXT_1 => {
            return sequence(1)
                .children()
                .map(|key| one("key_agreement", identifier(first(key)), sequence(0)))
                .collect();
        }
        CONTEXT_2 => {
            one("shared_key", Identifier { issuer_and_serial: None, key_id: Some(first(name).content) }, algorithm)
        }
        PASSWORD => one("password", Identifier::default(), sequence(0)),
        _ => one("other", Identifier::default(), info),
    }]
}

fn identifier(name: Element<'_>) -> Identifier<'_> {
    match name.tag {
        SEQUENCE => Identifier { issuer_and_serial: Some(name.fields()), key_id: None },
        CONTEXT_0 => Identifier { issuer_and_serial: None, key_id: Some(first(name).content) },
        _ => Identifier { issuer_and_serial: None, key_id: Some(name.content) },
    }
}

fn first(parent: Element<'_>) -> Element<'_> {
    parent.fields::<1>()[0]
}

fn tagged(parent: Element<'_>, tag: u8) -> impl Iterator<Item = Element<'_>> {
    parent.children().filter(move |child| child.tag == tag)
}
