//! JSON as Lua values.

use crate::bind::json::HAS_INTEGERS;
use crate::bind::{Data, Record, ToData};
use crate::error::{Error, Result};
use crate::logic::bn::{Bn, notation};
use crate::logic::jwk::json::{Json, Members};

/// From here on, a float stands for more than one integer.
pub(super) const FIRST_INEXACT: u64 = 1 << f64::MANTISSA_DIGITS;

pub fn object(members: &Members) -> Result<Data<'_>> {
    let mut record = Record::new();
    for (name, member) in members {
        record.set(name, value(member)?);
    }
    Ok(record.to_data())
}

fn value(json: &Json) -> Result<Data<'_>> {
    Ok(match json {
        Json::Null => Data::JsonNull,
        Json::Boolean(value) => value.to_data(),
        Json::Text(text) => text.as_slice().to_data(),
        Json::List(items) => Data::JsonArray(items.iter().map(value).collect::<Result<_>>()?),
        Json::Object(members) => object(members)?,
        Json::Number(literal) if literal.contains(['.', 'e', 'E']) => {
            let number = json.number().filter(|number| number.is_finite());
            number.ok_or_else(|| Error::failure("invalid JSON: number out of range"))?.to_data()
        }
        Json::Number(digits) => match digits.parse::<i64>() {
            Ok(integer) if HAS_INTEGERS || integer.unsigned_abs() < FIRST_INEXACT => integer.to_data(),
            _ => Bn::from(notation::parse(digits.as_bytes())?).to_data(),
        },
    })
}
