//! `openssl.asn1`: ASN.1 values, and the algorithms that object identifiers name.

mod any;
mod integer;
mod manual;
mod object;
mod primitive;
mod tags;
mod text;
mod time;

use std::ffi::{CStr, CString};

use openssl::asn1::Asn1Object;
use openssl::nid::Nid;

use crate::bind::{Export, Kind, Module, Setup, Value};
use crate::error::Result;
use crate::sys::asn1::Any;
pub use any::{any_from_value, describe};
pub use integer::{Integer, integer_from_value};
pub use object::object_from_value;
pub use text::Text;
pub use time::{Time, time_from_value};

#[inline]
pub fn register(root: &Module) -> Setup {
    root.functions(manual::ROOT_FUNCTIONS)?;
    let module = root.child("asn1")?;
    module.functions(FUNCTIONS)?;
    module.functions(manual::FUNCTIONS)?;
    tags::register(&module)
}

const FUNCTIONS: &[Export] = &[
    ("d2i_asn1type", |call| call.reply(Any::from_der(call.arg(1).bytes()?)?)),
    ("new_generalizedtime", time::new_generalized),
    ("new_integer", integer::new),
    ("new_object", object::new),
    ("new_string", text::new),
    ("new_type", |call| call.reply(any_from_value(call.arg(1))?)),
    ("new_utctime", time::new_utc),
    ("txt2nid", object::text_to_nid),
];

/// Looks up the algorithm that a name, a NID or an `asn1_object` stands for. `what` is its kind.
#[inline(always)]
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
    Ok(crate::sys::asn1::short_name(nid))
}
