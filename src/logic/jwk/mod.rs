//! JSON Web Keys (RFC 7517, 7518 and 8037).

mod curves;
pub mod json;
mod rsa;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use json::find;
use json::{Json, Members};

use crate::error::{Error, Explain, Result, quoted};
use crate::logic::codec::base64;
use crate::logic::pkey::raw::Secret;
use crate::sys::pkey::{Family, Key};

/// The key in a JWK, or the one with this `kid` in a JWK set. Other keys of a set are not looked into.
pub fn import(document: &Members, kid: Option<&[u8]>) -> Result<Key> {
    pick(document, kid)?.key()
}

/// The keys of a set. `None` if `document` is a single key.
pub fn set(document: &Members) -> Result<Option<Vec<Jwk<'_>>>> {
    match document.get("keys").filter(|_| !document.contains_key("kty")) {
        None => Ok(None),
        Some(Json::List(items)) => Ok(Some(
            items
                .iter()
                .filter_map(|it| if let Json::Object(members) = it { Some(Jwk(members)) } else { None })
                .collect(),
        )),
        Some(_) => Err(Error::failure("invalid JWK set: member 'keys' is not an array")),
    }
}

/// Sorted and without white space, so that a public key is written as RFC 7638 hashes it.
pub fn export(key: &Key) -> Result<Secret> {
    key.require_exportable()?;
    let mut draft = Draft::default();
    match key.family() {
        Family::Rsa => rsa::export(key, &mut draft)?,
        Family::Ec => curves::export_ec(key, &mut draft)?,
        _ => curves::export_okp(key, &mut draft)?,
    }
    Ok(json::write(&draft.0))
}

fn pick<'a>(document: &'a Members, kid: Option<&[u8]>) -> Result<Jwk<'a>> {
    let mut keys = set(document)?.unwrap_or_else(|| vec![Jwk(document)]);
    keys.retain(|key| kid.is_none() || key.text("kid").ok() == kid);
    Err(Error::failure(match (&keys[..], kid) {
        (&[only], _) => return Ok(only),
        ([], None) => "the JWK set has no keys".into(),
        (_, None) => format!("the JWK set has {} keys: pick one with {{ kid = ... }}", keys.len()),
        ([], Some(kid)) => format!("no JWK has the kid {}", quoted(kid)),
        (_, Some(kid)) => format!("{} keys of the JWK set have the kid {}", keys.len(), quoted(kid)),
    }))
}

/// The members of one key.
#[derive(Clone, Copy)]
pub struct Jwk<'a>(pub &'a Members);

impl<'a> Jwk<'a> {
    pub fn key(self) -> Result<Key> {
        let build = || match self.text("kty")? {
            b"RSA" => rsa::import(self),
            b"EC" => curves::import_ec(self),
            b"OKP" => curves::import_okp(self),
            b"oct" => Err(Error::failure("'oct' is a shared secret, not a public or private key")),
            other => Err(Error::failure(format!("unknown key type {}; expected RSA, EC or OKP", quoted(other)))),
        };
        build().context("invalid JWK")
    }

    pub fn has(self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn text(self, name: &str) -> Result<&'a [u8]> {
        match self.0.get(name) {
            Some(Json::Text(text)) => Ok(text),
            Some(_) => Err(fault(name, "is not a string")),
            None => Err(fault(name, "is missing")),
        }
    }

    pub fn bytes(self, name: &str) -> Result<Secret> {
        let mut bytes = Secret::default();
        // The decoder's own message would quote from a secret.
        base64::decode_url(self.text(name)?, &mut bytes).map_err(|_| fault(name, "is not base64url"))?;
        Ok(bytes)
    }

    fn sized(self, name: &str, length: usize) -> Result<Secret> {
        match self.bytes(name)? {
            bytes if bytes.len() == length => Ok(bytes),
            bytes => Err(fault(name, &format!("must be {length} bytes, got {}", bytes.len()))),
        }
    }
}

fn fault(member: &str, what: &str) -> Error {
    Error::failure(format!("member '{member}' {what}"))
}

/// The members of a key that is being written.
#[derive(Default)]
struct Draft(BTreeMap<&'static str, Secret>);

impl Draft {
    fn text(&mut self, name: &'static str, text: &str) {
        self.0.insert(name, Secret::new(text.into()));
    }

    fn bytes(&mut self, name: &'static str, bytes: &[u8]) -> Result<()> {
        base64::encode_url(bytes, self.0.entry(name).or_default())
    }
}
