//! `ts_req`: a request for a timestamp.

use std::cell::{Ref, RefMut};

use super::imprint;
use super::info::to_bn;
use crate::api::cms::smime::Format;
use crate::api::x509::extension::{self, Extension};
use crate::api::{asn1, bio};
use crate::bind::{Call, Export, Record, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::reader;
use crate::sys::asn1::copy_object;
use crate::sys::ts::{Imprint, Request};

pub const FUNCTIONS: &[Export] = &[("req_read", read)];

pub const METHODS: &[Export] = &[
    ("add_ext", add_extension),
    ("cert_req", wants_certificate),
    ("dup", |call| call.reply(Request::from_der(&to_der(&*this(call)?)?)?)),
    ("export", export),
    ("info", |call| call.reply(describe(&*this(call)?, "hashed_msg")?)),
    ("msg_imprint", message_imprint),
    ("nonce", nonce),
    ("policy_id", policy),
    ("version", version),
];

/// A copy of a `ts_req`, or the request in a string or bio.
pub fn from_value(value: Value) -> Result<Request> {
    match value.is::<Request>() {
        true => Request::from_der(&to_der(&*value.object()?)?),
        false => decode(&bio::input(value)?),
    }
}

pub fn decode(input: &[u8]) -> Result<Request> {
    let block = reader::first(input, &[reader::Kind::TimestampRequest])?;
    Request::from_der(&block.der).context("the timestamp request is damaged")
}

pub fn required_imprint(request: &Request) -> Result<Imprint> {
    request.imprint()?.ok_or_else(|| Error::failure("the request has no message imprint"))
}

pub fn to_der(request: &Request) -> Result<Vec<u8>> {
    required_imprint(request)?;
    request.to_der()
}

pub fn describe<'a>(request: &Request, hash_key: &'a str) -> Result<Record<'a>> {
    Ok(Record::new()
        .with("version", request.version())
        .with("cert_req", request.wants_certificate())
        .with("policy_id", request.policy().map(copy_object).transpose()?)
        .with("nonce", request.nonce().map(to_bn).transpose()?)
        .with("msg_imprint", request.imprint()?.map(|imprint| imprint::describe(&imprint, hash_key)).transpose()?)
        .with("extensions", extension::list_to_data(request.extensions())?.unless_empty()))
}

fn this<'a>(call: &'a Call) -> Result<Ref<'a, Request>> {
    call.arg(1).object()
}

fn this_mut<'a>(call: &'a Call) -> Result<RefMut<'a, Request>> {
    call.arg(1).object_mut()
}

/// `req_new([version])`.
pub fn new(call: &Call) -> Result<Request> {
    Request::new(call.arg(1).optional(Value::integer)?.unwrap_or(1))
}

pub fn read(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?)
}

pub fn export(call: &Call) -> Result<Reply> {
    require_der(call.arg(2))?;
    call.reply(to_der(&*this(call)?)?)
}

/// Requests and responses have no other form.
pub fn require_der(format: Value) -> Result<()> {
    match Format::named_by(format) {
        Some(Format::Pem | Format::Smime) => Err(format.error("timestamp messages are written as DER only")),
        _ => Ok(()),
    }
}

fn add_extension(call: &Call) -> Result<Reply> {
    let (extension, index) = (call.arg(2).object::<Extension>()?, call.arg(3).optional(Value::integer)?);
    this_mut(call)?.add_extension(&extension, index.unwrap_or(-1))?;
    call.reply(true)
}

fn wants_certificate(call: &Call) -> Result<Reply> {
    let Some(wanted) = call.arg(2).optional(Value::boolean)? else {
        return call.reply(this(call)?.wants_certificate());
    };
    this_mut(call)?.set_wants_certificate(wanted)?;
    call.reply(true)
}

fn message_imprint(call: &Call) -> Result<Reply> {
    if call.arg(2).is_nil() {
        return call.reply(this(call)?.imprint()?);
    }
    this_mut(call)?.set_imprint(&*call.arg(2).object()?)?;
    call.reply(true)
}

fn nonce(call: &Call) -> Result<Reply> {
    let Some(nonce) = call.arg(2).optional(asn1::integer_from_value)? else {
        return call.reply(this(call)?.nonce().map(to_bn).transpose()?);
    };
    this_mut(call)?.set_nonce(&nonce)?;
    call.reply(true)
}

fn policy(call: &Call) -> Result<Reply> {
    let Some(policy) = call.arg(2).optional(asn1::object_from_value)? else {
        return call.reply(this(call)?.policy().map(copy_object).transpose()?);
    };
    this_mut(call)?.set_policy(&policy)?;
    call.reply(true)
}

fn version(call: &Call) -> Result<Reply> {
    let Some(version) = call.arg(2).optional(Value::integer)? else {
        return call.reply(this(call)?.version());
    };
    this_mut(call)?.set_version(version)?;
    call.reply(true)
}
