//! Options that a program put into a table of certificates, where they would not be read.

use crate::bind::{Kind, Value};
use crate::error::Result;

/// A table of certificates may carry fields of the program's own, but none that asks for what would not be done.
pub fn refuse_fields<'a>(values: impl IntoIterator<Item = Value<'a>>, names: &[&'static str]) -> Result<()> {
    for table in values.into_iter().filter(|value| value.kind() == Kind::Table) {
        for name in names {
            if asks_for_more(name, table.member(name)?)? {
                return Err(table.error(format!("'{name}' is not an option here")));
            }
        }
    }
    Ok(())
}

/// Whether a field asks for anything but what is done without it.
fn asks_for_more(name: &str, value: Value) -> Result<bool> {
    Ok(match (value.kind(), name) {
        (Kind::Number, _) => name == "time" || value.number()? != 0.0,
        (Kind::String, "digest" | "md") => !value.bytes()?.eq_ignore_ascii_case(b"sha256"),
        (Kind::String, "padding") => !value.bytes()?.eq_ignore_ascii_case(b"pkcs1"),
        (Kind::Table, _) => {
            let mut has_entries = false;
            value.table()?.each_pair(|_, _| {
                has_entries = true;
                Ok(())
            })?;
            has_entries
        }
        _ => value.is_truthy(),
    })
}
