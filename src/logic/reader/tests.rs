use proptest::prelude::*;

use super::der::*;
use super::*;

fn element(tag: u8, content: &[u8]) -> Vec<u8> {
    [&[tag, 0x82][..], &(content.len() as u16).to_be_bytes(), content].concat()
}

fn sequence(fields: &[Vec<u8>]) -> Vec<u8> {
    element(SEQUENCE, &fields.concat())
}

fn public_key(bits: &[u8]) -> Vec<u8> {
    sequence(&[sequence(&[element(OID, b"\x2b\x65\x70")]), element(BIT_STRING, bits)])
}

fn armoured(label: &str, der: &[u8]) -> String {
    let mut lines = Vec::new();
    base64::encode_lines(der, &mut lines).unwrap();
    format!("-----BEGIN {label}-----\n{}-----END {label}-----\n", String::from_utf8(lines).unwrap())
}

fn keys(input: impl AsRef<[u8]>) -> std::result::Result<Vec<Vec<u8>>, String> {
    let blocks = all(input.as_ref(), &[Kind::PublicKey]).map_err(|error| error.to_string())?;
    Ok(blocks.iter().map(|block| block.der.to_vec()).collect())
}

proptest! {
    #[test]
    fn any_line_break_gives_the_same_blocks(
        bits in prop::collection::vec(any::<Vec<u8>>(), 1..4),
        line_break in r#"\n|\r\n|\r| ||\\n|\\r\\n|\\\\n|\n\n|\n {1,8}|\n> |\\n"\n"|\u{a0}"#,
        prose in "[a-zA-Z0-9 .:é]{0,40}",
        wide: bool,
    ) {
        let expected: Vec<_> = bits.iter().map(|bits| public_key(bits)).collect();
        let text: String = expected.iter().map(|der| format!("{prose}\n{}", armoured("PUBLIC KEY", der))).collect();
        let text = format!("\u{feff}{}{prose}", text.replace('\n', &line_break));
        let input = if wide { text.encode_utf16().flat_map(u16::to_le_bytes).collect() } else { text.into_bytes() };
        prop_assert_eq!(keys(input), Ok(expected));
    }

    #[test]
    fn joined_der_is_split(one: Vec<u8>, two: Vec<u8>, stray: u8) {
        let expected = vec![public_key(&one), public_key(&two)];
        prop_assert_eq!(keys([expected.concat(), vec![stray]].concat()), Ok(expected));
    }

    #[test]
    fn a_cut_is_reported(bits in prop::collection::vec(any::<u8>(), 60..200), lost in 1..50_usize) {
        let der = public_key(&bits);
        let cut = &der[..der.len() - lost];
        let pem = armoured("PUBLIC KEY", &der);
        let unclosed = &pem.as_bytes()[..pem.len() - 22 - lost];
        for input in [cut, &[&der, cut].concat(), armoured("PUBLIC KEY", cut).as_bytes(), unclosed] {
            prop_assert!(keys(input).unwrap_err().contains("truncated"));
        }
    }

    #[test]
    fn noise_is_no_key(text in r"(-----|BEGIN |END |PUBLIC KEY|DEK-Info:|[,:\n\\#0A=]|\\u00|\PC){0,30}", bytes: Vec<u8>) {
        for input in [text.as_bytes(), &bytes, &sequence(std::slice::from_ref(&bytes))] {
            prop_assert!(first(input, &[Kind::Certificate]).is_err());
        }
    }
}

#[test]
fn indefinite_lengths_nest_without_recursion() {
    let nested = [[SEQUENCE, 0x80].repeat(500_000), vec![0; 1_000_000]].concat();
    let message = [&[SEQUENCE, 0x80, OID, 1, 42, CONTEXT_0, 0x80][..], &nested, &[0; 4]].concat();
    let block = first(&[&message, &b"after"[..]].concat(), &[Kind::Message]).unwrap();
    assert!(*block.der == message);
    assert!(keys(&message[..message.len() - 2]).unwrap_err().contains("truncated"));
}

