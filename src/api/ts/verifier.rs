//! `ts_verify_ctx`: checks responses and tokens.

use std::borrow::Cow;
use std::cell::RefMut;

use super::request;
use super::response::{self, Response};
use crate::api::cms::smime;
use crate::api::pkcs7::Pkcs7;
use crate::api::{bio, x509};
use crate::bind::{Call, Export, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::document::Document;
use crate::logic::reader;
use crate::logic::ts::expectation::Expectation;
use crate::sys::memory;

pub const METHODS: &[Export] =
    &[("data", set_data), ("flags", flags), ("imprint", set_hash), ("store", set_trust), ("verify", verify)];

/// A copy of a string or of what is left in a bio, for a context to keep.
pub fn keep(value: Value) -> Result<Vec<u8>> {
    let copy = match bio::input(value)? {
        Cow::Owned(bytes) => bytes,
        Cow::Borrowed(bytes) => memory::copy(bytes)?,
    };
    value.call().press(copy.len())?;
    Ok(copy)
}

fn this<'a>(call: &'a Call) -> Result<RefMut<'a, Expectation>> {
    call.arg(1).object_mut()
}

/// What the answer to `request` must say. `nil` expects nothing yet.
pub fn expectation(request: Value) -> Result<Expectation> {
    Ok(Expectation::new(request.optional(request::from_value)?))
}

/// Makes a context of `expectation`, with the trust and the further certificates that follow the first argument.
pub fn new(call: &Call, mut expectation: Expectation) -> Result<Reply> {
    x509::refuse_fields(call.args_from(2), smime::VERIFICATION_FIELDS)?;
    if let Some(trust) = call.arg(2).optional(x509::store_from_value)? {
        expectation.expect_signer_under(trust);
    }
    expectation.untrusted = x509::native_list(call.arg(3))?;
    call.reply(expectation)
}

fn set_trust(call: &Call) -> Result<Reply> {
    x509::refuse_fields(call.args_from(2), smime::VERIFICATION_FIELDS)?;
    let store = x509::store_from_value(call.arg(2))?;
    this(call)?.expect_signer_under(store);
    call.reply(true)
}

fn set_hash(call: &Call) -> Result<Reply> {
    let hash = keep(call.arg(2))?;
    this(call)?.expect_hash(hash);
    call.reply(true)
}

fn set_data(call: &Call) -> Result<Reply> {
    let data = keep(call.arg(2))?;
    this(call)?.expect_data(data);
    call.reply(true)
}

fn flags(call: &Call) -> Result<Reply> {
    let (given, add): (u8, _) = (call.arg(2).integer()?, call.arg(3).is_truthy());
    let mut expectation = this(call)?;
    expectation.checks = if add { expectation.checks | given } else { given };
    call.reply(expectation.checks)
}

pub fn verify(call: &Call) -> Result<Reply> {
    judge(&*call.arg(1).object()?, call.arg(2)).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn judge(expectation: &Expectation, subject: Value) -> Result<()> {
    if subject.is::<Response>() {
        return expectation.verify_response(&subject.object::<Response>()?.message);
    }
    if subject.is::<Pkcs7>() {
        return judge_token(expectation, &subject.object::<Pkcs7>()?.to_der()?);
    }
    if subject.is::<Document>() {
        return judge_token(expectation, &subject.object::<Document>()?.message()?.to_der()?);
    }
    let block = reader::first(&bio::input(subject)?, &[reader::Kind::TimestampResponse, reader::Kind::Message])?;
    match block.kind {
        reader::Kind::Message => judge_token(expectation, &block.der),
        _ => expectation.verify_response(&response::decode(&block.der)?),
    }
}

fn judge_token(expectation: &Expectation, der: &[u8]) -> Result<()> {
    let token = Pkcs7::from_der(der).context("the timestamp token is damaged")?;
    expectation.verify_token(&token)
}
