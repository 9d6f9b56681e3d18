//! JSON whose strings are wiped. Unlike serde_json's own tree, it refuses a member that comes twice,
//! since two readers of such a key could each take a different one.

use std::collections::BTreeMap;
use std::fmt;

use memchr::memmem;
use serde_core::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use zeroize::Zeroizing;

use crate::error::{Error, Result};
use crate::logic::codec::base64;
use crate::logic::pkey::raw::Secret;
use crate::logic::reader;

/// Room for a thousand RSA keys.
pub const LONGEST: usize = 1 << 20;

pub type Members = BTreeMap<String, Json>;

pub enum Json {
    Text(Secret),
    List(Vec<Json>),
    Object(Members),
    /// A number, a boolean or null: no member that makes a key is one.
    Scalar,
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

fn parse(text: &[u8]) -> Result<Json> {
    if text.len() > LONGEST {
        return Err(Error::failure("the JSON is too large; the limit is 1 MiB"));
    }
    let text = str::from_utf8(text).map_err(|cause| {
        Error::failure(format!("invalid JSON: byte {} is not UTF-8; save it as UTF-8", cause.valid_up_to() + 1))
    })?;
    serde_json::from_str(text).map_err(|cause| Error::failure(format!("invalid JSON: {cause}")))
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

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}

struct Builder;

type Built<E> = std::result::Result<Json, E>;

impl<'de> Visitor<'de> for Builder {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Built<E> {
        Ok(Json::Scalar)
    }

    fn visit_bool<E>(self, _: bool) -> Built<E> {
        Ok(Json::Scalar)
    }

    fn visit_i64<E>(self, _: i64) -> Built<E> {
        Ok(Json::Scalar)
    }

    fn visit_u64<E>(self, _: u64) -> Built<E> {
        Ok(Json::Scalar)
    }

    fn visit_f64<E>(self, _: f64) -> Built<E> {
        Ok(Json::Scalar)
    }

    fn visit_str<E>(self, text: &str) -> Built<E> {
        Ok(Json::Text(Zeroizing::new(text.into())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Built<A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<std::result::Result<_, _>>().map(Json::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Built<A::Error> {
        let mut members = Members::new();
        while let Some(name) = entries.next_key::<String>()? {
            if members.contains_key(&name) {
                return Err(de::Error::custom(format!("duplicate member {}", super::quoted(name.as_bytes()))));
            }
            members.insert(name, entries.next_value()?);
        }
        Ok(Json::Object(members))
    }
}
