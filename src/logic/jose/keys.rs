//! The keys that a caller trusts, and the choice of one for a token.

use super::algorithm::{Algorithm, Material};
use crate::error::{Error, Explain, Result, quoted};
use crate::logic::jwk::json::Members;
use crate::logic::jwk::{self, Jwk};
use crate::sys::pkey::Key;

pub enum Keys<'a> {
    Secret(&'a [u8]),
    Key(Key),
    /// One JWK, or a set.
    Jwks(Members),
}

impl Keys<'_> {
    /// Runs `work` with the one key that fits, and that key's own `kid`. `operation` is a word of `key_ops`.
    pub fn with_key<T>(
        &self,
        algorithm: &Algorithm,
        kid: Option<&[u8]>,
        operation: &str,
        work: impl FnOnce(Material, Option<&[u8]>) -> Result<T>,
    ) -> Result<T> {
        let jwk = match self {
            Self::Secret(secret) => return work(Material::Secret(secret), None),
            Self::Key(key) => return work(Material::Key(key), None),
            Self::Jwks(document) => choose(document, algorithm, kid, operation)?,
        };
        let kid = jwk.text("kid").ok();
        match jwk.text("kty")? {
            b"oct" => work(Material::Secret(&jwk.bytes("k").context("invalid JWK")?), kid),
            _ => work(Material::Key(&jwk.key()?), kid),
        }
    }
}

/// Only the chosen key is decoded, so the others of a set may be of any type.
fn choose<'a>(document: &'a Members, algorithm: &Algorithm, kid: Option<&[u8]>, operation: &str) -> Result<Jwk<'a>> {
    let set = jwk::set(document)?;
    // A lone key without a name is like a PEM key: there is nothing to choose.
    let kid = kid.filter(|_| set.is_some() || document.contains_key("kid"));
    let mut keys = set.unwrap_or_else(|| vec![Jwk(document)]);
    keys.retain(|key| kid.is_none() || key.text("kid").ok() == kid);
    match (&keys[..], kid) {
        (&[only], _) => return check_fit(only, algorithm, operation).map(|()| only),
        ([], Some(kid)) => return Err(Error::failure(format!("no JWK has the kid {}", quoted(kid)))),
        _ => keys.retain(|&key| check_fit(key, algorithm, operation).is_ok()),
    }
    let (name, count) = (algorithm.name, keys.len());
    Err(Error::failure(match (&keys[..], kid) {
        (&[only], _) => return Ok(only),
        ([], _) => format!("no key of the JWK set may {operation} this with {name}"),
        (_, None) => format!("the JWK set has {count} keys for {name}, and the header has no kid"),
        (_, Some(kid)) => format!("the JWK set has {count} keys for {name} with the kid {}", quoted(kid)),
    }))
}

fn check_fit(key: Jwk, algorithm: &Algorithm, operation: &str) -> Result<()> {
    let optional = |name| key.has(name).then(|| key.text(name)).transpose().context("invalid JWK");
    if optional("use")?.is_some_and(|purpose| purpose != b"sig") {
        return Err(Error::failure("the key is not for signatures: its 'use' is not 'sig'"));
    }
    if key.0.get("key_ops").is_some_and(|listed| !listed.texts().is_some_and(|it| it.contains(&operation.as_bytes()))) {
        return Err(Error::failure(format!("the key may not {operation}: its 'key_ops' is not a list with that word")));
    }
    if let Some(only) = optional("alg")?.filter(|&only| only != algorithm.name.as_bytes()) {
        return Err(Error::failure(format!("the key is only for {}, not for {}", quoted(only), algorithm.name)));
    }
    let key_type = key.text("kty").context("invalid JWK")?;
    if algorithm.takes(key_type, key.text("crv").ok()) { Ok(()) } else { Err(algorithm.wrong_key()) }
}