#[test]
fn pem_inside_a_binary_message_is_only_content() {
    let content = element(OCTET_STRING, armoured("PUBLIC KEY", &public_key(b"1")).as_bytes());
    let message = sequence(&[element(OID, b"*"), element(CONTEXT_0, &content)]);
    assert_eq!(keys(message).unwrap_err(), "this is a PKCS#7 or CMS message, not a public key");
}

#[test]
fn text_that_starts_like_der_is_text() {
    let key = public_key(&[7; 200]);
    for note in ["01", "00", "0a090:"] {
        assert_eq!(keys(format!("{note}\n{}", armoured("PUBLIC KEY", &key))), Ok(vec![key.clone()]), "{note}");
    }
    assert!(first(b"\x30\x03\x0a\x01\x06", &[Kind::OcspResponse]).is_ok());
    assert!(first(b"\x30\x04\x30\x02\x30\x00", &[Kind::OcspRequest]).is_ok());
}

#[test]
fn wide_text_keeps_every_character() {
    for text in ["ab é 鍵 🔑", "\u{feff}ab é 鍵 🔑"] {
        let forms: [Vec<u8>; 4] = [
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        for form in forms {
            assert_eq!(*from_wide(&form).unwrap().unwrap(), "ab é 鍵 🔑".as_bytes());
        }
    }
    assert_eq!(*from_wide(b"\xff\xfe\x00\xd8a\0").unwrap().unwrap(), "\u{fffd}a".as_bytes());
}

#[test]
fn mentioned_and_commented_blocks_are_skipped() {
    let (old, new) = (armoured("PUBLIC KEY", &public_key(b"old")), armoured("PUBLIC KEY", &public_key(b"new")));
    let struck: String = old.lines().map(|line| format!("# {line}\n")).collect();
    let text = format!("Paste from -----BEGIN PUBLIC KEY----- on.\n{struck}#{old}{new}");
    assert_eq!(keys(text), Ok(vec![public_key(b"new")]));
    let variable = |pem: &str| format!("KEY=\"{}\"\n", pem.replace('\n', "\\n"));
    let settings = format!("\u{feff}# {}{}", variable(&old), variable(&new));
    assert_eq!(keys(&settings), Ok(vec![public_key(b"new")]));
    assert_eq!(keys(settings.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), keys(settings));
}

#[test]
fn a_damaged_block_is_not_passed_over() {
    let good = armoured("PUBLIC KEY", &public_key(b"key"));
    let bad = good.replacen("\nM", "\n*", 1);
    assert!(first(format!("{bad}{good}").as_bytes(), &[Kind::PublicKey]).is_err());
    assert!(keys(format!("{good}{bad}")).unwrap_err().contains("base64"));
    assert!(keys(format!("{good}{}", bad.replace("PUBLIC KEY", "X509 CRL"))).is_ok());
}

#[test]
fn trust_settings_stay_with_their_certificate() {
    let (empty, bits) = (sequence(&[]), element(BIT_STRING, &[0]));
    let body = sequence(&[element(CONTEXT_0, &[]), element(INTEGER, &[1]), empty.clone()]);
    let plain = sequence(&[body, empty, bits]);
    let trusted = [plain.clone(), sequence(&[sequence(&[element(OID, b"*")])])].concat();
    let blocks = all(&[&plain[..], &trusted, &plain].concat(), &[Kind::Certificate]).unwrap();
    assert_eq!(blocks.iter().map(|block| &*block.der).collect::<Vec<_>>(), [&plain, &trusted, &plain]);
}

#[test]
fn blocks_are_limited() {
    let key = public_key(b"");
    assert_eq!(keys(key.repeat(MOST_BLOCKS)).unwrap().len(), MOST_BLOCKS);
    assert!(keys(key.repeat(MOST_BLOCKS + 1)).unwrap_err().contains("more than"));
}
