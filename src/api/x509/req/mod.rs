//! `x509_req`: a certificate request (PKCS#10), from `openssl.x509.req` or the 2014 manual's `openssl.csr`.

mod details;
mod fields;
mod issue;
mod manual;
mod new;
mod parse;
mod signing;

use std::ops::Deref;
use std::rc::Rc;

use openssl::x509::{X509Req, X509ReqRef};

use super::format;
use crate::api::{bio, digest};
use crate::bind::{Call, Export, Module, Reply, Setup, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::reader;
use crate::sys::pkey::Key;
use crate::sys::x509::request::{self as native, Editor};

#[inline]
pub(super) fn register(root: &Module) -> Setup {
    root.child("x509")?.child("req")?.functions(&[("new", new::new), ("read", read)])?;
    root.child("csr")?.functions(manual::FUNCTIONS)
}

const METHODS: &[Export] = &[
    ("details", details::details),
    ("digest", fingerprint),
    ("dup", duplicate),
    ("export", export),
    ("parse", parse::parse),
    ("to_x509", issue::self_signed),
];

/// Clones share the request, and never see a change.
#[derive(Clone)]
pub struct Request {
    native: Rc<X509Req>,
    /// Whether it has changed since it was read, or signed with its own key.
    needs_check: bool,
}

class!(Request, "openssl.x509_req", weight: 4096, methods: [METHODS, fields::METHODS, signing::METHODS, manual::METHODS]);

impl Deref for Request {
    type Target = X509ReqRef;

    fn deref(&self) -> &X509ReqRef {
        &self.native
    }
}

impl From<X509Req> for Request {
    fn from(request: X509Req) -> Self {
        Self { native: Rc::new(request), needs_check: false }
    }
}

impl Request {
    fn empty() -> Result<Self> {
        let mut builder = X509Req::builder()?;
        builder.set_version(0)?;
        Ok(Self::from(builder.build()))
    }

    fn editor(&mut self) -> Result<Editor<'_>> {
        if Rc::strong_count(&self.native) > 1 {
            self.native = Rc::new(native::copy(self)?);
        }
        self.needs_check = true;
        Editor::new(Rc::get_mut(&mut self.native).ok_or_else(|| Error::misuse("openssl.x509_req is in use"))?)
    }

    fn key(&self) -> Result<Key> {
        native::key_algorithm(self).ok_or_else(|| Error::failure("the request has no key"))?;
        self.unchecked_key()?.refuse_infinity()
    }

    /// It may be the point at infinity.
    pub(super) fn unchecked_key(&self) -> Result<Key> {
        Ok(Key::from(self.public_key().context("cannot read the request's key")?))
    }

    fn require_signature(&self) -> Result<()> {
        native::signature(self).map(drop).ok_or_else(|| Error::failure("the request is not signed"))
    }
}

/// The request that a method was called on. A clone, so that a finaliser may change the object meanwhile.
fn this(call: &Call) -> Result<Request> {
    Ok(call.arg(1).object::<Request>()?.clone())
}

/// An `x509_req`, or the first request in a string or a bio. Its signature is not checked.
pub fn from_value(value: Value) -> Result<Request> {
    if value.is::<Request>() { Ok(value.object::<Request>()?.clone()) } else { first_in(&bio::input(value)?) }
}

fn first_in(input: &[u8]) -> Result<Request> {
    let block = reader::first(input, &[reader::Kind::Request])?;
    Ok(X509Req::from_der(&block.der).context("the request is damaged")?.into())
}

fn read(call: &Call) -> Result<Reply> {
    let formats = [("auto", None), ("pem", Some(false)), ("der", Some(true))];
    let wants_der = call.arg(2).optional(|format| format.choice(&formats))?.flatten();
    let input = bio::input(call.arg(1))?;
    let request = first_in(&input)?;
    // lua-openssl's callers rely on a named format being the only one accepted.
    match (wants_der, reader::is_der(&input)) {
        (Some(true), false) => Err(Error::failure("the request is text, not DER")),
        (Some(false), true) => Err(Error::failure("the request is DER, not PEM")),
        _ => call.reply(request),
    }
}

fn export(call: &Call) -> Result<Reply> {
    let request = this(call)?;
    request.require_signature()?;
    if request.needs_check {
        let received = Request::from(native::copy(&request).context("the request could not be read back")?);
        received
            .check_signature()
            .explain("the request's signature does not match: sign it, with its own key, after the last change")?;
    }
    call.reply(format::export(call, || request.to_der(), || request.to_pem(), || Ok(request.to_text()?))?)
}

fn fingerprint(call: &Call) -> Result<Reply> {
    let (request, digest) = (this(call)?, digest::from_value_or(call.arg(2), c"sha256")?);
    request.require_signature()?;
    call.reply(&*digest.hash(&request.to_der()?)?)
}

fn duplicate(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?)
}
