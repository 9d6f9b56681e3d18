//! Published values and properties of the streaming codecs.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::base64::{self, DecodeOptions, EncodeOptions, Lines};
use super::stream::Codec;
use super::{checksum, hex, percent, quoted_printable};
use crate::sys::digest::{Digest, Hasher};

type Outcome = Result<Vec<u8>, String>;

fn in_pieces(mut codec: impl Codec, mut input: &[u8], sizes: &[usize]) -> Outcome {
    let (mut all, mut sizes) = (Vec::new(), sizes.iter().cycle());
    while !input.is_empty() {
        let (piece, rest) = input.split_at(input.len().min(*sizes.next().unwrap()));
        let mut output = Vec::new();
        codec.update(piece, &mut output).map_err(|error| error.to_string())?;
        all.append(&mut output);
        input = rest;
    }
    codec.finish(&mut all).map_err(|error| error.to_string())?;
    Ok(all)
}

/// The one-shot outcome, checked against that of single bytes and that of pieces of `sizes`.
fn run<C: Codec>(new: impl Fn() -> C, input: &[u8], sizes: &[usize]) -> Outcome {
    let whole = in_pieces(new(), input, &[usize::MAX]);
    assert_eq!(in_pieces(new(), input, &[1]), whole);
    assert_eq!(in_pieces(new(), input, &[sizes, &[2]].concat()), whole);
    whole
}

#[track_caller]
fn gives<C: Codec>(new: impl Fn() -> C, input: impl AsRef<[u8]>, expected: impl AsRef<[u8]>) {
    assert_eq!(run(new, input.as_ref(), &[]).unwrap(), expected.as_ref());
}

#[track_caller]
fn refuses<C: Codec>(new: impl Fn() -> C, input: &str, message: &str) {
    assert_eq!(run(new, input.as_bytes(), &[]).unwrap_err(), message);
}

fn base64_decoder([allow_whitespace, allow_invalid, allow_missing_padding, url_safe]: [bool; 4]) -> base64::Decoder {
    base64::Decoder::new(DecodeOptions { allow_whitespace, allow_invalid, allow_missing_padding, url_safe })
}

fn qp_encoder() -> quoted_printable::Encoder {
    quoted_printable::Encoder::new(b"\r\n".to_vec())
}

#[test]
fn rfc_4648_values() {
    for (length, text) in ["", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"].into_iter().enumerate() {
        let (bytes, digits) = (&"foobar"[..length], &"666F6F626172"[..2 * length]);
        gives(|| base64::Encoder::new(EncodeOptions { padding: true, url_safe: false, lines: None }), bytes, text);
        gives(|| base64_decoder([false; 4]), text, bytes);
        gives(|| hex::Encoder::new(true), bytes, digits);
        gives(hex::Decoder::default, digits, bytes);
    }
}

#[test]
fn rfc_3986_and_2045_values() {
    gives(|| percent::Encoder::new(None).unwrap(), "AÀア-._~ /", "A%C3%80%E3%82%A2-._~%20%2F");
    gives(|| percent::Encoder::new(Some(b"/")).unwrap(), "a/", "%61/");
    gives(percent::Decoder::default, "a%41b+%c3%80", "aAb+À");
    gives(qp_encoder, "=\x0c \n\t", "=3D=0C=20\r\n=09=\r\n");
    gives(
        quoted_printable::Decoder::default,
        "Now's the time =\r\nfor all folk to come=\r\n to the aid of their country.",
        "Now's the time for all folk to come to the aid of their country.",
    );
}

#[test]
fn checksums() {
    gives(checksum::Adler32::default, "Wikipedia", 0x11E6_0398_u32.to_be_bytes());
    let md5 = || Hasher::new(Digest::named(c"md5").unwrap()).unwrap();
    gives(md5, "abc", 0x900150983cd24fb0d6963f7d28e17f72_u128.to_be_bytes());
}

#[test]
fn refusals_name_the_cause() {
    let strict = || base64_decoder([false; 4]);
    refuses(strict, "Zm9v\n", "invalid character in input");
    for text in ["Z===", "Zg=a", "Zg==Zm9v"] {
        refuses(strict, text, "padding characters should only occur at the end");
    }
    refuses(strict, "Zg=", "padding characters missing at end of input");
    refuses(strict, "Zm9vY", "spare character at end of input");
    for text in ["Zh==", "Zm9=", "Zh", "Zm9"] {
        refuses(|| base64_decoder([true; 4]), text, "spare bits set in last character of input data");
    }
    refuses(hex::Decoder::default, "0g", "unexpected character in input (not hex digit)");
    refuses(hex::Decoder::default, "01 2", "spare character at end of input");
    refuses(percent::Decoder::default, "%4g", "bad percent-encoded byte in input");
    refuses(percent::Decoder::default, "%4", "percent-encoded character incomplete at end of input");
    let safe = |bytes: &[u8]| percent::Encoder::new(Some(bytes)).err().unwrap().to_string();
    assert_eq!(safe(b"a%"), "percent bytes must always be encoded");
    assert_eq!(safe(b"aba"), "byte value listed twice in 'safe_bytes' option");
}

