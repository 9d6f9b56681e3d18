//! The numbers of a key, on their way from and to Lua.

use openssl::bn::BigNum;

use crate::api::bn;
use crate::bind::{Kind, Record, Table, Value};
use crate::error::Result;
use crate::logic::bn::Bn;
use crate::logic::pkey::notation::Notation;
use crate::logic::pkey::parts::{Field, MAX_BITS};
use crate::sys::pkey::Key;

/// The size of a key to generate. OpenSSL makes none below 512 bits.
pub fn size_to_generate(value: Value, max_bits: u16) -> Result<u16> {
    if value.is_nil() { Ok(2048) } else { value.integer_in(512..=max_bits) }
}

/// Reads fields that hold numbers, in whichever notation their strings share.
pub fn read<const N: usize>(values: [Value; N]) -> Result<[Option<Bn>; N]> {
    let strings = values.iter().filter(|value| value.kind() == Kind::String).map(|value| value.short_bytes());
    let notation = Notation::of(&strings.collect::<Result<Vec<_>>>()?);
    let mut numbers = [const { None }; N];
    for (number, value) in numbers.iter_mut().zip(values) {
        *number = value.optional(|value| convert(value, |text| notation.parse(text).map_err(|it| value.error(it))))?;
    }
    Ok(numbers)
}

pub fn read_fields<const N: usize>(table: Table, fields: &[Field; N]) -> Result<[Option<Bn>; N]> {
    let mut values = [table.value(); N];
    for (value, (name, _)) in values.iter_mut().zip(fields) {
        *value = table.field(name)?;
    }
    read(values)
}

/// A `bn`, or a string of big-endian bytes.
pub fn big_endian(value: Value) -> Result<Bn> {
    convert(value, |bytes| Ok(BigNum::from_slice(bytes)?))
}

fn convert(value: Value, parse: impl FnOnce(&[u8]) -> Result<BigNum>) -> Result<Bn> {
    let too_large = || value.error(format!("number has more than {MAX_BITS} bits"));
    let mut number = match value.kind() {
        // No notation needs a character for each bit.
        Kind::String if value.bytes()?.len() > MAX_BITS.into() => return Err(too_large()),
        Kind::String => parse(value.bytes()?)?,
        _ => bn::from_value(value)?,
    };
    number.set_const_time();
    match Bn::from(number) {
        number if number.num_bits() > MAX_BITS.into() => Err(too_large()),
        number if number.is_negative() => Err(value.error("number is negative")),
        number => Ok(number),
    }
}

pub fn required(table: Table, name: &str, number: Option<Bn>) -> Result<Bn> {
    number.ok_or_else(|| table.value().error(format!("field '{name}' is missing")))
}

/// Before a new key is made in the table's group: a key under another algorithm's names must not be lost.
pub fn refuse_misnamed_key(table: Table, expected: &str) -> Result<()> {
    for name in ["priv_key", "pub_key", "priv", "pub", "private", "public", "x", "y", "d"] {
        if table.field(name)?.is_truthy() {
            return Err(table.field(name)?.error(format!("the key's numbers are called {expected}")));
        }
    }
    Ok(())
}

/// The numbers that the key has, each as a `bn`.
pub fn record<'a>(key: &Key, fields: &[Field]) -> Record<'a> {
    fields.iter().fold(Record::new(), |record, &(name, part)| record.with(name, key.number(part).map(Bn::from)))
}
