//! `x509_algor`: an algorithm identifier.

use super::access::answer;
use super::attribute::content_to_data;
use crate::api::asn1::{self, Text};
use crate::api::digest;
use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::sys::asn1::{copy_object, object_to_text};
pub use crate::sys::x509::algorithm::Algorithm;

class!(Algorithm, "openssl.x509_algor", weight: 0, methods: [METHODS]);

pub(super) const FUNCTIONS: &[Export] = &[("new", |call| call.reply(Algorithm::empty()?))];

const METHODS: &[Export] = &[
    ("__eq", |call| if call.args_from(1).all(Value::is::<Algorithm>) { equals(call) } else { call.reply(false) }),
    ("dup", copy),
    ("equals", equals),
    ("get", get),
    ("md", set_digest),
    ("set", set),
    ("tostring", |call| answer(call, |algorithm: &Algorithm| object_to_text(algorithm.object(), false))),
];

fn copy(call: &Call) -> Result<Reply> {
    answer(call, |algorithm: &Algorithm| Algorithm::copy(algorithm).context("cannot copy the algorithm"))
}

fn equals(call: &Call) -> Result<Reply> {
    call.reply(*call.arg(1).object::<Algorithm>()? == *call.arg(2).object::<Algorithm>()?)
}

fn get(call: &Call) -> Result<Reply> {
    answer(call, |algorithm: &Algorithm| {
        Ok((copy_object(algorithm.object())?, content_to_data(algorithm.parameter()?)))
    })
}

fn set(call: &Call) -> Result<Reply> {
    let (object, parameter) = (asn1::object_from_value(call.arg(2))?, call.arg(3).optional(Value::object::<Text>)?);
    call.arg(1).object_mut::<Algorithm>()?.set(&object, parameter.as_ref().map(|text| &***text))?;
    call.reply(true)
}

fn set_digest(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<Algorithm>()?.set_digest(&digest::from_value(call.arg(2))?)?;
    call.reply(true)
}
