//! `x509`: a certificate.

use std::ops::Deref;

use openssl::x509::{X509, X509Ref, X509VerifyResult};

use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::pkey::Key;
use crate::sys::x509::{self, Store};

/// Clones share the certificate.
#[derive(Clone)]
pub struct Certificate(X509);

impl Certificate {
    pub(super) const WEIGHT: usize = 4096;
}

impl From<X509> for Certificate {
    fn from(certificate: X509) -> Self {
        Self(certificate)
    }
}

impl From<&X509Ref> for Certificate {
    fn from(certificate: &X509Ref) -> Self {
        Self(certificate.to_owned())
    }
}

impl From<Certificate> for X509 {
    fn from(certificate: Certificate) -> Self {
        certificate.0
    }
}

impl Deref for Certificate {
    type Target = X509Ref;

    fn deref(&self) -> &X509Ref {
        &self.0
    }
}

class!(Certificate, "openssl.x509", weight: Certificate::WEIGHT, methods: [METHODS, MANUAL_METHODS]);

pub(super) const FUNCTIONS: &[Export] = &[("read", super::read::read)];

const METHODS: &[Export] = &[("check", check), ("export", export), ("pubkey", public_key)];

/// Spellings from the 2014 manual.
const MANUAL_METHODS: &[Export] = &[("get_public", public_key)];

/// The certificate in an `x509`.
pub fn from_value(value: Value) -> Result<Certificate> {
    Ok(value.object::<Certificate>()?.clone())
}

fn export(call: &Call) -> Result<Reply> {
    let certificate = from_value(call.arg(1))?;
    super::reply_export(call, || certificate.to_der(), || certificate.to_pem(), || Ok(certificate.to_text()?))
}

fn public_key(call: &Call) -> Result<Reply> {
    refuse_arguments_from(call, 2, "setting the key is not supported")?;
    call.reply(Key::from(from_value(call.arg(1))?.public_key().context("cannot read the certificate's key")?))
}

fn check(call: &Call) -> Result<Reply> {
    refuse_arguments_from(call, 3, "intermediates and purposes are not supported")?;
    let certificate = from_value(call.arg(1))?;
    let verdict = call.arg(2).object::<Store>()?.verify(&certificate, &Default::default())?;
    call.reply((verdict.is_ok(), verdict.err().map_or(0, |fault| fault.code)))
}

/// For arguments that lua-openssl acts on. Ignoring them would report work that was not done.
fn refuse_arguments_from(call: &Call, position: i32, cause: &str) -> Result<()> {
    call.args_from(position).find(|value| !value.is_nil()).map_or(Ok(()), |value| Err(value.error(cause)))
}
