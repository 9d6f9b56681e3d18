//! What must hold for any input, one module for each fuzz target.

pub mod codecs;
pub mod compression;
pub mod jose;
pub mod jwk;
pub mod password;
pub mod reader;
pub mod splitter;

use crate::error::Result;

/// What one of the one-shot codecs appends.
fn converted(codec: fn(&[u8], &mut Vec<u8>) -> Result<()>, input: &[u8]) -> Option<Vec<u8>> {
    let mut output = b"kept".to_vec();
    let outcome = codec(input, &mut output);
    let added = output.strip_prefix(b"kept").expect("earlier output stays");
    assert!(outcome.is_ok() || added.is_empty(), "a failure adds nothing");
    outcome.ok().map(|()| added.to_vec())
}

/// As Windows saves "Unicode".
fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}
