//! A key from big-endian numbers that come from anyone.

use openssl::bn::{BigNum, BigNumContext};
use openssl::nid::Nid;

use crate::error::{Error, Result};
use crate::logic::bn::Bn;
use crate::logic::pkey::parts::{self, Field, MAX_BITS, compute};
use crate::logic::pkey::raw::weierstrass::NamedCurve;
use crate::logic::pkey::{raw, rsa};
use crate::sys::pkey::{Contents, Key};

const DSA: &[Field; 5] = &[("p", c"p"), ("q", c"q"), ("g", c"g"), ("y", c"pub"), ("x", c"priv")];

/// `private` has d, p, q, dp, dq and qi. If it has any, it has the factors.
pub fn rsa(n: &[u8], e: &[u8], private: [Option<&[u8]>; 6]) -> Result<Key> {
    let (n, e) = (number("n", n)?, number("e", e)?);
    rsa::check_public(&n, &e).map_err(Error::failure)?;
    let mut numbers = [const { None }; 6];
    for ((slot, bytes), (name, _)) in numbers.iter_mut().zip(private).zip(&rsa::NUMBERS[2..]) {
        *slot = bytes.map(|bytes| below(name, bytes, "n", &n)).transpose()?;
    }
    match &numbers {
        [None, None, None, None, None, None] | [Some(_), Some(_), Some(_), ..] => {}
        [None, Some(p), Some(q), ..] => numbers[0] = Some(private_exponent(&e, p, q)?),
        _ => return Err(Error::failure("a private key needs both 'p' and 'q'")),
    }
    rsa::from_numbers(rsa::NUMBERS, n, e, numbers)
}

fn private_exponent(e: &Bn, p: &Bn, q: &Bn) -> Result<Bn> {
    let (one, scratch) = (BigNum::from_u32(1)?, &mut BigNumContext::new()?);
    let (p, q) = (compute(|it| it.checked_sub(p, &one))?, compute(|it| it.checked_sub(q, &one))?);
    let order = compute(|it| it.checked_mul(&p, &q, scratch))?;
    compute(|it| it.mod_inverse(e, &order, scratch)).map_err(|it| it.explained("'e' does not fit 'p' and 'q'"))
}

/// At least one of `y` and `x` is needed.
pub fn dsa([p, q, g]: [&[u8]; 3], y: Option<&[u8]>, x: Option<&[u8]>) -> Result<Key> {
    const LONGEST_ORDER: i32 = 512;
    let p = number("p", p)?;
    let (q, g) = (below("q", q, "p", &p)?, below("g", g, "p", &p)?);
    if p.is_even() || p.num_bits() < 256 || q.num_bits() > LONGEST_ORDER {
        return Err(Error::failure("'p' and 'q' do not make a DSA group"));
    }
    let power = |base: &Bn, exponent: &Bn| compute(|it| it.mod_exp(base, exponent, &p, &mut *BigNumContext::new()?));
    let given = y.map(|y| below("y", y, "p", &p)).transpose()?;
    let x = x.map(|x| below("x", x, "q", &q)).transpose()?;
    let derived = x.as_ref().map(|x| power(&g, x)).transpose()?;
    let y = derived.as_ref().or(given.as_ref()).ok_or_else(|| Error::failure("'y' is missing"))?;
    parts::check_given("y", given.as_ref(), y)?;
    for (name, element) in [("g", &g), ("y", y)] {
        if element.num_bits() < 2 || power(element, &q)?.num_bits() != 1 {
            return Err(Error::failure(format!("'{name}' does not fit the other numbers of the key")));
        }
    }
    let contents = if x.is_some() { Contents::Private } else { Contents::Public };
    parts::import(c"DSA", contents, DSA, &[Some(&p), Some(&q), Some(&g), Some(y), x.as_ref()])
}

pub fn ec(curve: Nid, point: &[u8], scalar: Option<&[u8]>) -> Result<Key> {
    let curve = NamedCurve::new(curve)?;
    pair(curve.public_key(point)?, scalar.map(|scalar| curve.private_key(scalar)).transpose()?)
}

pub fn ed25519(public: &[u8], seed: Option<&[u8]>) -> Result<Key> {
    pair(raw::ED25519.public_key(public)?, seed.map(|seed| raw::ED25519.private_key(seed)).transpose()?)
}

fn pair(public: Key, private: Option<Key>) -> Result<Key> {
    match private {
        Some(private) if raw::public_half(&private)? != raw::public_half(&public)? => Err(halves_differ()),
        private => Ok(private.unwrap_or(public)),
    }
}

pub fn halves_differ() -> Error {
    Error::failure("the private key does not fit the public key")
}

fn below(name: &str, bytes: &[u8], bound_name: &str, bound: &Bn) -> Result<Bn> {
    Some(number(name, bytes)?)
        .filter(|number| **number < **bound)
        .ok_or_else(|| Error::failure(format!("'{name}' is not less than '{bound_name}'")))
}

fn number(name: &str, bytes: &[u8]) -> Result<Bn> {
    match compute(|it| it.copy_from_slice(bytes))? {
        number if number.num_bits() > MAX_BITS.into() => {
            Err(Error::failure(format!("'{name}' has more than {MAX_BITS} bits")))
        }
        number if number.num_bits() == 0 => Err(Error::failure(format!("'{name}' is zero"))),
        number => Ok(number),
    }
}
