//! `asn1_integer`.

use std::ops::Deref;

use openssl::asn1::Asn1IntegerRef;
use openssl::bn::BigNumRef;

use crate::bind::{Value, class};
use crate::bn;
use crate::error::Result;
use crate::sys::asn1::Primitive;

pub struct Integer(pub(super) Primitive);

class!(Integer, "openssl.asn1_integer", weight: 128, methods: []);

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

/// The integer that an `asn1_integer`, or anything that `bn` takes, stands for.
pub fn integer_from_value(value: Value) -> Result<Integer> {
    if value.is::<Integer>() {
        return Integer::copy(&*value.object::<Integer>()?);
    }
    Integer::from_bn(&*bn::from_value(value)?)
}
