//! Elliptic-curve keys for `pkey.new`: generated, or built from their numbers.

use openssl::bn::{BigNum, BigNumContext};
use openssl::ec::{EcGroupRef, EcPoint, PointConversionForm};

use super::curve::Curve;
use super::manual;
use crate::api::bn;
use crate::api::pkey::numbers;
use crate::bind::{Call, Kind, Table, Value};
use crate::error::{Error, Result};
use crate::logic::bn::Bn;
use crate::logic::pkey::parts;
use crate::sys::ec::point_at;
use crate::sys::pkey::{Contents, Context, Key};

/// `pkey.new("ec", curve, point_form, encoding)`.
pub fn generate(call: &Call) -> Result<Key> {
    generate_on(&Curve::read(call.arg(2), call.arg(3), call.arg(4))?)
}

pub(super) fn generate_on(curve: &Curve) -> Result<Key> {
    let key = Context::for_algorithm(curve.algorithm())?.generate_key(&curve.settings())?;
    // OpenSSL's generator gives the point form to the curve alone; importing gives it to the key too.
    match curve.has_default_point_form() {
        true => Ok(key),
        false => assemble(curve, None, key.number(c"priv").map(Bn::from)),
    }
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
    let curve = Curve::read(either("ec_name", "curve_name")?, either("conv_form", "param_enc")?, encoding)?;
    let number = |name| manual::number(table, name);
    number("z")?.optional(check_affine)?;
    let [x, y, d] = numbers::read([number("x")?, number("y")?, number("d")?])?;

    let group = &curve.group;
    let given = match (x, y) {
        (None, None) => None,
        (x, y) => Some(point_at(group, &*numbers::required(table, "x", x)?, &*numbers::required(table, "y", y)?)?),
    };
    if given.is_some() || d.is_some() {
        return assemble(&curve, given, d);
    }
    numbers::refuse_misnamed_key(table, "'x', 'y' and 'd', as parse(true) gives them")?;
    generate_on(&curve)
}

fn assemble(curve: &Curve, given: Option<EcPoint>, d: Option<Bn>) -> Result<Key> {
    let (group, scratch) = (&curve.group, &mut BigNumContext::new()?);
    let derived = d.as_ref().map(|d| public_point(group, d, scratch)).transpose()?;
    let point = match (given, derived) {
        (Some(given), Some(derived)) if !given.eq(group, &derived, scratch)? => {
            return Err(Error::failure("'x' and 'y' do not fit 'd'"));
        }
        (Some(point), _) | (_, Some(point)) => point.to_bytes(group, PointConversionForm::UNCOMPRESSED, scratch)?,
        (None, None) => return Err(Error::failure("the key has neither a point nor a private number")),
    };
    let mut parts = curve.settings();
    parts.bytes(c"pub", &point);
    if let Some(d) = &d {
        parts.big_number(c"priv", d);
    }
    let contents = if d.is_some() { Contents::Private } else { Contents::Public };
    Context::for_algorithm(curve.algorithm())?.import(contents, &parts)
}

fn check_affine(z: Value) -> Result<()> {
    let is_one = match z.kind() {
        Kind::String => matches!(z.bytes()?, b"1" | b"01" | b"\x01"),
        _ => bn::from_value(z)? == BigNum::from_u32(1)?,
    };
    if is_one { Ok(()) } else { Err(z.error("must be 1: only affine coordinates are accepted")) }
}

fn public_point(group: &EcGroupRef, d: &Bn, scratch: &mut BigNumContext) -> Result<EcPoint> {
    let order = parts::compute(|it| group.order(it, scratch))?;
    if d.num_bits() == 0 || **d >= *order {
        return Err(Error::failure("'d' is out of range for the curve"));
    }
    let mut point = EcPoint::new(group)?;
    point.mul_generator2(group, d, scratch)?;
    Ok(point)
}
