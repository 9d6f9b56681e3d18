//! Parameters from Lua, checked against what an algorithm takes.

use std::ffi::{CStr, CString, c_uint};

use zeroize::Zeroizing;

use crate::api::{cipher, digest};
use crate::bind::{Kind, Value};
use crate::error::Result;
use crate::logic::param::{LONGEST_INPUT, MOST_SETTINGS, Setting, Settings};
use crate::sys::memory;
use crate::sys::params::schema::Descriptor;
use crate::sys::params::{INTEGER, OCTET_STRING, UNSIGNED_INTEGER, UTF8_STRING};

const LONGEST_TEXT: usize = 1024;
/// The parts of these are joined. Most KDFs would take one value and drop the rest.
const REPEATABLE: &[&CStr] = &[c"info", c"seed"];

/// Reads a list of `{ name, data }`, or `nil`. `other_type` knows names that `settable` lacks.
pub fn read_settings(
    list: Value,
    settable: &[Descriptor],
    other_type: fn(&CStr) -> Option<c_uint>,
) -> Result<Settings> {
    let Some(table) = list.optional(Value::table)? else { return Ok(Settings::default()) };
    table.each_pair(|key, _| match key.kind() {
        Kind::Number if table.length() <= MOST_SETTINGS => Ok(()),
        _ => Err(list.error(format!("expected a list of at most {MOST_SETTINGS} {{ name = ..., data = ... }}"))),
    })?;
    let mut seen: Vec<CString> = Vec::new();
    let settings = table.map(|entry| {
        let entry = entry.table()?;
        let (label, data) = (entry.field("name")?, entry.field("data")?);
        let name = label.c_str()?;
        if seen.iter().any(|earlier| **earlier == *name) && !REPEATABLE.contains(&name) {
            return Err(label.error(format!("{name:?} is given twice")));
        }
        seen.push(name.into());
        // HKDF lists `mode` both as text and as a number.
        let types = settable.iter().filter(|known| *known.name == *name).map(|known| known.data_type);
        let fitting = types.max_by_key(|&data_type| is_integer(data_type) == (data.kind() == Kind::Number));
        let data_type = fitting.or_else(|| other_type(name)).ok_or_else(|| label.unknown("parameter"))?;
        Ok((name.into(), read_setting(name, data_type, data)?))
    })?;
    Settings::new(settings)
}

fn read_setting(name: &CStr, data_type: c_uint, data: Value) -> Result<Setting> {
    Ok(match data_type {
        INTEGER => Setting::Integer(data.integer()?),
        UNSIGNED_INTEGER => Setting::Integer(data.integer_in(0..=i64::MAX)?),
        UTF8_STRING if name == c"digest" => Setting::Digest(digest::of_fixed_size(data)?),
        UTF8_STRING if name == c"cipher" => Setting::Cipher(cipher::from_value(data)?),
        UTF8_STRING => Setting::Text(at_most(data, LONGEST_TEXT).and_then(|_| data.c_str())?.into()),
        OCTET_STRING => Setting::Bytes(Zeroizing::new(memory::copy(at_most(data, LONGEST_INPUT)?)?).into()),
        _ => return Err(data.error(format!("{name:?} has a type that Lua cannot give"))),
    })
}

fn is_integer(data_type: c_uint) -> bool {
    matches!(data_type, INTEGER | UNSIGNED_INTEGER)
}

pub fn at_most(value: Value<'_>, longest: usize) -> Result<&[u8]> {
    let bytes = value.bytes()?;
    if bytes.len() > longest {
        return Err(value.error(format!("must have at most {longest} bytes, got {}", bytes.len())));
    }
    Ok(bytes)
}
