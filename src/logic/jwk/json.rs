//! JSON whose strings are wiped. Unlike serde_json's own tree, it refuses a member that comes twice,
//! since two readers of such a key or token could each take a different one.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use memchr::memmem;
use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use zeroize::Zeroizing;

use crate::error::{Error, Result};
use crate::logic::codec::base64;
use crate::logic::pkey::raw::Secret;
use crate::logic::reader;

/// Room for a thousand RSA keys.
pub const LONGEST: usize = 1 << 20;

pub const TOO_LARGE: &str = "the JSON is too large; the limit is 1 MiB";
/// How many arrays and objects serde_json lets lie within each other.
pub const DEEPEST: usize = 127;

pub type Members = BTreeMap<String, Json>;

pub enum Json {
    Text(Secret),
    List(Vec<Json>),
    Object(Members),
    /// As it is written, so that no digit is lost.
    Number(String),
    Boolean(bool),
    Null,
}

impl Json {
    pub fn from_text(text: &[u8]) -> Self {
        Self::Text(Secret::new(text.into()))
    }

    pub fn text(&self) -> Option<&[u8]> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The items of an array that has only strings.
    pub fn texts(&self) -> Option<Vec<&[u8]>> {
        if let Self::List(items) = self { items.iter().map(Self::text).collect() } else { None }
    }

    /// The nearest float.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(literal) = self { literal.parse().ok() } else { None }
    }
}

/// The object that `input` holds, however it was saved. `None` if nothing suggests one.
pub fn find(input: &[u8]) -> Result<Option<Members>> {
    let narrowed = reader::from_wide(input)?;
    let text = trim(narrowed.as_ref().map_or(input, |text| text));
    match text {
        [b'"', b'{', ..] => match parse(text) {
            Ok(Json::Text(unquoted)) => object(&unquoted),
            _ => object(text[1..].strip_suffix(b"\"").unwrap_or(&text[1..])),
        },
        [b'\'', quoted @ .., b'\''] => object(quoted),
        // An opening brace in base64, as environment variables and secret stores hold it.
        [b'e', b'w' | b'y', ..] => {
            let mut decoded = Secret::default();
            match base64::decode(text, &mut decoded).or_else(|_| base64::decode_url(text, &mut decoded)) {
                Ok(()) => object(&decoded),
                Err(_) => Ok(None),
            }
        }
        [b'{', ..] => object(text),
        _ if memmem::find(text, b"\"kty\"").is_some() => {
            Err(Error::failure("invalid JSON: the JWK must start with '{', without a comment or other text before it"))
        }
        _ => Ok(None),
    }
}

fn trim(text: &[u8]) -> &[u8] {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).trim_ascii_start();
    let padding = text.iter().rev().take_while(|byte| b"\0\x1a \t\r\n".contains(byte)).count();
    &text[..text.len() - padding]
}

fn object(text: &[u8]) -> Result<Option<Members>> {
    Ok(match text.starts_with(b"{").then(|| parse(text)).transpose()? {
        Some(Json::Object(members)) => Some(members),
        _ => None,
    })
}

/// Exactly one value, in UTF-8.
pub fn parse(text: &[u8]) -> Result<Json> {
    if text.len() > LONGEST {
        return Err(Error::failure(TOO_LARGE));
    }
    let text = str::from_utf8(text).map_err(|cause| {
        Error::failure(format!("invalid JSON: byte {} is not UTF-8; save it as UTF-8", cause.valid_up_to() + 1))
    })?;
    let (mut source, unread) = (serde_json::Deserializer::from_str(text), Cell::new(text));
    let value = Builder(&unread).deserialize(&mut source).and_then(|value| source.end().map(|()| value));
    value.map_err(|cause| Error::failure(format!("invalid JSON: {cause}")))
}