#[test]
fn quoted_printable_edges() {
    let (decoder, line) = (quoted_printable::Decoder::default, "x".repeat(74));
    gives(decoder, "=4Z\0é= \n=a", "=4Z\0é=\n=a");
    gives(decoder, "a=20 \t\rb =\n\r\nc ", "a \nb \nc");
    gives(decoder, " ".repeat(300) + "\n", " ".repeat(256) + "\n");
    gives(qp_encoder, format!("{line} "), format!("{line}=\r\n=20=\r\n"));
    gives(qp_encoder, format!("{line}yz\r"), format!("{line}yz\r\n"));
}

fn sizes() -> impl Strategy<Value = Vec<usize>> {
    vec(prop_oneof![0..12_usize, 0..300_usize], 0..6)
}

/// Some span several of the codecs' blocks.
fn bytes() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![15 => vec(any::<u8>(), 0..300), 1 => vec(any::<u8>(), 6000..14000)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4648), ..ProptestConfig::default() })]

    #[test]
    fn base64_agrees_with_openssl(bytes in bytes(), sizes in sizes(), length in 1..99_usize, padding: bool, url_safe: bool) {
        let mut text = openssl::base64::encode_block(&bytes);
        text.retain(|character| padding || character != '=');
        if url_safe {
            text = text.replace('+', "-").replace('/', "_");
        }
        let expected: Vec<u8> = text.as_bytes().chunks(length).flat_map(|line| [line, b"\r\n"].concat()).collect();
        let lines = || Some(Lines { length, ending: b"\r\n".to_vec() });
        let encoder = || base64::Encoder::new(EncodeOptions { padding, url_safe, lines: lines() });
        prop_assert_eq!(&run(encoder, &bytes, &sizes).unwrap(), &expected);
        prop_assert_eq!(run(|| base64_decoder([true, false, !padding, url_safe]), &expected, &sizes), Ok(bytes));
    }

    #[test]
    fn decoding_undoes_encoding(bytes in bytes(), sizes in sizes(), upper: bool) {
        let text = run(|| hex::Encoder::new(upper), &bytes, &sizes).unwrap();
        let spaced = text.chunks(7).collect::<Vec<_>>().join(if upper { &b'\n' } else { &b'\x0b' });
        prop_assert_eq!(&run(hex::Decoder::default, &spaced, &sizes).unwrap(), &bytes);
        let text = run(|| percent::Encoder::new(None).unwrap(), &bytes, &sizes).unwrap();
        prop_assert_eq!(run(percent::Decoder::default, &text, &sizes), Ok(bytes));
    }

    #[test]
    fn quoted_printable_keeps_text_in_short_lines(text in "([a-c ]{0,90}[ \t=é\r\n]{0,4}){0,6}", sizes in sizes()) {
        let encoded = run(qp_encoder, text.as_bytes(), &sizes).unwrap();
        for line in str::from_utf8(&encoded).unwrap().lines() {
            prop_assert!(line.len() <= 76 && line.is_ascii() && !line.ends_with([' ', '\t']));
        }
        let expected = text.replace("\r\n", "\n").replace('\r', "\n");
        prop_assert_eq!(run(quoted_printable::Decoder::default, &encoded, &sizes), Ok(expected.into_bytes()));
    }

    #[test]
    fn splitting_malformed_input_changes_nothing(
        text in "([A0a4]{0,24}[=% \t\r\n_/é]{0,3}){0,5}", sizes in sizes(), options: [bool; 4],
    ) {
        // `run` compares the outcomes, whether they are results or refusals.
        let _ = run(|| base64_decoder(options), text.as_bytes(), &sizes);
        let _ = run(hex::Decoder::default, text.as_bytes(), &sizes);
        let _ = run(percent::Decoder::default, text.as_bytes(), &sizes);
        prop_assert!(run(quoted_printable::Decoder::default, text.as_bytes(), &sizes).is_ok());
    }
}
