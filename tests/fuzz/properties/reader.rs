//! An input is a file that is passed as a key, a certificate or a message.

use openssl::x509::{X509, X509Crl, X509Req};

use super::{converted, utf16};
use crate::logic::cms::mail;
use crate::logic::cms::outline::Outline;
use crate::logic::codec::base64;
use crate::logic::pkey::forms;
use crate::logic::reader::{self, Block, Kind, der};

/// Timestamps have no label of their own, so their structure must name them.
const LABELS: [(Kind, &str); 22] = [
    (Kind::PrivateKey, "PRIVATE KEY"),
    (Kind::EncryptedPrivateKey, "ENCRYPTED PRIVATE KEY"),
    (Kind::RsaPrivateKey, "RSA PRIVATE KEY"),
    (Kind::DsaPrivateKey, "DSA PRIVATE KEY"),
    (Kind::EcPrivateKey, "EC PRIVATE KEY"),
    (Kind::PublicKey, "PUBLIC KEY"),
    (Kind::RsaPublicKey, "RSA PUBLIC KEY"),
    (Kind::DsaPublicKey, "DSA PUBLIC KEY"),
    (Kind::DhParameters, "DH PARAMETERS"),
    (Kind::DhxParameters, "X9.42 DH PARAMETERS"),
    (Kind::DsaParameters, "DSA PARAMETERS"),
    (Kind::EcParameters, "EC PARAMETERS"),
    (Kind::Certificate, "CERTIFICATE"),
    (Kind::Request, "CERTIFICATE REQUEST"),
    (Kind::Crl, "X509 CRL"),
    (Kind::Message, "CMS"),
    (Kind::Pkcs12, "PKCS12"),
    (Kind::TimestampRequest, "UNKNOWN"),
    (Kind::TimestampResponse, "UNKNOWN"),
    (Kind::OcspRequest, "OCSP REQUEST"),
    (Kind::OcspResponse, "OCSP RESPONSE"),
    (Kind::Session, "SSL SESSION PARAMETERS"),
];

type Found = Vec<(Kind, Vec<u8>)>;

pub fn check(input: &[u8]) {
    let kinds = LABELS.map(|(kind, _)| kind);
    if let Ok(blocks) = reader::all(input, &kinds) {
        assert!(blocks.iter().map(|block| block.der.len()).sum::<usize>() <= input.len());
        assert_eq!(summary(&reader::first(input, &kinds).unwrap()), summary(&blocks[0]));
        blocks.iter().filter(|block| block.encryption.is_none()).for_each(survives_rewriting);
    }
    if input.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r')) {
        check_text(str::from_utf8(input).unwrap());
    }
    agrees_with_openssl(input);
    check_mail(input);
    let outline = Outline::of(input);
    assert!(outline.signers.is_empty() || outline.recipients.is_empty());
    other_forms_give_working_keys(input);
}

/// Without a passphrase, since bcrypt is slow on purpose.
fn other_forms_give_working_keys(input: &[u8]) {
    let Ok(block) = reader::first(input, &[forms::PRIVATE, forms::OTHERS].concat()) else { return };
    let no_passphrase = || Err(crate::error::Error::failure("no passphrase"));
    if let Ok(key) = forms::read(block.kind, &block.der, no_passphrase) {
        assert!(key.is_private() || !forms::PRIVATE.contains(&block.kind));
        assert!(reader::first(&key.public_key_to_der().unwrap(), &[Kind::PublicKey]).is_ok());
    }
}

/// A binary part is a piece of the input, and the flag changes nothing but the part.
fn check_mail(input: &[u8]) {
    let [text, binary] = [false, true].map(|is_binary| mail::open(input, is_binary).ok().flatten());
    assert_eq!(text.as_ref().map(|mail| &mail.message), binary.as_ref().map(|mail| &mail.message));
    let Some(binary) = binary else { return };
    assert!(binary.message.len() <= input.len());
    assert!(binary.part.is_none_or(|part| memchr::memmem::find(input, &part).is_some()));
}

fn survives_rewriting(block: &Block) {
    let (element, rest) = der::split(&block.der).expect("a block holds an element");
    let label = match block.kind {
        // Only this label keeps what follows a certificate.
        Kind::Certificate if !rest.is_empty() => "TRUSTED CERTIFICATE",
        kind => LABELS.iter().find(|(known, _)| *known == kind).unwrap().1,
    };
    assert_eq!(found(&base64::pem(label, &block.der).unwrap()), Some(vec![summary(block)]));

    if let Some(kind) = reader::identify(element).filter(|kind| !matches!(kind, Kind::Foreign(_))) {
        let bare = &block.der[..block.der.len() - rest.len()];
        for form in [bare, &converted(base64::encode_lines, bare).unwrap()] {
            assert_eq!(found(form), Some(vec![(kind, bare.to_vec())]));
        }
    }
}

fn check_text(text: &str) {
    let expected = found(text.as_bytes());
    assert_eq!(found(&utf16(text)), expected, "in UTF-16");
    assert_eq!(found(format!("\u{feff}{text}").as_bytes()), expected, "after a byte-order mark");

    if !text.contains("-----") {
        let curve = b"\x06\x05\x2b\x81\x04\x00\x22";
        let (note, pem) = (text.as_bytes(), base64::pem("EC PARAMETERS", curve).unwrap());
        let file = [note, b"\n", &pem, note].concat();
        // A note may hide a certificate, which fails a caller who wants every block.
        assert_eq!(*reader::first(&file, &[Kind::EcParameters]).unwrap().der, curve.to_vec(), "amid notes");
    }
}

/// What OpenSSL writes after reading the input is known by its structure.
fn agrees_with_openssl(input: &[u8]) {
    let Some((element, _)) = der::split(input) else { return };
    let written = match element.fields::<3>().map(|field| field.tag) {
        [der::SEQUENCE, der::SEQUENCE, der::BIT_STRING] => [
            (Kind::Certificate, X509::from_der(input).and_then(|it| it.to_der())),
            (Kind::Request, X509Req::from_der(input).and_then(|it| it.to_der())),
            (Kind::Crl, X509Crl::from_der(input).and_then(|it| it.to_der())),
        ],
        _ => return,
    };
    for (kind, der) in written {
        if let Ok(der) = der {
            assert_eq!(found(&der), Some(vec![(kind, der)]));
        }
    }
}

fn found(input: &[u8]) -> Option<Found> {
    Some(reader::all(input, &LABELS.map(|(kind, _)| kind)).ok()?.iter().map(summary).collect())
}

fn summary(block: &Block) -> (Kind, Vec<u8>) {
    (block.kind, block.der.to_vec())
}
