//! Tells a shared secret from a key, a certificate or the remains of one. Random bytes must pass for a
//! secret, so every sign that counts here is one that they show less than once in ten million times.

use super::der::{INTEGER, OID, SEQUENCE};
use super::{Contents, Entry, Kind, Secret, shape};
use crate::error::Result;
use crate::logic::codec::stream::Codec;
use crate::logic::codec::{base64, hex, percent};
use crate::sys::memory;

/// What survives most damage: the starts of the OIDs of PKCS, X9.62, DSA and Edwards keys, and the words of
/// the forms that are text. Words that people put in a secret, such as `KeyValue`, are too little.
const TRACES: &[&[u8]] = &[
    b"\x2a\x86\x48\x86\xf7\x0d\x01",
    b"\x06\x07\x2a\x86\x48\xce",
    b"\x30\x05\x06\x03\x2b\x65",
    b"--BEGIN",
    b"PUBLIC KEY",
    b"PRIVATE KEY-",
    b"\"kty\"",
    b"\"kty\\",
    b"'kty'",
    b"\"keys\"",
    b"SAKeyValue",
    b"ECKeyValue",
    b"<Modulus",
    b"ssh-rsa",
    b"ssh-dss",
    b"ssh-ed25519",
    b"ecdsa-sha2-",
    b"openssh-key-v1",
    b"\x00\x00RSA1",
    b"\x00\x00RSA2",
];

/// Each may be wrapped in the next, as PEM is in base64.
const MOST_ENCODINGS: u8 = 3;

/// Whether `input` is anything that the reader knows, whole or not.
pub fn is_recognised(input: &[u8]) -> Result<bool> {
    Ok(Contents::of(input)?.0.iter().any(is_telling) || has_traces(input, MOST_ENCODINGS)?)
}

fn is_telling(entry: &Entry) -> bool {
    match entry {
        // Two or three bytes are enough to give these outlines, and none of them holds a key.
        Entry::Sound(block) => match block.kind {
            Kind::EcParameters => block.der.first() != Some(&OID),
            Kind::OcspRequest | Kind::OcspResponse | Kind::TimestampResponse => block.der.len() > 130,
            _ => true,
        },
        Entry::Damaged { kind: None, fault: "is empty" | "is truncated" } => false,
        _ => true,
    }
}

fn has_traces(bytes: &[u8], encodings: u8) -> Result<bool> {
    // PKCS#1 and SEC 1 keys open with numbers, and name no algorithm.
    let opens_as_key = shape::by_signature(bytes).is_some()
        || matches!(
            bytes,
            [SEQUENCE, 0x82, _, _, INTEGER, 1 | 0x81 | 0x82, ..]
                | [SEQUENCE, 0x81, _, INTEGER, 1 | 0x81, ..]
                | [SEQUENCE, _, INTEGER, 1, 1, 4, ..]
        );
    // Without its NULs, UTF-16 or UTF-32 reads as ASCII.
    let narrow = kept(bytes, |byte| (byte != 0).then_some(byte))?;
    if opens_as_key || shows_trace(bytes) || narrow.len() < bytes.len() && shows_trace(&narrow) {
        return Ok(true);
    }
    if encodings == 0 {
        return Ok(false);
    }
    if bytes.contains(&b'%') {
        let mut decoded = Secret::default();
        // What comes before a bad escape counts too.
        let _ = percent::Decoder::default().update(bytes, &mut decoded);
        if has_traces(&decoded, encodings - 1)? {
            return Ok(true);
        }
    }
    let digits = kept(bytes, |byte| match byte {
        b'-' => Some(b'+'),
        b'_' => Some(b'/'),
        _ => (byte.is_ascii_alphanumeric() || b"+/".contains(&byte)).then_some(byte),
    })?;
    let whole_groups = &digits[..digits.len() / 4 * 4];
    for decode in [base64::decode, hex::decode] {
        let mut decoded = Secret::default();
        if decode(whole_groups, &mut decoded).is_ok() && !decoded.is_empty() && has_traces(&decoded, encodings - 1)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// One pass, since a secret is looked at for every token.
fn shows_trace(bytes: &[u8]) -> bool {
    const OPENS_TRACE: [bool; 256] = {
        let (mut table, mut index) = ([false; 256], 0);
        while index < TRACES.len() {
            table[TRACES[index][0] as usize] = true;
            index += 1;
        }
        table
    };
    let mut starts = (0..bytes.len()).filter(|&start| OPENS_TRACE[usize::from(bytes[start])]);
    starts.any(|start| TRACES.iter().any(|trace| trace[0] == bytes[start] && bytes[start..].starts_with(trace)))
}

fn kept(bytes: &[u8], keep: impl Fn(u8) -> Option<u8>) -> Result<Secret> {
    let mut kept = Secret::new(memory::with_capacity(bytes.len())?);
    kept.extend(bytes.iter().copied().filter_map(keep));
    Ok(kept)
}
