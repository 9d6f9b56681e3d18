//! `header.payload.signature`, each in base64url.

use super::algorithm::Algorithm;
use super::keys::Keys;
use crate::error::{Error, Explain, Result, quoted};
use crate::logic::codec::base64;
use crate::logic::jwk::json::{self, Json, Members};
use crate::sys::memory;

pub struct Verified {
    pub header: Members,
    pub payload: Vec<u8>,
}

/// `header` gets the algorithm's name, and the key's `kid` if it has none.
pub fn sign(mut header: Members, payload: &[u8], keys: &Keys, algorithm: &Algorithm) -> Result<Vec<u8>> {
    let name = algorithm.name.as_bytes();
    if header.insert("alg".into(), Json::from_text(name)).is_some_and(|given| given.text() != Some(name)) {
        return Err(Error::misuse("the header's 'alg' differs from the option 'alg'"));
    }
    check_header(&header).map_err(Error::misuse)?;
    let kid = kid(&header).map(<[u8]>::to_vec);
    keys.with_key(algorithm, kid.as_deref(), "sign", |key, own_kid| {
        if let Some(kid) = own_kid {
            str::from_utf8(kid).map_err(|_| Error::failure("invalid JWK: member 'kid' is not valid UTF-8"))?;
            header.insert("kid".into(), Json::from_text(kid));
        }
        let mut token = Vec::new();
        base64::encode_url(&json::encode(&header)?, &mut token)?;
        append_part(payload, &mut token)?;
        append_part(&algorithm.sign(key, &token)?, &mut token)?;
        Ok(token)
    })
}

/// The header only chooses among `keys` and `allowed`. A key that it holds or points to is never used.
pub fn verify(token: &[u8], keys: &Keys, allowed: &[&Algorithm]) -> Result<Verified> {
    let parts: Vec<_> = token.splitn(6, |&byte| byte == b'.').collect();
    let [head, body, tail] = parts[..] else {
        return Err(Error::failure(match parts.len() {
            5 => "this is not a signed token: it has the five parts of an encrypted one (JWE)",
            _ => "this is not a signed token: it must have three parts, with dots between them",
        }));
    };
    if head.len() / 4 * 3 > json::LONGEST {
        return Err(Error::failure(json::TOO_LARGE)).context("the token's header");
    }
    let header = super::object("header", &decode("header", head)?)?;
    check_header(&header).map_err(Error::failure)?;
    if let Some(&[name, ..]) = header.get("crit").and_then(Json::texts).as_deref() {
        return Err(Error::failure(format!("the token needs an extension that is not supported: {}", quoted(name))));
    }
    let name = header.get("alg").and_then(Json::text);
    let name = name.ok_or_else(|| Error::failure("the header's 'alg' is missing, or is not a string"))?;
    let algorithm = allowed.iter().find(|algorithm| algorithm.name.as_bytes() == name);
    let algorithm =
        algorithm.ok_or_else(|| Error::failure(format!("the algorithm {} is not allowed", quoted(name))))?;

    let (input, signature) = (&token[..head.len() + 1 + body.len()], decode("signature", tail)?);
    keys.with_key(algorithm, kid(&header), "verify", |key, _| algorithm.verify(key, input, &signature))?;
    Ok(Verified { header, payload: decode("payload", body)? })
}

fn kid(header: &Members) -> Option<&[u8]> {
    header.get("kid").and_then(Json::text)
}

fn check_header(header: &Members) -> std::result::Result<(), &'static str> {
    let is_member = |name: &&[u8]| str::from_utf8(name).is_ok_and(|name| header.contains_key(name));
    let lists_members =
        |list: &Json| list.texts().is_some_and(|names| !names.is_empty() && names.iter().all(is_member));
    if header.contains_key("kid") && kid(header).is_none() {
        Err("the header's 'kid' is not a string")
    } else if !header.get("crit").is_none_or(lists_members) {
        Err("the header's 'crit' must list one or more of its members")
    } else if !matches!(header.get("b64"), None | Some(Json::Boolean(true))) {
        Err("the header's 'b64' asks for an unencoded payload, which is not supported")
    } else {
        Ok(())
    }
}

fn append_part(bytes: &[u8], token: &mut Vec<u8>) -> Result<()> {
    memory::append(token, b".")?;
    base64::encode_url(bytes, token)
}

fn decode(what: &str, part: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match part.ends_with(b"=") {
        true => Err(Error::failure("invalid base64url: it must have no padding")),
        false => base64::decode_url(part, &mut bytes),
    }
    .context(format_args!("the token's {what}"))?;
    Ok(bytes)
}
