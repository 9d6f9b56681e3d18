//! `ocsp_response`.

use super::basic::Shared;
use super::message;
use crate::api::bio;
use crate::bind::{Call, Export, Record, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::logic::reader;
use crate::sys::ocsp::Response;

class!(Response, "openssl.ocsp_response", weight: 2048, methods: [METHODS]);

pub const FUNCTIONS: &[Export] = &[("response_read", |call| call.reply(from_value(call.arg(1))?))];

const METHODS: &[Export] = &[
    ("export", |call| message::reply_encoded(call, "OCSP RESPONSE", call.arg(1).object::<Response>()?.to_der()?)),
    ("parse", parse),
    ("text", |call| call.reply(from_value(call.arg(1))?.to_text()?)),
];

/// A copy of an `ocsp_response`, or the response in a string or bio.
pub fn from_value(value: Value) -> Result<Response> {
    if value.is::<Response>() {
        return Response::from_der(&value.object::<Response>()?.to_der()?);
    }
    let block = reader::first(&bio::input(value)?, &[reader::Kind::OcspResponse])?;
    Response::from_der(&block.der).context("the OCSP response is damaged")
}

fn parse(call: &Call) -> Result<Reply> {
    let response = call.arg(1).object::<Response>()?;
    let basic = response.is_successful().then(|| response.basic()).transpose()?.map(Shared::from);
    call.reply(
        Record::new().with("status", response.status()).with("status_str", response.status_name()).with("basic", basic),
    )
}
