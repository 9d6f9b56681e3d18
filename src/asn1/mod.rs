//! ASN.1 objects, and the algorithms that they name.

mod any;
mod integer;
mod object;
mod text;
mod time;

use std::ffi::{CStr, CString};

use openssl::asn1::Asn1Object;
use openssl::nid::Nid;

use crate::bind::{Kind, Module, Setup, Value};
use crate::error::Result;
pub use crate::sys::asn1::Any;
pub use any::any_from_value;
pub use integer::{Integer, integer_from_value};
pub use object::object_from_value;
pub use text::Text;
pub use time::{Time, time_from_value};

pub fn register(root: &Module) -> Setup {
    root.functions(&[("object", object::find_or_register)])?;
    root.child("asn1")?.functions(&[("new_object", object::new)])
}

/// Looks up the algorithm that a name, a NID or an `asn1_object` stands for. `what` is its kind.
#[inline]
pub fn algorithm<T>(value: Value, what: &str, find: impl FnOnce(&CStr) -> Result<Option<T>>) -> Result<T> {
    let found = match value.kind() {
        Kind::String => find(value.c_str()?)?,
        _ => short_name(value, what)?.map(|name| find(&name)).transpose()?.flatten(),
    };
    found.ok_or_else(|| value.unknown(what))
}

fn short_name(value: Value, what: &str) -> Result<Option<CString>> {
    let nid = match value.kind() {
        Kind::Number => Nid::from_raw(value.integer()?),
        _ if value.is::<Asn1Object>() => value.object::<Asn1Object>()?.nid(),
        _ => return Err(value.type_error(what)),
    };
    Ok(nid.short_name().ok().and_then(|name| CString::new(name).ok()))
}