/// An object of base64url or other plain strings, which need no escapes.
pub fn write(members: &BTreeMap<&str, Secret>) -> Secret {
    // Growing would leave copies behind.
    let room = members.iter().map(|(name, value)| name.len() + value.len() + r#","":"""#.len()).sum::<usize>() + 1;
    let mut text = Secret::new(Vec::with_capacity(room));
    for (name, value) in members {
        let opening: &[u8] = if text.is_empty() { b"{\"" } else { b",\"" };
        for piece in [opening, name.as_bytes(), b"\":\"", value, b"\""] {
            text.extend_from_slice(piece);
        }
    }
    text.push(b'}');
    text
}

/// Any object, with its members sorted and without white space.
pub fn encode(members: &Members) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    encode_object(members, &mut text);
    if text.len() > LONGEST { Err(Error::misuse(TOO_LARGE)) } else { Ok(text) }
}

fn encode_object(members: &Members, text: &mut Vec<u8>) {
    text.push(b'{');
    for (index, (name, value)) in members.iter().enumerate() {
        text.extend((index > 0).then_some(b','));
        encode_string(name.as_bytes(), text);
        text.push(b':');
        encode_value(value, text);
    }
    text.push(b'}');
}

fn encode_value(value: &Json, text: &mut Vec<u8>) {
    match value {
        Json::Null => text.extend(b"null"),
        Json::Boolean(value) => text.extend(value.to_string().bytes()),
        Json::Number(literal) => text.extend(literal.bytes()),
        Json::Text(string) => encode_string(string, text),
        Json::Object(members) => encode_object(members, text),
        Json::List(items) => {
            text.push(b'[');
            for (index, item) in items.iter().enumerate() {
                text.extend((index > 0).then_some(b','));
                encode_value(item, text);
            }
            text.push(b']');
        }
    }
}

fn encode_string(string: &[u8], text: &mut Vec<u8>) {
    text.push(b'"');
    for &byte in string {
        match byte {
            b'"' | b'\\' => text.extend([b'\\', byte]),
            ..b' ' => text.extend(format!("\\u{byte:04x}").bytes()),
            _ => text.push(byte),
        }
    }
    text.push(b'"');
}

/// Holds the text after the last number that was built. serde_json rounds a long integer without a
/// word, so each number is taken from the text instead.
#[derive(Clone, Copy)]
struct Builder<'a>(&'a Cell<&'a str>);

type Built<E> = std::result::Result<Json, E>;

impl Builder<'_> {
    /// serde_json has checked the syntax up to the end of this number.
    fn next_number(self) -> Json {
        let (text, mut in_string, mut is_escaped) = (self.0.get(), false, false);
        let start = text.bytes().position(|byte| {
            in_string ^= byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            !in_string && matches!(byte, b'-' | b'0'..=b'9')
        });
        let rest = &text[start.unwrap_or(text.len())..];
        let (literal, rest) = rest.split_at(rest.bytes().take_while(|byte| b"0123456789+-.eE".contains(byte)).count());
        self.0.set(rest);
        Json::Number(literal.into())
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Json;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Built<D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Built<E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Built<E> {
        Ok(Json::Boolean(value))
    }

    fn visit_i64<E>(self, _: i64) -> Built<E> {
        Ok(self.next_number())
    }

    fn visit_u64<E>(self, _: u64) -> Built<E> {
        Ok(self.next_number())
    }

    fn visit_f64<E>(self, _: f64) -> Built<E> {
        Ok(self.next_number())
    }

    fn visit_str<E>(self, text: &str) -> Built<E> {
        Ok(Json::Text(Zeroizing::new(text.into())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Built<A::Error> {
        std::iter::from_fn(|| items.next_element_seed(self).transpose())
            .collect::<std::result::Result<_, _>>()
            .map(Json::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Built<A::Error> {
        let mut members = Members::new();
        while let Some(name) = entries.next_key::<String>()? {
            if members.contains_key(&name) {
                return Err(de::Error::custom(format!("duplicate member {}", super::quoted(name.as_bytes()))));
            }
            members.insert(name, entries.next_value_seed(self)?);
        }
        Ok(Json::Object(members))
    }
}
