//! `x509`: a certificate.

pub mod details;
mod fields;
mod manual;
mod parse;
mod signing;

use std::ptr;

use openssl::x509::X509Ref;

use super::{format, from_value, verify};
use crate::api::digest;
use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::sys::pkey::Key;
use crate::sys::x509::Certificate;
use crate::sys::x509::certificate::{issuer_fault, key_bits, print};
use crate::sys::x509::draft::{Draft, UNFINISHED};

impl Certificate {
    pub(super) const WEIGHT: usize = 4096;
}

class!(
    Certificate,
    "openssl.x509",
    weight: Certificate::WEIGHT,
    methods: [METHODS, fields::METHODS, signing::METHODS, verify::METHODS, manual::METHODS],
);

pub(super) const FUNCTIONS: &[Export] = &[("new", fields::new)];

const METHODS: &[Export] = &[
    ("__eq", same),
    ("details", details::details),
    ("digest", fingerprint),
    ("equal", equal),
    ("export", export),
    ("names_issuer", names_issuer),
    ("parse", parse::parse),
    ("pubkey_digest", key_fingerprint),
    ("toprint", to_print),
];

/// Answers a setter. The object gets a changed copy, or stays as it was if `change` fails.
pub(super) fn edit(call: &Call, change: impl FnOnce(&mut Draft) -> Result<()>) -> Result<Reply> {
    replace(call, |old, mut draft| {
        change(&mut draft)?;
        Ok(old.changed_to(draft.finish(), "the certificate was changed after it was signed: sign it again"))
    })
}

/// Puts what `make` makes of a draft of the certificate in its place.
pub(super) fn replace(call: &Call, make: impl FnOnce(&Certificate, Draft) -> Result<Certificate>) -> Result<Reply> {
    let old = from_value(call.arg(1))?;
    let new = make(&old, Draft::copy_of(&old)?)?;
    *call.arg(1).object_mut()? = new;
    call.reply(true)
}

fn export(call: &Call) -> Result<Reply> {
    let certificate = from_value(call.arg(1))?;
    certificate.refuse_void_signature()?;
    call.reply(format::export(
        call,
        || certificate.to_der().explain(UNFINISHED),
        || certificate.to_pem().explain(UNFINISHED),
        || Ok(certificate.to_text()?),
    )?)
}

fn fingerprint(call: &Call) -> Result<Reply> {
    let (certificate, digest) = (from_value(call.arg(1))?, digest::from_value_or(call.arg(2), c"sha256")?);
    call.reply(&*digest.hash(&certificate.to_der().explain(UNFINISHED)?)?)
}

fn key_fingerprint(call: &Call) -> Result<Reply> {
    let certificate = from_value(call.arg(1))?;
    let digest = match call.arg(2).optional(digest::from_value)? {
        Some(named) => named,
        None => {
            let key = Key::from(certificate.public_key().context("cannot read the certificate's key")?);
            key.default_digest()?.ok_or_else(|| Error::failure("this type of key has no usual digest: name one"))?
        }
    };
    match key_bits(&certificate) {
        [] => Err(Error::failure("the certificate has no key")),
        bits => call.reply(&*digest.hash(bits)?),
    }
}

fn to_print(call: &Call) -> Result<Reply> {
    let (certificate, flags) = (from_value(call.arg(1))?, call.arg(2).optional(Value::integer)?.unwrap_or(0));
    call.reply(print(&certificate, flags).context("cannot print the certificate")?)
}

fn names_issuer(call: &Call) -> Result<Reply> {
    let code = issuer_fault(&*from_value(call.arg(1))?, &*from_value(call.arg(2))?);
    call.reply((code == 0, code))
}

/// `==` may meet an object of any class.
fn same(call: &Call) -> Result<Reply> {
    if call.arg(1).is::<Certificate>() && call.arg(2).is::<Certificate>() { equal(call) } else { call.reply(false) }
}

/// `X509_cmp` would call all unfinished certificates equal.
fn equal(call: &Call) -> Result<Reply> {
    let (left, right) = (from_value(call.arg(1))?, from_value(call.arg(2))?);
    let same_encoding = || matches!((left.to_der(), right.to_der()), (Ok(left), Ok(right)) if left == right);
    call.reply(ptr::eq::<X509Ref>(&*left, &*right) || same_encoding())
}
