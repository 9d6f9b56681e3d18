//! `asn1_integer`.

use std::ops::Deref;

use openssl::asn1::Asn1IntegerRef;
use openssl::bn::{BigNum, BigNumRef};

use super::primitive::{Holder, replace};
use crate::api::bn;
use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::Result;
use crate::logic::bn::Bn;
use crate::sys::asn1::Primitive;

pub struct Integer(pub(super) Primitive);

class!(Integer, "openssl.asn1_integer", weight: 128, methods: [Integer::SHARED, METHODS]);

const METHODS: &[Export] = &[("bn", get_or_set), ("get", get), ("set", set)];

impl Integer {
    pub fn copy(source: &Asn1IntegerRef) -> Result<Self> {
        Primitive::copy(source).map(Self)
    }

    pub fn from_bn(number: &BigNumRef) -> Result<Self> {
        Self::copy(&*number.to_asn1_integer()?)
    }
}

impl Deref for Integer {
    type Target = Asn1IntegerRef;

    fn deref(&self) -> &Asn1IntegerRef {
        self.0.view()
    }
}

impl Holder for Integer {
    fn primitive(&self) -> &Primitive {
        &self.0
    }

    fn holding(&self, value: Primitive) -> Self {
        Self(value)
    }
}

/// The integer that an `asn1_integer`, or anything that `bn` takes, stands for.
pub fn integer_from_value(value: Value) -> Result<Integer> {
    if value.is::<Integer>() {
        return Integer::copy(&*value.object::<Integer>()?);
    }
    Integer::from_bn(&*bn::from_value(value)?)
}

pub fn new(call: &Call) -> Result<Reply> {
    match call.arg(1).optional(integer_from_value)? {
        Some(integer) => call.reply(integer),
        None => call.reply(Integer::from_bn(&*BigNum::new()?)?),
    }
}

fn get(call: &Call) -> Result<Reply> {
    call.reply(Bn::from(call.arg(1).object::<Integer>()?.to_bn()?))
}

fn set(call: &Call) -> Result<Reply> {
    replace::<Integer>(call, integer_from_value(call.arg(2))?.0)?;
    call.reply(true)
}

fn get_or_set(call: &Call) -> Result<Reply> {
    let Some(integer) = call.arg(2).optional(integer_from_value)? else { return get(call) };
    replace::<Integer>(call, integer.0)?;
    call.reply(call.arg(1))
}
