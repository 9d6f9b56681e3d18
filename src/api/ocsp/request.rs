//! `ocsp_request`.

use openssl_sys::OCSP_NOCERTS;

use super::message;
use crate::api::bio;
use crate::api::x509::extension::{self, Extension};
use crate::bind::{Call, Data, Export, Record, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::logic::reader;
use crate::sys::ocsp::Request;

class!(Request, "openssl.ocsp_request", weight: 1024, methods: [METHODS]);

/// What `add` gives. As in lua-openssl, nothing can be done with it.
struct Entry;

class!(Entry, "openssl.ocsp_onereq", weight: 0, methods: []);

pub const FUNCTIONS: &[Export] = &[("request_new", new), ("request_read", |call| call.reply(from_value(call.arg(1))?))];

const METHODS: &[Export] = &[
    ("add", add),
    ("add_ext", add_extension),
    ("export", |call| message::reply_encoded(call, "OCSP REQUEST", call.arg(1).object::<Request>()?.to_der()?)),
    ("is_signed", |call| call.reply(call.arg(1).object::<Request>()?.is_signed())),
    ("parse", parse),
    ("sign", sign),
];

/// A copy of an `ocsp_request`, or the request in a string or bio.
pub fn from_value(value: Value) -> Result<Request> {
    if value.is::<Request>() {
        return Request::from_der(&value.object::<Request>()?.to_der()?);
    }
    let block = reader::first(&bio::input(value)?, &[reader::Kind::OcspRequest])?;
    Request::from_der(&block.der).context("the OCSP request is damaged")
}

fn new(call: &Call) -> Result<Reply> {
    const LONGEST_NONCE: usize = 1024;
    let nonce = call.arg(1).optional(Value::bytes)?.unwrap_or_default();
    if nonce.len() > LONGEST_NONCE {
        return Err(call.arg(1).error(format!("a nonce has at most {LONGEST_NONCE} bytes")));
    }
    call.reply(Request::new(nonce)?)
}

fn add(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<Request>()?.add(&*call.arg(2).object()?)?;
    call.reply(Entry)
}

fn add_extension(call: &Call) -> Result<Reply> {
    let (extension, index) = (call.arg(2).object::<Extension>()?, message::position(call.arg(3))?);
    call.arg(1).object_mut::<Request>()?.add_extension(&extension, index)?;
    call.reply(true)
}

fn sign(call: &Call) -> Result<Reply> {
    let (others, flags) = (call.arg(4), call.arg(5).optional(Value::integer)?);
    let flags = flags.unwrap_or(if others.is_nil() { OCSP_NOCERTS } else { 0 });
    let signing = message::signing(call, call.arg(6), others, flags)?;
    call.arg(1).object_mut::<Request>()?.sign(&signing)?;
    call.reply(true)
}

fn parse(call: &Call) -> Result<Reply> {
    let request = call.arg(1).object::<Request>()?;
    let extensions = extension::list_to_data(request.extensions())?;
    call.reply(Record::new().with("requestList", Data::list(request.ids()?)).with("extensions", extensions))
}
