//! `pkey.new { alg = ..., private = ..., public = ... }`.

use crate::bind::{Kind, Value};
use crate::error::{Error, Result};
use crate::logic::pkey::raw::weierstrass::NamedCurve;
use crate::logic::pkey::raw::{ALGORITHMS, public_half};
use crate::sys::pkey::{Key, curve_nid};

/// Whether a table for `pkey.new` holds a raw key.
pub fn is_made_by(table: Value) -> Result<bool> {
    Ok(table.member("private")?.kind() == Kind::String || table.member("public")?.kind() == Kind::String)
}

pub fn build(value: Value) -> Result<Key> {
    let choices: Vec<_> = ALGORITHMS.iter().map(|&(name, it)| (name, Some(it))).chain([("ec", None)]).collect();
    let (private, public) = (value.member("private")?, value.member("public")?);
    let (private, public) = match value.member("alg")?.choice(&choices)? {
        Some(algorithm) => {
            value.options(&["alg", "private", "public"])?;
            (
                private.optional(|it| algorithm.private_key(sized(it, &[algorithm.private_length])?))?,
                public.optional(|it| algorithm.public_key(sized(it, &[algorithm.public_length])?))?,
            )
        }
        None => {
            let name = value.options(&["alg", "curve", "private", "public"])?.field("curve")?;
            let curve = curve_nid(name.c_str()?).and_then(|nid| NamedCurve::new(nid).ok());
            let curve = curve.ok_or_else(|| name.unknown("curve"))?;
            let width = curve.coordinate_length();
            (
                private.optional(|it| curve.private_key(sized(it, &[curve.scalar_length()])?))?,
                public.optional(|it| curve.public_key(sized(it, &[1 + width, 1 + 2 * width])?))?,
            )
        }
    };
    match (private, public) {
        (Some(private), Some(public)) if public_half(&private)? != public_half(&public)? => {
            Err(Error::failure("'public' does not fit 'private'"))
        }
        (private, public) => private.or(public).ok_or_else(|| value.error("field 'private' or 'public' is missing")),
    }
}

fn sized<'a>(value: Value<'a>, lengths: &[usize]) -> Result<&'a [u8]> {
    let bytes = value.bytes()?;
    if lengths.contains(&bytes.len()) {
        return Ok(bytes);
    }
    let lengths: Vec<_> = lengths.iter().map(usize::to_string).collect();
    Err(value.error(format!("must be {} bytes, got {}", lengths.join(" or "), bytes.len())))
}
