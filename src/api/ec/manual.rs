//! The calling form and the field names of the 2014 manual.

use super::layout::Layout;
use crate::bind::{Kind, Table, Value};
use crate::error::Result;

/// `pkey.new("ec", curve, flag)`, where the flag says whether the curve goes by its name.
pub fn layout(flag: Value) -> Option<Layout> {
    (flag.kind() == Kind::Boolean).then(|| Layout::named(flag.is_truthy()))
}

/// The number called `name`, or else the one called so in capitals.
pub fn number<'a>(table: Table<'a>, name: &'static str) -> Result<Value<'a>> {
    const CAPITALS: [(&str, &str); 4] = [("x", "X"), ("y", "Y"), ("z", "Z"), ("d", "D")];
    let value = table.field(name)?;
    match CAPITALS.iter().find(|(small, _)| *small == name) {
        Some((_, capital)) if value.is_nil() => table.field(capital),
        _ => Ok(value),
    }
}
