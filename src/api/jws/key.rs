//! The key argument: an object, a JWK or a set as a table, or a string that holds any of these or a secret.

use crate::api::pkey::{self, jwk_table};
use crate::api::x509::{self, Certificate};
use crate::bind::{Kind, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::jose::keys::Keys;
use crate::logic::jwk;
use crate::logic::reader::{self, resemblance};
use crate::sys::pkey::Key;

pub fn from_value(value: Value<'_>) -> Result<Keys<'_>> {
    match value.kind() {
        Kind::String => from_string(value).context("cannot use the key"),
        Kind::Table => jwk_table::members(value.table()?).map(Keys::Jwks),
        _ if value.is::<Key>() => pkey::from_value(value).map(Keys::Key),
        _ if value.is::<Certificate>() => key_of(&x509::from_value(value)?),
        _ => Err(value.type_error("key, certificate, JWK or string")),
    }
}

/// What a string is never depends on the token, which could otherwise have a public key taken for a secret.
fn from_string(value: Value<'_>) -> Result<Keys<'_>> {
    let input = value.bytes()?;
    reader::check_length(input)?;
    // `read_key` would read a JWK too, but forget what it may be used for.
    let is_json = match jwk::find(input) {
        Ok(Some(members)) if members.contains_key("kty") || members.contains_key("keys") => {
            return Ok(Keys::Jwks(members));
        }
        found => matches!(found, Ok(Some(_))),
    };
    let fault = match pkey::read_key(input, || Ok(None)) {
        Ok(key) => return Ok(Keys::Key(key)),
        Err(fault) => fault,
    };
    if !is_json && !resemblance::is_recognised(input)? {
        return Ok(Keys::Secret(input));
    }
    match reader::first(input, &[reader::Kind::Certificate]) {
        Ok(block) => {
            key_of(&crate::sys::x509::certificate_from_der(&block.der).context("the certificate is damaged")?.into())
        }
        Err(_) if is_json && !resemblance::is_recognised(input)? => {
            Err(Error::failure("this JSON is neither a JWK nor a JWK set"))
        }
        Err(_) => Err(fault),
    }
}

fn key_of(certificate: &Certificate) -> Result<Keys<'static>> {
    Key::from(certificate.public_key().context("cannot read the certificate's key")?).refuse_infinity().map(Keys::Key)
}
