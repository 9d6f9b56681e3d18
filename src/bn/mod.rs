//! `openssl.bn`: big integers.

mod notation;

use std::ops::Deref;

use openssl::bn::{BigNum, BigNumRef};

use crate::bind::{Kind, Module, Setup, Value, class};
use crate::error::Result;

pub fn register(_root: &Module) -> Setup {
    Ok(())
}

/// An immutable number. It may be part of a private key, so it is wiped when dropped.
pub struct Bn(BigNum);

class!(Bn, "openssl.bn", weight: 128, methods: []);

impl From<BigNum> for Bn {
    fn from(number: BigNum) -> Self {
        Self(number)
    }
}

impl Deref for Bn {
    type Target = BigNumRef;

    fn deref(&self) -> &BigNumRef {
        &self.0
    }
}

impl Drop for Bn {
    fn drop(&mut self) {
        self.0.clear();
    }
}

/// The number that a `bn`, an integer, or a string of decimal or `X`-prefixed hex digits stands for.
pub fn from_value(value: Value) -> Result<BigNum> {
    match value.kind() {
        Kind::Number => notation::from_integer(value.integer()?),
        Kind::String => notation::parse(value.bytes()?).map_err(|fault| value.error(fault)),
        _ => Ok(value.object::<Bn>()?.0.to_owned()?),
    }
}
