//! Notices the remains of certificates and CRLs outside any block. They are not read, since someone
//! may have broken one on purpose, but a bundle that has them must not pass for whole.

use memchr::memmem;

use super::der::{self, CONTEXT_0, INTEGER, OCTET_STRING, OID, SEQUENCE, UTC_TIME, UTF8_STRING};
use super::text::{is_comment, looks_encoded};
use super::{Kind, package, shape, split_while, wrapping};
use crate::logic::codec::base64;

/// What is wrong with the first such remains in `text`.
pub fn find(text: &[u8]) -> Option<&'static str> {
    if text.trim_ascii().is_empty() {
        return None;
    }
    if has_date(text) || memchr::memchr_iter(SEQUENCE, text).any(|start| starts_der(&text[start..])) {
        return Some("is damaged, or is DER that follows other bytes");
    }
    let (mut follows_base64, mut is_begun) = (false, false);
    for line in text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty()) {
        if is_comment(line) && !line.starts_with(b"---") {
            continue;
        }
        if has_base64(line) || follows_base64 && is_marker(line, b"END") {
            return Some("lacks a proper BEGIN line");
        }
        is_begun = is_marker(line, b"BEGIN") || is_begun && !line.contains(&b' ') && !line.starts_with(b"---");
        follows_base64 |=
            looks_encoded(line) || line.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte));
        if is_begun && line.starts_with(b"M") {
            break;
        }
    }
    let last = text.trim_ascii_end().rsplit(|byte| b"\r\n".contains(byte)).next().unwrap_or_default().trim_ascii();
    let is_cut_marker = last.starts_with(b"-----B") && b"-----BEGIN CERTIFICATE-----".starts_with(last);
    if is_begun || is_cut_marker {
        return Some("is truncated");
    }
    wrapping::hides(text, has_base64).then_some("is URL-encoded or in base64 once more, unlike the rest")
}

/// Whether `der`, which has the outline of `kind`, is a certificate or CRL that damage gave that outline.
pub fn is_disguised(kind: Kind, der: &[u8]) -> bool {
    matches!(kind, Kind::OcspRequest | Kind::TimestampResponse | Kind::PublicKey | Kind::EncryptedPrivateKey)
        && has_date(der)
}

/// Certificates and CRLs have one; text and keys do not.
fn has_date(bytes: &[u8]) -> bool {
    memmem::find_iter(bytes, &[UTC_TIME, 13]).any(|start| {
        matches!(bytes.get(start + 2..start + 15), Some([digits @ .., b'Z']) if digits.iter().all(u8::is_ascii_digit))
    })
}

/// Whether `der` opens as a certificate or a CRL does: with a version, a serial number or an algorithm.
fn starts_signed(der: &[u8]) -> bool {
    matches!(
        der::inside_sequence(der).and_then(der::inside_sequence),
        Some([CONTEXT_0, 3, INTEGER, 1, ..] | [INTEGER, 1..=21, ..] | [SEQUENCE, _, OID, ..])
    )
}

/// Whether `der`, which follows a certificate, opens as its trust settings would.
pub fn starts_trust_settings(der: &[u8]) -> bool {
    matches!(der, [SEQUENCE, ..0x80, SEQUENCE | CONTEXT_0, _, OID, ..] | [SEQUENCE, _, UTF8_STRING | OCTET_STRING, ..])
        && shape::identify(der::outermost(der)).is_none()
}

fn starts_der(bytes: &[u8]) -> bool {
    der::starts_long_sequence(bytes) && (starts_signed(bytes) || package::starts_one(bytes))
}

fn has_base64(text: &[u8]) -> bool {
    memmem::find_iter(text, b"MI").any(|start| starts_base64(&text[start..]))
}

fn starts_base64(text: &[u8]) -> bool {
    let mut der = Vec::new();
    text.get(..20).is_some_and(|start| base64::decode(start, &mut der).is_ok()) && starts_der(&der)
}

/// Whether `line` is the marker of a certificate, a CRL or a .p7b, whatever became of its dashes.
fn is_marker(line: &[u8], word: &[u8]) -> bool {
    let label = split_while(line, |byte| !byte.is_ascii_alphanumeric()).1.strip_prefix(word);
    line.starts_with(b"-")
        && matches!(label.and_then(Kind::from_label), Some(Kind::Certificate | Kind::Crl | Kind::Message))
}
