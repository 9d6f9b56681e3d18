//! Arithmetic on integers, plain and modular.

use openssl::bn::{BigNum, BigNumContextRef, BigNumRef};
use openssl::error::ErrorStack;

use super::Operand;
use crate::bind::{Call, Export, Reply};
use crate::error::Result;
use crate::logic::bn::{Bn, MAX_BITS, notation, result_too_large};

pub const FUNCTIONS: &[Export] = &[
    ("abs", |call| with_sign(call, |_| false)),
    ("add", add),
    ("addmod", |call| modular(call, BigNumRef::mod_add)),
    ("div", divide),
    ("divmod", divide_with_remainder),
    ("mod", remainder),
    ("mul", multiply),
    ("mulmod", |call| modular(call, BigNumRef::mod_mul)),
    ("neg", negate),
    ("pow", power),
    ("powmod", modular_power),
    ("rmod", |call| by_divisor(call, BigNumRef::nnmod)),
    ("sqr", square),
    ("sqrmod", |call| by_divisor(call, BigNumRef::mod_sqr)),
    ("sub", subtract),
    ("submod", |call| modular(call, BigNumRef::mod_sub)),
];

pub const OPERATORS: &[Export] = &[
    ("__add", add),
    ("__div", divide),
    ("__mod", remainder),
    ("__mul", multiply),
    ("__pow", power),
    ("__sub", subtract),
    ("__unm", negate),
];

/// The exponent's bits times the square of the modulus's: twice the largest RSA operation that OpenSSL allows.
const MAX_POWER_WORK: i64 = 1 << 43;

type Status = std::result::Result<(), ErrorStack>;
type Binary = fn(&mut BigNumRef, &BigNumRef, &BigNumRef, &mut BigNumContextRef) -> Status;
type Modular = fn(&mut BigNumRef, &BigNumRef, &BigNumRef, &BigNumRef, &mut BigNumContextRef) -> Status;

fn binary(call: &Call, operation: Binary) -> Result<Reply> {
    let (x, y) = (Operand::read(call.arg(1))?, Operand::read(call.arg(2))?);
    Bn::compute(|result, context| operation(result, &x, &y, context))?.reply(call)
}

fn by_divisor(call: &Call, operation: Binary) -> Result<Reply> {
    let (x, divisor) = (Operand::read(call.arg(1))?, Operand::divisor(call.arg(2), MAX_BITS)?);
    Bn::compute(|result, context| operation(result, &x, &divisor, context))?.reply(call)
}

fn modular(call: &Call, operation: Modular) -> Result<Reply> {
    let (x, y) = (Operand::read(call.arg(1))?, Operand::read(call.arg(2))?);
    let modulus = Operand::divisor(call.arg(3), MAX_BITS)?;
    Bn::compute(|result, context| operation(result, &x, &y, &modulus, context))?.reply(call)
}

fn with_sign(call: &Call, negative: fn(&BigNumRef) -> bool) -> Result<Reply> {
    let mut number = super::from_value(call.arg(1))?;
    let negative = negative(&number);
    number.set_negative(negative);
    Bn::from(number).reply(call)
}

fn negate(call: &Call) -> Result<Reply> {
    with_sign(call, |x| !x.is_negative())
}

fn add(call: &Call) -> Result<Reply> {
    binary(call, |sum, x, y, _| sum.checked_add(x, y))
}

fn subtract(call: &Call) -> Result<Reply> {
    binary(call, |difference, x, y, _| difference.checked_sub(x, y))
}

fn multiply(call: &Call) -> Result<Reply> {
    binary(call, BigNumRef::checked_mul)
}

fn square(call: &Call) -> Result<Reply> {
    let x = Operand::read(call.arg(1))?;
    Bn::compute(|square, context| square.sqr(&x, context))?.reply(call)
}

fn divide(call: &Call) -> Result<Reply> {
    by_divisor(call, BigNumRef::checked_div)
}

fn remainder(call: &Call) -> Result<Reply> {
    by_divisor(call, BigNumRef::checked_rem)
}

fn divide_with_remainder(call: &Call) -> Result<Reply> {
    let (x, divisor) = (Operand::read(call.arg(1))?, Operand::divisor(call.arg(2), MAX_BITS)?);
    let mut remainder = BigNum::new()?;
    let quotient = Bn::compute(|quotient, context| quotient.div_rem(&mut remainder, &x, &divisor, context));
    let (remainder, quotient) = (Bn::from(remainder), quotient?);
    call.press(x.num_bytes() as usize)?;
    call.reply((quotient, remainder))
}

fn power(call: &Call) -> Result<Reply> {
    let (base, exponent) = (Operand::read(call.arg(1))?, Operand::exponent(call.arg(2))?);
    // A lower bound on the size. The true size is at most twice this, and is checked afterwards.
    if base.num_bits() > 1 && f64::from(base.num_bits() - 1) * notation::to_float(&exponent)? >= MAX_BITS.into() {
        return Err(result_too_large());
    }
    Bn::compute(|power, context| power.exp(&base, &exponent, context))?.reply(call)
}

fn modular_power(call: &Call) -> Result<Reply> {
    let (base, exponent) = (Operand::read(call.arg(1))?, Operand::exponent(call.arg(2))?);
    let modulus = Operand::divisor(call.arg(3), MAX_BITS)?;
    let max_bits = MAX_POWER_WORK / i64::from(modulus.num_bits()).pow(2);
    if i64::from(exponent.num_bits()) > max_bits {
        return Err(call.arg(2).error(format!("exponent is too large: the limit for this modulus is {max_bits} bits")));
    }
    Bn::compute(|power, context| power.mod_exp(&base, &exponent, &modulus, context))?.reply(call)
}
