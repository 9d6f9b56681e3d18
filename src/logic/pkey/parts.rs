//! The numbers that a key is made of.

use std::ffi::CStr;

use openssl::bn::BigNum;

use crate::error::{Error, Result};
use crate::logic::bn::Bn;
use crate::sys::params::Params;
use crate::sys::pkey::{Contents, Context, Key};

/// OpenSSL's bound for RSA, which is the highest.
pub const MAX_BITS: u16 = 16384;

/// The caller's name for a number, and the provider's.
pub type Field = (&'static str, &'static CStr);

/// The result of some arithmetic, to be handled as a secret.
pub fn compute<E>(operation: impl FnOnce(&mut BigNum) -> std::result::Result<(), E>) -> Result<Bn>
where
    Error: From<E>,
{
    let mut result = BigNum::new()?;
    result.set_const_time();
    let outcome = operation(&mut result);
    let result = Bn::from(result);
    Ok(outcome.map(|()| result)?)
}

/// A number that follows from the others must, if it was given too, be that number.
pub fn check_given(name: &str, given: Option<&Bn>, derived: &Bn) -> Result<()> {
    if given.is_some_and(|given| **given != **derived) {
        return Err(Error::failure(format!("'{name}' does not fit the other numbers of the key")));
    }
    Ok(())
}

pub fn import(algorithm: &CStr, contents: Contents, fields: &[Field], numbers: &[Option<&Bn>]) -> Result<Key> {
    let mut parts = Params::new();
    for (&(_, name), number) in fields.iter().zip(numbers) {
        if let Some(number) = number {
            parts.big_number(name, number);
        }
    }
    Context::for_algorithm(algorithm)?.import(contents, &parts)
}

/// A number that the key should have.
pub fn number(key: &Key, name: &CStr) -> Result<Bn> {
    key.number(name).map(Bn::from).ok_or_else(|| Error::failure("the key does not give up all of its numbers"))
}
