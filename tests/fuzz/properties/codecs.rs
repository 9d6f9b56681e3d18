//! An input is five bytes of choices, then data.

use super::converted;
use crate::error::Result;
use crate::logic::codec::base64::{self, DecodeOptions, EncodeOptions, Lines};
use crate::logic::codec::stream::Codec;
use crate::logic::codec::{hex, percent, quoted_printable};

pub fn check(input: &[u8]) {
    /// Longer than any codec's block.
    const LONG: usize = 9000;
    let &[codec, options, line_length, first, second, ref data @ ..] = input else { return };
    let data = if options == u8::MAX { &data.repeat(LONG.div_ceil(data.len().max(1))) } else { data };
    let case = Case { data, options, sizes: [first.into(), usize::from(second) + 1] };
    match codec % 6 {
        0 => case.base64_encoding(line_length.into()),
        1 => case.base64_decoding(),
        2 => case.base64_at_once(),
        3 => case.hex(),
        4 => case.percent(),
        _ => case.quoted_printable(),
    }
}

struct Case<'a> {
    data: &'a [u8],
    options: u8,
    sizes: [usize; 2],
}

impl Case<'_> {
    fn base64_encoding(&self, length: usize) {
        let [padding, url_safe] = self.flags();
        let mut expected = reference_base64(self.data, padding, url_safe);
        if length > 0 {
            expected = expected.chunks(length).flat_map(|line| [line, b"\r\n"].concat()).collect();
        }
        let lines = || Some(Lines { length, ending: b"\r\n".into() });
        let text = self.run(|| base64::Encoder::new(EncodeOptions { padding, url_safe, lines: lines() }), self.data);
        assert_eq!(text.as_ref(), Some(&expected));
        let decoder = || base64_decoder([true, false, !padding, url_safe]);
        assert_eq!(self.run(decoder, &expected).unwrap(), self.data);
    }

    /// Bytes have one spelling, but for what the options allow.
    fn base64_decoding(&self) {
        let flags @ [allow_whitespace, allow_invalid, allow_missing_padding, url_safe] = self.flags();
        let Some(bytes) = self.run(|| base64_decoder(flags), self.data) else { return };
        let symbols = if url_safe { b"-_=" } else { b"+/=" };
        let mut text = without(self.data, |byte| match byte.is_ascii_alphanumeric() || symbols.contains(byte) {
            true => false,
            false => allow_invalid || allow_whitespace && byte.is_ascii_whitespace(),
        });
        if allow_missing_padding {
            text.resize(text.len().next_multiple_of(4), b'=');
        }
        assert_eq!(text, reference_base64(&bytes, true, url_safe));
    }

    fn base64_at_once(&self) {
        let (text, url) = (reference_base64(self.data, true, false), reference_base64(self.data, false, true));
        let lines: Vec<u8> = text.chunks(64).flat_map(|line| [line, b"\n"].concat()).collect();
        assert_eq!(converted(base64::encode, self.data).unwrap(), text);
        assert_eq!(converted(base64::encode_lines, self.data).unwrap(), lines);
        assert_eq!(converted(base64::encode_url, self.data).unwrap(), url);
        assert_eq!(converted(base64::decode, &lines).unwrap(), self.data);
        assert_eq!(converted(base64::decode_url, &url).unwrap(), self.data);

        let decoded = converted(base64::decode, self.data);
        if let Some(bytes) = self.run(|| base64_decoder([true, false, false, false]), self.data) {
            assert_eq!(decoded, Some(bytes));
        } else if let Some(bytes) = decoded {
            let digits = without(self.data, |&byte| byte.is_ascii_whitespace() || byte == b'=');
            let expected = reference_base64(&bytes, false, false);
            // The last digit may have spare bits set.
            assert_eq!(digits.split_last().map(|it| it.1), expected.split_last().map(|it| it.1));
        }
        if let Some(bytes) = converted(base64::decode_url, self.data) {
            assert_eq!(self.data, reference_base64(&bytes, self.data.ends_with(b"="), true));
        }
    }

    fn hex(&self) {
        let [upper] = self.flags();
        let lower: String = self.data.iter().map(|byte| format!("{byte:02x}")).collect();
        let text = self.run(|| hex::Encoder::new(upper), self.data).unwrap();
        assert_eq!(text, if upper { lower.to_uppercase() } else { lower }.as_bytes());
        assert_eq!(self.run(hex::Decoder::default, &text).unwrap(), self.data);

        let digits = without(self.data, |byte| b" \t\n\x0b\x0c\r".contains(byte));
        let expected: Option<Vec<u8>> = digits.chunks(2).map(reference_hex).collect();
        assert_eq!(self.run(hex::Decoder::default, self.data), expected);
        assert_eq!(converted(hex::decode, &digits), expected);
    }

    fn percent(&self) {
        let [has_safe_bytes] = self.flags();
        let safe_bytes = has_safe_bytes.then_some(&b"a0/ \xff"[..]);
        let text = self.run(|| percent::Encoder::new(safe_bytes).unwrap(), self.data).unwrap();
        assert_eq!(reference_percent(&text).unwrap(), self.data);
        assert_eq!(self.run(percent::Decoder::default, &text).unwrap(), self.data);
        assert_eq!(self.run(percent::Decoder::default, self.data), reference_percent(self.data));
    }

    fn quoted_printable(&self) {
        let text = self.run(|| quoted_printable::Encoder::new(b"\r\n".into()), self.data).unwrap();
        for line in str::from_utf8(&text).unwrap().lines() {
            assert!(line.len() <= 76 && !line.ends_with([' ', '\t']), "{line:?}");
            assert!(line.bytes().all(|byte| matches!(byte, b'\t' | b' '..=b'~')), "{line:?}");
        }
        let latin1 = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect::<String>();
        let decoded = self.run(quoted_printable::Decoder::default, &text).unwrap();
        assert_eq!(latin1(&decoded), latin1(self.data).replace("\r\n", "\n").replace('\r', "\n"));
        assert!(self.run(quoted_printable::Decoder::default, self.data).unwrap().len() <= self.data.len());
    }

    fn flags<const N: usize>(&self) -> [bool; N] {
        std::array::from_fn(|bit| self.options >> bit & 1 == 1)
    }

    /// The one-shot result. Pieces must give the same one, or the same refusal.
    fn run<C: Codec>(&self, new: impl Fn() -> C, input: &[u8]) -> Option<Vec<u8>> {
        let outcome = |sizes| in_pieces(new(), input, sizes).map_err(|error| error.to_string());
        let whole = outcome([usize::MAX; 2]);
        assert_eq!(outcome(self.sizes), whole, "in pieces of {:?}", self.sizes);
        whole.ok()
    }
}

