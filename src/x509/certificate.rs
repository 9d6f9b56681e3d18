//! `x509`: a certificate.

use std::ops::Deref;

use openssl::x509::{X509, X509Ref, X509VerifyResult};

use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::pkey::Key;
use crate::sys::x509::{self, Store};
use crate::{bio, reader};

/// Clones share the certificate.
#[derive(Clone)]
pub struct Certificate(X509);

impl Deref for Certificate {
    type Target = X509Ref;

    fn deref(&self) -> &X509Ref {
        &self.0
    }
}

class!(Certificate, "openssl.x509", weight: 4096, methods: [METHODS, MANUAL_METHODS]);

pub(super) const FUNCTIONS: &[Export] = &[("read", read)];

const METHODS: &[Export] = &[("check", check), ("export", export), ("pubkey", public_key)];

/// Spellings from the 2014 manual.
const MANUAL_METHODS: &[Export] = &[("get_public", public_key)];

/// The certificate in an `x509`.
pub fn from_value(value: Value) -> Result<Certificate> {
    Ok(value.object::<Certificate>()?.clone())
}

fn read(call: &Call) -> Result<Reply> {
    // The reader finds the format out, so a named one only has to be spelt right.
    call.arg(2).optional(|format| format.choice(&[("auto", ()), ("pem", ()), ("der", ())]))?;
    let block = reader::first(&bio::input(call.arg(1))?, &[reader::Kind::Certificate])?;
    call.reply(Certificate(x509::certificate_from_der(&block.der).context("the certificate is damaged")?))
}

fn export(call: &Call) -> Result<Reply> {
    let certificate = from_value(call.arg(1))?;
    let pem = call.arg(2).optional(|format| format.choice(&[("pem", true), ("der", false)]))?.unwrap_or(true);
    let without_text = call.arg(3).flag(true);
    call.reply(match (pem, without_text) {
        (false, _) => certificate.to_der()?,
        (true, true) => certificate.to_pem()?,
        (true, false) => [certificate.to_text()?, certificate.to_pem()?].concat(),
    })
}

fn public_key(call: &Call) -> Result<Reply> {
    refuse_arguments_from(call, 2, "setting the key is not supported")?;
    call.reply(Key::from(from_value(call.arg(1))?.public_key().context("cannot read the certificate's key")?))
}

fn check(call: &Call) -> Result<Reply> {
    refuse_arguments_from(call, 3, "intermediates and purposes are not supported")?;
    let certificate = from_value(call.arg(1))?;
    let verdict = call.arg(2).object::<Store>()?.verify(&certificate)?;
    call.reply((verdict.is_ok(), verdict.err().unwrap_or(X509VerifyResult::OK).as_raw()))
}

/// For arguments that lua-openssl acts on. Ignoring them would report work that was not done.
fn refuse_arguments_from(call: &Call, position: i32, cause: &str) -> Result<()> {
    call.args_from(position).find(|value| !value.is_nil()).map_or(Ok(()), |value| Err(value.error(cause)))
}
