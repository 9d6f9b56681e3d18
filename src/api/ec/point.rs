//! The class `openssl.ec_point`, and the arithmetic and encodings of points. Each call takes the group first.

use std::cell::Ref;
use std::rc::Rc;

use openssl::bn::{BigNum, BigNumContext, BigNumRef};
use openssl::ec::{EcGroup, EcGroupRef, EcPoint, EcPointRef};

use super::group::Group;
use super::layout::{POINT_FORMS, Spelling};
use crate::api::bn;
use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::bn::Bn;
use crate::logic::codec::hex;
use crate::sys::ec;

/// Always on its curve: every way to make or change one checks that.
pub struct Point {
    curve: Rc<EcGroup>,
    point: EcPoint,
}

class!(Point, "openssl.ec_point", weight: 512, methods: [&[("copy", copy)]]);

/// The names in `ec.point`.
pub const FUNCTIONS: &[Export] = &[
    ("add", add),
    ("dbl", double),
    ("dup", duplicate),
    ("equal", equal),
    ("invert", invert),
    ("mul", multiply),
    ("new", new),
];

/// The same calls as methods of a group.
pub const GROUP_METHODS: &[Export] = &[
    ("point_add", add),
    ("point_dbl", double),
    ("point_dup", duplicate),
    ("point_equal", equal),
    ("point_invert", invert),
    ("point_mul", multiply),
    ("point_new", new),
];

/// These have one name in both places.
pub const SHARED: &[Export] = &[
    ("affine_coordinates", affine_coordinates),
    ("bn2point", from_number),
    ("hex2point", from_hex),
    ("is_at_infinity", |call| test(call, |curve, point| Ok(point.is_infinity(curve)))),
    ("is_on_curve", |call| test(call, |curve, point| Ok(point.is_on_curve(curve, &mut *BigNumContext::new()?)?))),
    ("oct2point", |call| decode(call, call.arg(2).bytes()?)),
    ("point2bn", |call| call.reply(Bn::from(BigNum::from_slice(&encode(call)?)?))),
    ("point2hex", to_hex),
    ("point2oct", |call| call.reply(encode(call)?)),
    ("set_to_infinity", |call| change(call, |curve, _| Ok(EcPoint::new(curve)?))),
];

impl Point {
    pub fn new(group: &Group, point: EcPoint) -> Self {
        Self { curve: group.curve.clone(), point }
    }
}

pub fn coordinates(curve: &EcGroupRef, point: &EcPointRef) -> Result<(Bn, Bn)> {
    let (mut x, mut y) = (BigNum::new()?, BigNum::new()?);
    point.affine_coordinates(curve, &mut x, &mut y, &mut *BigNumContext::new()?)?;
    Ok((x.into(), y.into()))
}

pub fn product(curve: &EcGroupRef, point: &EcPointRef, scalar: &BigNumRef) -> Result<EcPoint> {
    let mut product = EcPoint::new(curve)?;
    product.mul2(curve, point, scalar, &mut *BigNumContext::new()?)?;
    Ok(product)
}

fn sum(curve: &EcGroupRef, a: &EcPointRef, b: &EcPointRef) -> Result<EcPoint> {
    let mut sum = EcPoint::new(curve)?;
    sum.add(curve, a, b, &mut *BigNumContext::new()?)?;
    Ok(sum)
}

/// The point in `value`, if it belongs to `curve`. OpenSSL can tell only for curves that have names.
fn member<'a>(curve: &EcGroupRef, value: Value<'a>) -> Result<Ref<'a, EcPointRef>> {
    let point = value.object::<Point>()?;
    if !ec::is_same_curve(curve, &point.curve) {
        let name =
            |curve: &EcGroupRef| curve.curve_name().and_then(|nid| nid.short_name().ok()).unwrap_or("an unnamed curve");
        let (its, ours) = (name(&point.curve), name(curve));
        return Err(Error::failure(format!("the point belongs to another group: it is on {its}, not {ours}")));
    }
    Ok(Ref::map(point, |it| &*it.point))
}

/// Replies with a new point, made from the one in the second argument.
fn derive(call: &Call, operation: impl FnOnce(&EcGroupRef, &EcPointRef) -> Result<EcPoint>) -> Result<Reply> {
    let group = Group::of(call)?;
    let result = operation(&group.curve, &*member(&group.curve, call.arg(2))?)?;
    call.reply(Point::new(&group, result))
}

/// Gives the second argument a new value. After a failure it has its old one.
fn change(call: &Call, operation: impl FnOnce(&EcGroupRef, &EcPointRef) -> Result<EcPoint>) -> Result<Reply> {
    let group = Group::of(call)?;
    let result = operation(&group.curve, &*member(&group.curve, call.arg(2))?)?;
    *call.arg(2).object_mut()? = Point::new(&group, result);
    call.reply(call.arg(2))
}

