//! The key type `RSA` (RFC 7518, section 6.3).

use super::{Draft, Jwk, fault};
use crate::error::{Error, Result};
use crate::logic::bn::Bn;
use crate::logic::pkey::parts::{self, MAX_BITS};
use crate::logic::pkey::raw::Secret;
use crate::logic::pkey::rsa;
use crate::sys::pkey::Key;

/// A JWK may come from anyone, and the search for factors takes cubic time.
const MAX_BITS_WITHOUT_FACTORS: i32 = 4096;

pub fn import(jwk: Jwk) -> Result<Key> {
    if jwk.has("oth") {
        return Err(fault("oth", "is not supported: the key has more than two primes"));
    }
    let (n, e) = (number(jwk, "n")?, number(jwk, "e")?);
    rsa::check_public(&n, &e).map_err(Error::failure)?;

    // The factors and what follows from them come together or not at all, and never without `d`.
    let has_factors = rsa::NUMBERS[3..].iter().any(|(name, _)| jwk.has(name));
    let count = if has_factors { 6 } else { jwk.has("d").into() };
    let mut private = [const { None }; 6];
    for (slot, (name, _)) in private.iter_mut().zip(&rsa::NUMBERS[2..]).take(count) {
        let number = number(jwk, name)?;
        if *number >= *n {
            return Err(fault(name, "is not less than 'n'"));
        }
        *slot = Some(number);
    }
    if jwk.has("d") && !has_factors && n.num_bits() > MAX_BITS_WITHOUT_FACTORS {
        return Err(fault("p", &format!("is missing, which a key of over {MAX_BITS_WITHOUT_FACTORS} bits needs")));
    }
    rsa::from_numbers(rsa::NUMBERS, n, e, private)
}

pub fn export(key: &Key, draft: &mut Draft) -> Result<()> {
    if key.number(c"rsa-factor3").map(Bn::from).is_some() {
        return Err(Error::failure("a private RSA key of more than two primes cannot be written as a JWK"));
    }
    draft.text("kty", "RSA");
    let members = if key.is_private() { rsa::NUMBERS } else { &rsa::NUMBERS[..2] };
    members.iter().try_for_each(|(name, part)| draft.bytes(name, &Secret::new(parts::number(key, part)?.to_vec())))
}

/// Leading zeros are let through: some writers add one for a sign.
fn number(jwk: Jwk, name: &str) -> Result<Bn> {
    let bytes = jwk.bytes(name)?;
    match parts::compute(|it| it.copy_from_slice(&bytes))? {
        number if number.num_bits() > MAX_BITS.into() => Err(fault(name, &format!("has more than {MAX_BITS} bits"))),
        number if number.num_bits() == 0 => Err(fault(name, "is zero")),
        number => Ok(number),
    }
}
