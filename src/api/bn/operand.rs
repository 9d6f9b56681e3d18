//! Arguments that stand for numbers.

use std::cell::Ref;
use std::ops::Deref;

use openssl::bn::BigNumRef;

use crate::bind::{Kind, Value};
use crate::error::Result;
use crate::logic::bn::{Bn, MAX_BITS, notation};

pub enum Operand<'a> {
    Object(Ref<'a, Bn>),
    Literal(Bn),
}

impl<'a> Operand<'a> {
    pub fn read(value: Value<'a>) -> Result<Self> {
        Self::within(value, MAX_BITS)
    }

    pub fn within(value: Value<'a>, max_bits: i32) -> Result<Self> {
        let operand = match value.kind() {
            Kind::Number => Self::Literal(notation::from_integer(value.integer()?)?.into()),
            Kind::String => Self::Literal(notation::parse(value.bytes()?).map_err(|fault| value.error(fault))?.into()),
            _ => Self::Object(value.object()?),
        };
        if operand.num_bits() > max_bits { Err(value.error(notation::too_large(max_bits))) } else { Ok(operand) }
    }

    /// A divisor or a modulus.
    pub fn divisor(value: Value<'a>, max_bits: i32) -> Result<Self> {
        let operand = Self::within(value, max_bits)?;
        if operand.num_bits() == 0 { Err(value.error("division by zero")) } else { Ok(operand) }
    }

    /// OpenSSL would ignore the sign.
    pub fn exponent(value: Value<'a>) -> Result<Self> {
        let operand = Self::read(value)?;
        if operand.is_negative() { Err(value.error("exponent is negative")) } else { Ok(operand) }
    }
}

impl Deref for Operand<'_> {
    type Target = BigNumRef;

    fn deref(&self) -> &BigNumRef {
        match self {
            Self::Object(number) => number,
            Self::Literal(number) => number,
        }
    }
}
