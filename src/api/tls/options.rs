//! The options that clients and listeners share.

use std::time::Duration;

use openssl_sys::{SSL_OP_IGNORE_UNEXPECTED_EOF, SSL_OP_NO_RENEGOTIATION};

use crate::api::pkey;
use crate::api::ssl::arguments::protocol_names;
use crate::api::x509;
use crate::bind::{Kind, Table, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::tls::timeout;
use crate::sys::pkey::Key;
use crate::sys::stack_of;
use crate::sys::tls::{Context, Protocol, Role};
use crate::sys::x509::revocation::LISTS_AT_HAND;

pub fn timeout(given: Table) -> Result<Option<Duration>> {
    let value = given.field("timeout")?;
    match value.optional(Value::number)? {
        None => Ok(Some(timeout::DEFAULT)),
        Some(seconds) if seconds.is_nan() || seconds == 0.0 => {
            Err(value.error("a positive number expected, or a negative one for no limit"))
        }
        Some(seconds) => Ok(timeout::from_seconds(seconds)),
    }
}

/// A boolean that is off by default.
pub fn switch(given: Table, name: &'static str) -> Result<bool> {
    Ok(given.field(name)?.optional(Value::boolean)?.unwrap_or(false))
}

/// A context for TLS 1.2 and later, with `cert`, `key` and `alpn`.
pub fn context(role: Role, given: Table) -> Result<Context> {
    let context = Context::new(Protocol::Tls, role)?;
    context.change_options(SSL_OP_NO_RENEGOTIATION, SSL_OP_IGNORE_UNEXPECTED_EOF);
    context.add_verify_flags(LISTS_AT_HAND)?;

    let (certificates, key) = (given.field("cert")?, given.field("key")?);
    if role == Role::Server || !certificates.is_nil() || !key.is_nil() {
        let chain = x509::list_from_value(certificates).context("cert")?;
        let (leaf, issuers) = chain.split_first().ok_or_else(|| Error::failure("cert: the list is empty"))?;
        context.set_identity(&private_key(key).context("key")?, leaf, &stack_of(issuers)?)?;
    }

    match given.field("alpn")?.optional(protocol_names)? {
        Some(names) if role == Role::Server => context.accept_alpn(names),
        Some(names) => context.offer_alpn(&names)?,
        None => {}
    }
    Ok(context)
}

/// A key object, or the content of a key file that has no passphrase.
fn private_key(value: Value) -> Result<Key> {
    if value.kind() != Kind::String {
        return pkey::private_from_value(value);
    }
    let key = pkey::read_key(value.bytes()?, || Ok(None))?;
    Some(key).filter(Key::is_private).ok_or_else(|| Error::failure("this is a public key"))
}
