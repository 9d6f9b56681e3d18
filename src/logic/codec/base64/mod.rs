//! Base64 and base64url (RFC 4648). Each function appends to a buffer that the caller owns, so the
//! caller can reuse or wipe it. After a failure the buffer has its old length.

mod decoder;
mod encoder;

pub use decoder::{DecodeOptions, Decoder};
pub use encoder::{EncodeOptions, Encoder, Lines};

use base64_simd::{Base64, STANDARD, URL_SAFE, URL_SAFE_NO_PAD};

use crate::error::{Error, Result};
use crate::sys::memory;

/// The characters in one line of PEM.
const LINE_LENGTH: usize = 64;

pub fn encode(bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
    encode_as(&STANDARD, bytes, output)
}

/// Without padding, as JOSE writes it.
pub fn encode_url(bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
    encode_as(&URL_SAFE_NO_PAD, bytes, output)
}

/// Lines of 64 characters, each ended by a line feed.
pub fn encode_lines(bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let characters = STANDARD.encoded_length(bytes.len());
    let (start, lines) = (output.len(), characters.div_ceil(LINE_LENGTH));
    memory::reserve(output, characters + lines)?;
    // One line is too short for SIMD. Encode them all behind a gap, then move each forward: its line
    // feed takes one byte of the gap.
    output.resize(start + lines, 0);
    STANDARD.encode_append(bytes, output);
    let mut rest = &mut output[start..];
    for gap in (1..=lines).rev() {
        let length = LINE_LENGTH.min(rest.len() - gap);
        rest.copy_within(gap..gap + length, 0);
        rest[length] = b'\n';
        rest = &mut rest[length + 1..];
    }
    Ok(())
}

pub fn pem(label: &str, der: &[u8]) -> Result<Vec<u8>> {
    let mut pem = format!("-----BEGIN {label}-----\n").into_bytes();
    encode_lines(der, &mut pem)?;
    memory::append(&mut pem, format!("-----END {label}-----\n").as_bytes())?;
    Ok(pem)
}

/// White space is skipped, and padding is optional.
pub fn decode(text: &[u8], output: &mut Vec<u8>) -> Result<()> {
    memory::reserve(output, text.len())?;
    if STANDARD.decode_append(text, output).is_ok() {
        return Ok(());
    }
    // The forgiving decoder drops white space byte by byte; whole lines are much quicker to copy.
    let start = output.len();
    super::groups::join_lines(text, output)?;
    let length = base64_simd::forgiving_decode_inplace(&mut output[start..]).map(|bytes| bytes.len());
    output.truncate(start + length.as_ref().unwrap_or(&0));
    length.map(drop).map_err(|_| refusal("base64", text, |byte| b"+/".contains(&byte) || byte.is_ascii_whitespace()))
}

/// Padding is optional. Nothing else is forgiven, so that a token cannot be respelled.
pub fn decode_url(text: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let alphabet = if text.ends_with(b"=") { &URL_SAFE } else { &URL_SAFE_NO_PAD };
    memory::reserve(output, text.len())?;
    alphabet.decode_append(text, output).map_err(|_| refusal("base64url", text, |byte| b"-_".contains(&byte)))
}

fn encode_as(alphabet: &Base64, bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
    memory::reserve(output, alphabet.encoded_length(bytes.len()))?;
    alphabet.encode_append(bytes, output);
    Ok(())
}

#[cold]
fn refusal(encoding: &str, text: &[u8], also_allowed: impl Fn(u8) -> bool) -> Error {
    super::stray_byte(encoding, text, |byte| byte.is_ascii_alphanumeric() || byte == b'=' || also_allowed(byte))
        .unwrap_or_else(|| Error::failure(format!("invalid {encoding}: wrong length or padding")))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn run(codec: fn(&[u8], &mut Vec<u8>) -> Result<()>, input: &[u8]) -> Option<Vec<u8>> {
        let mut output = b"kept".to_vec();
        let result = codec(input, &mut output);
        let added = output.split_off(4);
        assert_eq!(output, b"kept");
        assert!(result.is_ok() || added.is_empty());
        result.ok().map(|()| added)
    }

    proptest! {
        #[test]
        fn agrees_with_openssl(bytes: Vec<u8>) {
            let expected = openssl::base64::encode_block(&bytes);
            prop_assert_eq!(run(encode, &bytes).unwrap(), expected.as_bytes());
            prop_assert_eq!(&run(decode, expected.as_bytes()).unwrap(), &bytes);
            let lines: Vec<u8> = expected.as_bytes().chunks(64).flat_map(|line| [line, b"\n"].concat()).collect();
            prop_assert_eq!(&run(encode_lines, &bytes).unwrap(), &lines);
            prop_assert_eq!(&run(decode, &lines).unwrap(), &bytes);
            let url = expected.replace('+', "-").replace('/', "_");
            prop_assert_eq!(run(encode_url, &bytes).unwrap(), url.trim_end_matches('=').as_bytes());
            prop_assert_eq!(run(decode_url, url.as_bytes()).unwrap(), bytes);
        }

        #[test]
        fn refuses_junk_anywhere(text in "[A-Za-z0-9]{0,99}[!*.\\x00é][A-Za-z0-9]{0,99}") {
            prop_assert_eq!(run(decode, text.as_bytes()), None);
            prop_assert_eq!(run(decode_url, text.as_bytes()), None);
        }
    }
}
