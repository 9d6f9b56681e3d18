//! The keys and certificates that a context presents.

use super::this;
use crate::api::pkey;
use crate::api::ssl::arguments::dh_from_value;
use crate::api::ssl::hooks::attach;
use crate::api::x509::{self, Certificate};
use crate::bind::{Call, Export, Kind, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::reader::file;
use crate::logic::x509::bundle::Bundle;
use crate::sys::stack_of;
use crate::sys::tls::{Context, Hook};

pub(super) const METHODS: &[Export] =
    &[("add", add), ("set_engine", set_engine), ("set_tmp", set_tmp), ("use", use_identity)];

fn use_identity(call: &Call) -> Result<Reply> {
    let (context, key) = (this(call)?, pkey::private_from_value(call.arg(2))?);
    let mut chain = match call.arg(3) {
        path if path.kind() == Kind::String => read_chain(path)?,
        certificate => vec![x509::from_value(certificate)?],
    };
    chain.extend(call.arg(4).optional(x509::list_from_value)?.unwrap_or_default());
    let (leaf, issuers) = chain.split_first().ok_or_else(|| Error::failure("no certificate found"))?;
    context.set_identity(&key, leaf, &stack_of(issuers)?)?;
    call.reply(true)
}

fn read_chain(path: Value) -> Result<Vec<Certificate>> {
    let name = path.c_str()?;
    Ok(Bundle::chain_file(name).context(file::shown(name))?.into_iter().map(Certificate::from).collect())
}

fn add(call: &Call) -> Result<Reply> {
    let (context, issuer) = (this(call)?, x509::from_value(call.arg(2))?);
    let chain = call.arg(3).optional(x509::list_from_value)?.unwrap_or_default();
    context.add_client_issuer(&issuer)?;
    chain.into_iter().try_for_each(|certificate| context.add_to_chain(certificate.into()))?;
    call.reply(true)
}

#[cfg(engines)]
fn set_engine(call: &Call) -> Result<Reply> {
    this(call)?.set_client_engine(&*call.arg(2).object()?)?;
    call.reply(true)
}

#[cfg(not(engines))]
fn set_engine(_: &Call) -> Result<Reply> {
    Err(Error::failure("this OpenSSL has no engines"))
}

#[derive(Clone, Copy)]
enum Exchange {
    Dh,
    Ecdh,
    /// Only export suites had a temporary RSA key, and they are gone.
    Rsa,
}

fn set_tmp(call: &Call) -> Result<Reply> {
    let (context, source) = (this(call)?, call.arg(3));
    let kinds = [("dh", Exchange::Dh), ("ecdh", Exchange::Ecdh), ("rsa", Exchange::Rsa)];
    match (call.arg(2).optional(|kind| kind.choice(&kinds))?.unwrap_or(Exchange::Rsa), source.kind()) {
        (Exchange::Dh, Kind::Function) => attach(call.arg(1), Hook::Dh, Some(source))?,
        (Exchange::Dh, _) => {
            context.set_dh(source.optional(dh_from_value)?.as_ref())?;
            attach(call.arg(1), Hook::Dh, None)?;
        }
        (Exchange::Rsa, _) | (Exchange::Ecdh, Kind::Nil) => {}
        // OpenSSL no longer asks for a curve during the handshake.
        (Exchange::Ecdh, Kind::Function) => {
            source.callback()?.invoke((false, 256), |results| set_curve(&context, results.get(1)))?
        }
        (Exchange::Ecdh, _) => set_curve(&context, source)?,
    }
    call.reply(true)
}

/// Names of groups, or a key on the curve.
fn set_curve(context: &Context, value: Value) -> Result<()> {
    if value.kind() == Kind::String && !value.bytes()?.contains(&b'\n') {
        return context.configure(c"Groups", Some(value.c_str()?)).map_err(|_| value.unknown("curve"));
    }
    let curve = pkey::from_value_or_text(value)?.text(c"group").ok_or_else(|| value.error("EC key expected"))?;
    context.configure(c"Groups", Some(&curve))
}
