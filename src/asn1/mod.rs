//! ASN.1 objects, and the algorithms that they name.

use std::ffi::{CStr, CString};

use openssl::nid::Nid;

use crate::bind::{Kind, Module, Setup, Value};
use crate::error::Result;

pub fn register(_root: &Module) -> Setup {
    Ok(())
}

/// Looks up the algorithm that a name, a NID or an `asn1_object` stands for. `what` is its kind.
#[inline]
pub fn algorithm<T>(value: Value, what: &str, find: impl FnOnce(&CStr) -> Result<Option<T>>) -> Result<T> {
    let found = match value.kind() {
        Kind::String => find(value.c_str()?)?,
        Kind::Number => {
            let name = Nid::from_raw(value.integer()?).short_name().ok().and_then(|name| CString::new(name).ok());
            name.map(|name| find(&name)).transpose()?.flatten()
        }
        _ => return Err(value.type_error(what)),
    };
    found.ok_or_else(|| value.unknown(what))
}