fn in_pieces(mut codec: impl Codec, mut input: &[u8], mut sizes: [usize; 2]) -> Result<Vec<u8>> {
    let mut all = Vec::new();
    while !input.is_empty() {
        let (piece, rest) = input.split_at(input.len().min(sizes[0]));
        // A new buffer each time, since a caller may have passed the earlier output on.
        let mut output = Vec::new();
        codec.update(piece, &mut output)?;
        all.append(&mut output);
        input = rest;
        sizes.reverse();
    }
    let mut output = Vec::new();
    codec.finish(&mut output)?;
    Ok([all, output].concat())
}

fn base64_decoder([allow_whitespace, allow_invalid, allow_missing_padding, url_safe]: [bool; 4]) -> base64::Decoder {
    base64::Decoder::new(DecodeOptions { allow_whitespace, allow_invalid, allow_missing_padding, url_safe })
}

fn without(text: &[u8], is_dropped: impl Fn(&u8) -> bool) -> Vec<u8> {
    text.iter().copied().filter(|byte| !is_dropped(byte)).collect()
}

fn reference_base64(bytes: &[u8], padding: bool, url_safe: bool) -> Vec<u8> {
    let text = openssl::base64::encode_block(bytes);
    let text = if padding { &text } else { text.trim_end_matches('=') };
    if url_safe { text.replace('+', "-").replace('/', "_").into() } else { text.into() }
}

fn reference_hex(pair: &[u8]) -> Option<u8> {
    let digit = |index| char::from(*pair.get(index)?).to_digit(16);
    Some((digit(0_usize)? * 16 + digit(1)?) as u8)
}

fn reference_percent(text: &[u8]) -> Option<Vec<u8>> {
    let mut runs = text.split(|&byte| byte == b'%');
    let mut bytes = runs.next()?.to_vec();
    for run in runs {
        bytes.push(reference_hex(run)?);
        bytes.extend(&run[2..]);
    }
    Some(bytes)
}
