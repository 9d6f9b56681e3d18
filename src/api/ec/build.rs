//! Elliptic-curve keys for `pkey.new`: generated, or built from their numbers.

use openssl::bn::BigNum;

use super::curve::Curve;
use super::layout::Layout;
use super::{key, manual};
use crate::api::bn;
use crate::api::pkey::numbers;
use crate::bind::{Call, Kind, Table, Value};
use crate::error::Result;
use crate::sys::ec::point_at;
use crate::sys::pkey::Key;

/// `pkey.new("ec", curve, point_form, encoding)`.
pub fn generate(call: &Call) -> Result<Key> {
    read_curve(call.arg(2), call.arg(3), call.arg(4))?.generate_key()
}

/// Given only the curve, this makes a new key pair on it.
pub fn build(table: Table) -> Result<Key> {
    let either = |first, second| match table.field(first)? {
        value if value.is_nil() => table.field(second),
        value => Ok(value),
    };
    // As a number, `enc_flag` is what lua-openssl's `parse` gives: other flags, whose 0 is not "explicit".
    let encoding = match table.field("enc_flag")? {
        name if name.kind() == Kind::String => name,
        _ => table.field("asn1_flag")?,
    };
    let curve = read_curve(either("ec_name", "curve_name")?, either("conv_form", "param_enc")?, encoding)?;
    let number = |name| manual::number(table, name);
    number("z")?.optional(check_affine)?;
    let [x, y, d] = numbers::read([number("x")?, number("y")?, number("d")?])?;

    let group = &curve.group;
    let given = match (x, y) {
        (None, None) => None,
        (x, y) => Some(point_at(group, &*numbers::required(table, "x", x)?, &*numbers::required(table, "y", y)?)?),
    };
    if given.is_some() || d.is_some() {
        return curve.assemble(given, d);
    }
    numbers::refuse_misnamed_key(table, "'x', 'y' and 'd', as parse(true) gives them")?;
    curve.generate_key()
}

/// `curve` names a curve, or is a key on one.
fn read_curve(curve: Value, point_form: Value, encoding: Value) -> Result<Curve> {
    let mut found = match key::any_key_in(curve)? {
        Some(key) => Curve::with_nid(key.curve_nid(), Layout::DEFAULT)
            .ok_or_else(|| curve.error("the key is not on a named curve"))?,
        None => Curve::from_value(curve)?,
    };
    found.layout = manual::layout(point_form).map_or_else(|| Layout::read(point_form, encoding), Ok)?;
    Ok(found)
}

fn check_affine(z: Value) -> Result<()> {
    let is_one = match z.kind() {
        Kind::String => matches!(z.bytes()?, b"1" | b"01" | b"\x01"),
        _ => bn::from_value(z)? == BigNum::from_u32(1)?,
    };
    if is_one { Ok(()) } else { Err(z.error("must be 1: only affine coordinates are accepted")) }
}
