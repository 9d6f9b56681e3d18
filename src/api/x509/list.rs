//! Lists of certificates, in each form that a program can give one.

use openssl::x509::X509;

use super::{Certificate, Stack, read};
use crate::api::bio::Bio;
use crate::bind::{Kind, Value};
use crate::error::Result;

/// The certificates of an `x509`, a stack, text or a bio, or of an array of those. Text that holds
/// no certificate is a failure.
pub fn list_from_value(value: Value) -> Result<Vec<Certificate>> {
    Ok(each_source(value, flat_list)?.concat())
}

/// Calls `take` with each element of an array, or with a value that is none.
pub(super) fn each_source<T>(value: Value, mut take: impl FnMut(Value) -> Result<T>) -> Result<Vec<T>> {
    match value.kind() {
        Kind::Table => {
            let table = value.table()?;
            // `{ cafile = ... }` must not pass for an empty list.
            if table.length() == 0 {
                table.each_pair(|_, _| {
                    Err(value.error("array of certificates expected, got a table with named fields"))
                })?;
            }
            table.map(take)
        }
        _ => Ok(vec![take(value)?]),
    }
}

/// Like [`list_from_value`], in the openssl crate's type. `nil` gives none.
pub fn native_list(value: Value) -> Result<Vec<X509>> {
    Ok(value.optional(list_from_value)?.into_iter().flatten().map(X509::from).collect())
}

pub(super) fn flat_list(value: Value) -> Result<Vec<Certificate>> {
    if value.is::<Stack>() {
        Ok(value.object::<Stack>()?.to_vec())
    } else if value.kind() == Kind::String || value.is::<Bio>() {
        read::all_in(value)
    } else {
        Ok(vec![read::from_value(value)?])
    }
}