fn test(call: &Call, holds: impl FnOnce(&EcGroupRef, &EcPointRef) -> Result<bool>) -> Result<Reply> {
    let curve = Group::of(call)?.curve;
    call.reply(member(&curve, call.arg(2)).and_then(|point| holds(&curve, &point)).map_err(Error::into_rejection)?)
}

/// The point at infinity.
fn new(call: &Call) -> Result<Reply> {
    let group = Group::of(call)?;
    call.reply(Point::new(&group, EcPoint::new(&group.curve)?))
}

fn duplicate(call: &Call) -> Result<Reply> {
    derive(call, |curve, point| Ok(point.to_owned(curve)?))
}

fn copy(call: &Call) -> Result<Reply> {
    let curve = call.arg(1).object::<Point>()?.curve.clone();
    let point = member(&curve, call.arg(2))?.to_owned(&curve)?;
    call.arg(1).object_mut::<Point>()?.point = point;
    call.reply(call.arg(1))
}

fn equal(call: &Call) -> Result<Reply> {
    test(call, |curve, point| Ok(point.eq(curve, &*member(curve, call.arg(3))?, &mut *BigNumContext::new()?)?))
}

fn add(call: &Call) -> Result<Reply> {
    derive(call, |curve, point| sum(curve, point, &*member(curve, call.arg(3))?))
}

fn double(call: &Call) -> Result<Reply> {
    derive(call, |curve, point| sum(curve, point, point))
}

fn invert(call: &Call) -> Result<Reply> {
    change(call, |curve, point| {
        let mut inverse = point.to_owned(curve)?;
        inverse.invert2(curve, &mut *BigNumContext::new()?)?;
        Ok(inverse)
    })
}

/// `n * p`, or `n * p + m * q`. One product at a time is what OpenSSL computes in constant time.
fn multiply(call: &Call) -> Result<Reply> {
    derive(call, |curve, p| {
        let first = product(curve, p, &*scalar(call.arg(3))?)?;
        match call.arg(4).optional(|q| member(curve, q))? {
            Some(q) => sum(curve, &first, &*product(curve, &q, &*scalar(call.arg(5))?)?),
            None => Ok(first),
        }
    })
}

fn scalar(value: Value) -> Result<Bn> {
    let mut scalar = bn::from_value(value)?;
    scalar.set_const_time();
    Ok(scalar.into())
}

fn affine_coordinates(call: &Call) -> Result<Reply> {
    if call.arg(3).is_nil() && call.arg(4).is_nil() {
        let curve = Group::of(call)?.curve;
        let both = coordinates(&curve, &*member(&curve, call.arg(2))?)?;
        return call.reply(both);
    }
    change(call, |curve, _| ec::point_at(curve, &*bn::from_value(call.arg(3))?, &*bn::from_value(call.arg(4))?))
}

fn encode(call: &Call) -> Result<Vec<u8>> {
    let Group { curve, mut layout } = Group::of(call)?;
    layout.point_form = call.arg(3).optional(|form| Spelling::read(form, POINT_FORMS))?.unwrap_or(layout.point_form);
    Ok(member(&curve, call.arg(2))?.to_bytes(&curve, layout.conversion(), &mut *BigNumContext::new()?)?)
}

fn to_hex(call: &Call) -> Result<Reply> {
    let mut digits = Vec::new();
    hex::encode(&encode(call)?, &mut digits)?;
    call.reply(digits.to_ascii_uppercase())
}

fn decode(call: &Call, encoded: &[u8]) -> Result<Reply> {
    let group = Group::of(call)?;
    let point = EcPoint::from_bytes(&group.curve, encoded, &mut *BigNumContext::new()?);
    call.reply(Point::new(&group, point.context("cannot read the point")?))
}

/// The digits are those of a number, so the leading zero may be missing.
fn from_hex(call: &Call) -> Result<Reply> {
    let (digits, mut encoded) = (call.arg(2).bytes()?, Vec::new());
    let (odd, pairs) = digits.split_at(digits.len() % 2);
    if let &[digit] = odd {
        hex::decode(&[b'0', digit], &mut encoded)?;
    }
    hex::decode(pairs, &mut encoded)?;
    decode(call, &encoded)
}

fn from_number(call: &Call) -> Result<Reply> {
    let number = bn::from_value(call.arg(2))?;
    if number.is_negative() {
        return Err(Error::failure("cannot read the point: the number is negative"));
    }
    decode(call, &number.to_vec_padded(number.num_bytes().max(1))?)
}
