//! `openssl.bn`: big integers.

mod arithmetic;
mod operand;
mod theory;

use std::cmp::Ordering;
use std::sync::LazyLock;

use openssl::bn::{BigNum, BigNumRef, MsbOption};

use crate::bind::{Call, Export, Module, Reply, Setup, Value, class};
use crate::error::{Error, Result};
use crate::logic::bn::{Bn, MAX_BITS, notation};
use operand::Operand;

const MAX_BYTES: i32 = MAX_BITS / 8;
const DEFAULT_RANDOM_BITS: i32 = 32;

static VERSION: LazyLock<String> = LazyLock::new(|| format!("bn library based on {}", openssl::version::version()));

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("bn")?;
    module.set("version", VERSION.as_str())?;
    module.functions(&[("prime", theory::prime)])?;
    [FUNCTIONS, arithmetic::FUNCTIONS, theory::FUNCTIONS].into_iter().try_for_each(|list| module.functions(list))
}

const FUNCTIONS: &[Export] = &[
    ("bits", |call| call.reply(Operand::read(call.arg(1))?.num_bits())),
    ("compare", |call| call.reply(order(call)? as i32)),
    ("isneg", |call| test(call, BigNumRef::is_negative)),
    ("isodd", |call| test(call, BigNumRef::is_odd)),
    ("isone", |call| test(call, |x| x.num_bits() == 1 && !x.is_negative())),
    ("iszero", |call| test(call, |x| x.num_bits() == 0)),
    ("number", number),
    ("random", random),
    ("text", from_bytes),
    ("tohex", |call| call.reply(Operand::read(call.arg(1))?.to_hex_str()?.as_bytes())),
    ("tonumber", |call| call.reply(notation::to_float(&*Operand::read(call.arg(1))?)?)),
    ("tostring", to_decimal),
    ("totext", to_bytes),
];

const METAMETHODS: &[Export] = &[
    ("__eq", equals),
    ("__le", |call| call.reply(order(call)?.is_le())),
    ("__lt", |call| call.reply(order(call)?.is_lt())),
    ("__tostring", to_decimal),
];

class!(
    Bn,
    "openssl.bn",
    weight: 128,
    methods: [FUNCTIONS, METAMETHODS, arithmetic::FUNCTIONS, arithmetic::OPERATORS, theory::FUNCTIONS],
    constants: [(c"version", || VERSION.as_str())],
);

impl Bn {
    fn reply(self, call: &Call) -> Result<Reply> {
        call.press(self.num_bytes() as usize)?;
        call.reply(self)
    }
}

/// The number that a `bn`, an integer, or a string of decimal or `X`-prefixed hex digits stands for.
pub fn from_value(value: Value) -> Result<BigNum> {
    Ok(Operand::read(value)?.to_owned()?)
}

fn number(call: &Call) -> Result<Reply> {
    match Operand::read(call.arg(1))? {
        Operand::Object(_) => call.reply(call.arg(1)),
        Operand::Literal(number) => number.reply(call),
    }
}

fn random(call: &Call) -> Result<Reply> {
    let bits = call.arg(1).optional(|bits| bits.integer_in(0..=MAX_BITS))?.unwrap_or(DEFAULT_RANDOM_BITS);
    Bn::compute(|result, _| result.rand(bits, MsbOption::MAYBE_ZERO, false))?.reply(call)
}

fn from_bytes(call: &Call) -> Result<Reply> {
    let bytes = call.arg(1).bytes()?;
    if bytes.len() > MAX_BYTES as usize {
        return Err(call.arg(1).error(notation::too_large(MAX_BITS)));
    }
    Bn::from(BigNum::from_slice(bytes)?).reply(call)
}

fn to_bytes(call: &Call) -> Result<Reply> {
    let number = Operand::read(call.arg(1))?;
    let needed = number.num_bytes();
    let length = call.arg(2).optional(|length| length.integer_in(0..=MAX_BYTES))?.unwrap_or(needed);
    match length.cmp(&needed) {
        Ordering::Less => Err(Error::failure(format!("the number needs {needed} bytes"))),
        Ordering::Equal => call.reply(number.to_vec()),
        Ordering::Greater => call.reply(number.to_vec_padded(length)?),
    }
}

fn to_decimal(call: &Call) -> Result<Reply> {
    call.reply(Operand::read(call.arg(1))?.to_dec_str()?.as_bytes())
}

fn test(call: &Call, holds: fn(&BigNumRef) -> bool) -> Result<Reply> {
    call.reply(holds(&*Operand::read(call.arg(1))?))
}

fn order(call: &Call) -> Result<Ordering> {
    Ok(Operand::read(call.arg(1))?.cmp(&*Operand::read(call.arg(2))?))
}

/// From Lua 5.3 on, `==` asks about any two userdata.
fn equals(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).is::<Bn>() && call.arg(2).is::<Bn>() && order(call)?.is_eq())
}
