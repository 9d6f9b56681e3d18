//! `x509_crl`: a certificate revocation list.

use std::ops::Deref;
use std::rc::Rc;

use openssl::x509::{X509Crl, X509CrlRef};

use crate::bind::{Kind, Value, class};
use crate::error::{Explain, Result};
use crate::{bio, reader};

#[derive(Clone)]
pub struct Crl(Rc<X509Crl>);

class!(Crl, "openssl.x509_crl", weight: 2048, methods: []);

impl Deref for Crl {
    type Target = X509CrlRef;

    fn deref(&self) -> &X509CrlRef {
        &self.0
    }
}

impl From<X509Crl> for Crl {
    fn from(list: X509Crl) -> Self {
        Self(Rc::new(list))
    }
}

/// An `x509_crl` as it is now, or the first CRL in a string or a bio. Later changes to the object
/// do not reach the result, so a store or a message may keep a reference to it.
pub fn from_value(value: Value) -> Result<Crl> {
    if value.is::<Crl>() {
        return Ok(value.object::<Crl>()?.clone());
    }
    decode(&reader::first(&bio::input(value)?, &[reader::Kind::Crl])?)
}

/// An `x509_crl`, every CRL in a string or a bio, or an array of those. `nil` gives none.
pub fn list_from_value(value: Value) -> Result<Vec<Crl>> {
    match value.kind() {
        Kind::Nil => Ok(Vec::new()),
        Kind::Table => Ok(value.table()?.map(all_in)?.into_iter().flatten().collect()),
        _ => all_in(value),
    }
}

fn all_in(value: Value) -> Result<Vec<Crl>> {
    if value.is::<Crl>() {
        return Ok(vec![from_value(value)?]);
    }
    reader::all(&bio::input(value)?, &[reader::Kind::Crl])?.iter().map(decode).collect()
}

fn decode(block: &reader::Block) -> Result<Crl> {
    X509Crl::from_der(&block.der).map(Crl::from).context("the CRL is damaged")
}
