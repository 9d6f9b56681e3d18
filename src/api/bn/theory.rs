//! Number theory: divisors, inverses, roots and primes. Each is slow enough to need a limit of its own.

use openssl::bn::{BigNum, BigNumContext, BigNumRef};

use super::{DEFAULT_RANDOM_BITS, Operand};
use crate::bind::{Call, Export, Reply, Table, Value};
use crate::error::Result;
use crate::logic::bn::Bn;

pub const FUNCTIONS: &[Export] =
    &[("aprime", random_prime), ("gcd", gcd), ("invmod", inverse), ("isprime", is_prime), ("sqrtmod", square_root)];

const MAX_EUCLID_BITS: i32 = 65_536;
/// The size of the largest standard Diffie-Hellman groups.
const MAX_PRIME_BITS: i32 = 8192;
const MAX_NEW_PRIME_BITS: i32 = 4096;
/// Tonelli-Shanks takes time in the square of the power of two that divides `p - 1`.
const MAX_TWO_ADICITY: i32 = 512;

fn gcd(call: &Call) -> Result<Reply> {
    let (x, y) = (Operand::within(call.arg(1), MAX_EUCLID_BITS)?, Operand::within(call.arg(2), MAX_EUCLID_BITS)?);
    Bn::compute(|divisor, context| divisor.gcd(&x, &y, context))?.reply(call)
}

fn inverse(call: &Call) -> Result<Reply> {
    let (x, modulus) = (Operand::read(call.arg(1))?, Operand::divisor(call.arg(2), MAX_EUCLID_BITS)?);
    Bn::compute(|inverse, context| inverse.mod_inverse(&x, &modulus, context))?.reply(call)
}

fn square_root(call: &Call) -> Result<Reply> {
    let (x, prime) = (Operand::read(call.arg(1))?, Operand::divisor(call.arg(2), MAX_PRIME_BITS)?);
    let two_adicity = (1..prime.num_bits()).find(|&bit| prime.is_bit_set(bit));
    if prime.is_odd() && two_adicity > Some(MAX_TWO_ADICITY) {
        return Err(call.arg(2).error(format!("p - 1 has more than {MAX_TWO_ADICITY} factors of two")));
    }
    Bn::compute(|root, context| root.mod_sqrt(&x, &prime, context))?.reply(call)
}

fn random_prime(call: &Call) -> Result<Reply> {
    let bits = call.arg(1).optional(|bits| bits.integer_in(2..=MAX_NEW_PRIME_BITS))?.unwrap_or(DEFAULT_RANDOM_BITS);
    Bn::compute(|prime, _| prime.generate_prime(bits, false, None, None))?.reply(call)
}

pub fn prime(call: &Call) -> Result<Reply> {
    let bits = call.arg(1).integer_in(2..=MAX_NEW_PRIME_BITS)?;
    let (mut is_safe, mut class) = (false, None);
    if let Some(options) = call.arg(2).optional(|options| options.options(&["safe", "modulus", "remainder"]))? {
        is_safe = options.field("safe")?.optional(Value::boolean)?.unwrap_or(false);
        class = residue_class(options, bits, is_safe)?;
    }
    let (modulus, remainder) = class.as_ref().map(|(modulus, remainder)| (&**modulus, &**remainder)).unzip();
    Bn::compute(|prime, _| prime.generate_prime(bits, is_safe, modulus, remainder))?.reply(call)
}

/// The modulus and the remainder. OpenSSL would search for ever among numbers that have no such prime.
fn residue_class(options: Table, bits: i32, is_safe: bool) -> Result<Option<(BigNum, BigNum)>> {
    /// With a modulus of half as many bits, this leaves hundreds of primes to find.
    const FEWEST_BITS: i32 = 32;
    let (given_modulus, given_remainder) = (options.field("modulus")?, options.field("remainder")?);
    if given_modulus.is_nil() {
        return if given_remainder.is_nil() { Ok(None) } else { Err(given_remainder.error("needs a modulus")) };
    }
    if bits < FEWEST_BITS {
        return Err(given_modulus.error(format!("needs a prime of at least {FEWEST_BITS} bits")));
    }
    let modulus = Operand::divisor(given_modulus, bits / 2)?.to_owned()?;
    let usual = BigNum::from_u32(if is_safe { 3 } else { 1 })?;
    let remainder = given_remainder.optional(super::from_value)?.unwrap_or(usual);
    if remainder.is_negative() || remainder >= modulus {
        return Err(given_remainder.error("must be from 0 to the modulus less one"));
    }
    let shares_more_than = |x: &BigNumRef, most| -> Result<bool> {
        let shared = Bn::compute(|divisor, context| divisor.gcd(x, &modulus, context))?;
        Ok(shared.ucmp(&*BigNum::from_u32(most)?).is_gt())
    };
    let mut less_one = remainder.to_owned()?;
    less_one.sub_word(1)?;
    // A safe prime less one is twice a prime, so it shares at most a two with the modulus.
    if shares_more_than(&remainder, 1)? || is_safe && shares_more_than(&less_one, 2)? {
        return Err(given_remainder.error("no such prime leaves this remainder"));
    }
    Ok(Some((modulus, remainder)))
}

fn is_prime(call: &Call) -> Result<Reply> {
    /// OpenSSL then picks enough rounds for a number chosen by an adversary.
    const DEFAULT_ROUNDS: i32 = 0;
    let (x, mut context) = (Operand::within(call.arg(1), MAX_PRIME_BITS)?, BigNumContext::new()?);
    call.reply(x.is_prime_fasttest(DEFAULT_ROUNDS, &mut context, true)?)
}
