//! Number theory: divisors, inverses, roots and primes. Each is slow enough to need a limit of its own.

use openssl::bn::BigNumContext;

use super::{DEFAULT_RANDOM_BITS, Operand};
use crate::bind::{Call, Export, Reply};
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

fn is_prime(call: &Call) -> Result<Reply> {
    /// OpenSSL then picks enough rounds for a number chosen by an adversary.
    const DEFAULT_ROUNDS: i32 = 0;
    let (x, mut context) = (Operand::within(call.arg(1), MAX_PRIME_BITS)?, BigNumContext::new()?);
    call.reply(x.is_prime_fasttest(DEFAULT_ROUNDS, &mut context, true)?)
}
