//! An RSA key from its numbers.

use openssl::bn::{BigNum, BigNumContext};

use super::parts::{self, Field, compute};
use crate::error::{Error, Result};
use crate::logic::bn::Bn;
use crate::sys::pkey::{Contents, Key};

/// The numbers of a key with two primes, under their names in RFC 7518.
pub const NUMBERS: &[Field; 8] = &[
    ("n", c"n"),
    ("e", c"e"),
    ("d", c"d"),
    ("p", c"rsa-factor1"),
    ("q", c"rsa-factor2"),
    ("dp", c"rsa-exponent1"),
    ("dq", c"rsa-exponent2"),
    ("qi", c"rsa-coefficient1"),
];

pub fn check_public(n: &Bn, e: &Bn) -> std::result::Result<(), &'static str> {
    if n.is_even() || n.num_bits() < 256 {
        return Err("'n' is not an RSA modulus: it must be odd, and of at least 256 bits");
    }
    if e.is_even() || e.num_bits() < 2 || **e >= **n {
        return Err("'e' is not an RSA exponent: it must be odd, at least 3, and less than 'n'");
    }
    Ok(())
}

/// Of the private numbers only `d` is needed. The rest is worked out, since no file format does without it.
/// `fields` has the caller's names for the numbers.
pub fn from_numbers(fields: &[Field; 8], n: Bn, e: Bn, private: [Option<Bn>; 6]) -> Result<Key> {
    let [d, p, q, dmp1, dmq1, iqmp] = private;
    let Some(d) = d else { return parts::import(c"RSA", Contents::Public, fields, &[Some(&n), Some(&e)]) };

    let scratch = &mut BigNumContext::new()?;
    let multiple = compute(|it| it.checked_mul(&d, &e, scratch).and_then(|()| it.sub_word(1)))?;
    let first = match (p, &q) {
        (Some(p), _) => p,
        (None, Some(q)) => compute(|it| it.checked_div(&n, q, scratch))?,
        (None, None) => factor(&n, &multiple, scratch)?,
    };
    let second = compute(|it| it.checked_div(&n, &first, scratch))?;
    if *compute(|it| it.checked_mul(&first, &second, scratch))? != *n || first.num_bits().min(second.num_bits()) < 2 {
        return Err(Error::failure("'p' and 'q' are not the factors of 'n'"));
    }
    let mut reduce = |prime: &Bn| {
        let order = compute(|it| it.checked_sub(prime, &*BigNum::from_u32(1)?))?;
        if compute(|it| it.nnmod(&multiple, &order, scratch))?.num_bits() != 0 {
            return Err(wrong_private_exponent());
        }
        compute(|it| it.nnmod(&d, &order, scratch))
    };
    let (first_exponent, second_exponent) = (reduce(&first)?, reduce(&second)?);
    let coefficient = compute(|it| it.mod_inverse(&second, &first, scratch))?;

    let derived = [&second, &first_exponent, &second_exponent, &coefficient];
    for (((name, _), given), derived) in fields[4..].iter().zip([q, dmp1, dmq1, iqmp]).zip(derived) {
        parts::check_given(name, given.as_ref(), derived)?;
    }
    let all = [&n, &e, &d, &first, &second, &first_exponent, &second_exponent, &coefficient];
    parts::import(c"RSA", Contents::Private, fields, &all.map(Some))
}

/// The larger factor of `n`, from `de - 1`, which is a multiple of every element's order. A square
/// root of 1 other than ±1 reveals a factor, and at least half of all bases lead to one.
fn factor(n: &Bn, multiple: &Bn, scratch: &mut BigNumContext) -> Result<Bn> {
    const BASES: [u32; 24] =
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89];
    let one = BigNum::from_u32(1)?;
    let twos = (0..multiple.num_bits()).find(|&bit| multiple.is_bit_set(bit)).ok_or_else(wrong_private_exponent)?;
    let odd_part = compute(|it| it.rshift(multiple, twos))?;
    for base in BASES {
        let mut root = compute(|it| it.mod_exp(&*BigNum::from_u32(base)?, &odd_part, n, scratch))?;
        let mut squarings = 0..twos;
        loop {
            let square = compute(|it| it.mod_sqr(&root, n, scratch))?;
            squarings.next().ok_or_else(wrong_private_exponent)?;
            if *square == *one {
                break;
            }
            root = square;
        }
        let below = compute(|it| it.checked_sub(&root, &one))?;
        let found = compute(|it| it.gcd(&below, n, scratch))?;
        if *found != *one && *found != **n {
            let other = compute(|it| it.checked_div(n, &found, scratch))?;
            return Ok(if *found > *other { found } else { other });
        }
    }
    Err(Error::failure("cannot work out the factors of 'n': give 'p' and 'q'"))
}

fn wrong_private_exponent() -> Error {
    Error::failure("'d' does not fit the other numbers of the key")
}
