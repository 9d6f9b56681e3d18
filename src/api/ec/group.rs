//! The class `openssl.ec_group`: a curve, and how it is to be written.

use std::rc::Rc;

use openssl::bn::{BigNum, BigNumContext};
use openssl::ec::{self as legacy, EcGroup};
use openssl::nid::Nid;
use zeroize::Zeroizing;

use super::curve::Curve;
use super::key::{EcKey, any_key_in};
use super::layout::{ENCODINGS, Layout, POINT_FORMS, Spelling};
use super::point::{self, Point};
use crate::api::pkey::{read_key, wrong_algorithm};
use crate::bind::{Call, Export, Record, Reply, Value, class};
use crate::error::{Error, Result};
use crate::logic::bn::Bn;
use crate::logic::pkey::parts;
use crate::sys::ec;
use crate::sys::pkey::{Family, Key};

#[derive(Clone)]
pub struct Group {
    /// Never changes, so copies of the group and its points share it.
    pub curve: Rc<EcGroup>,
    pub layout: Layout,
}

class!(Group, "openssl.ec_group", weight: 2048, methods: [METHODS, point::GROUP_METHODS, point::SHARED]);

const METHODS: &[Export] = &[
    (
        "__eq",
        |call| if call.arg(1).is::<Group>() && call.arg(2).is::<Group>() { equal(call) } else { call.reply(false) },
    ),
    ("asn1_flag", |call| setting(call, ENCODINGS, |layout| &mut layout.encoding)),
    ("cofactor", |call| call.reply(Group::of(call)?.cofactor()?)),
    ("curve", |call| call.reply(Group::of(call)?.equation()?)),
    ("curve_name", |call| call.reply(Group::of(call)?.nid().as_raw())),
    ("degree", |call| call.reply(Group::of(call)?.curve.degree())),
    ("dup", |call| call.reply(Group::of(call)?)),
    ("equal", equal),
    ("generate_key", |call| call.reply(EcKey::from(Group::of(call)?.generate_key()?))),
    ("generator", |call| call.reply(Group::of(call)?.generator()?)),
    ("order", |call| call.reply(Group::of(call)?.order()?)),
    ("parse", parse),
    ("point_conversion_form", |call| setting(call, POINT_FORMS, |layout| &mut layout.point_form)),
    ("seed", |call| call.reply(ec::seed(&Group::of(call)?.curve))),
];

impl Group {
    /// The group that is the call's first argument.
    pub fn of(call: &Call) -> Result<Self> {
        Ok(call.arg(1).object::<Self>()?.clone())
    }

    pub fn of_key(key: &Key) -> Result<Self> {
        Ok(Self { curve: ec::curve_of(key)?.into(), layout: Layout::of(key) })
    }

    fn nid(&self) -> Nid {
        self.curve.curve_name().unwrap_or(Nid::UNDEF)
    }

    fn order(&self) -> Result<Bn> {
        parts::compute(|order| self.curve.order(order, &mut *BigNumContext::new()?))
    }

    fn cofactor(&self) -> Result<Bn> {
        parts::compute(|cofactor| self.curve.cofactor(cofactor, &mut *BigNumContext::new()?))
    }

    fn generator(&self) -> Result<Point> {
        let generator = self.curve.generator_opt().ok_or_else(|| Error::failure("the curve has no generator"))?;
        Ok(Point::new(self, generator.to_owned(&self.curve)?))
    }

    fn equation<'a>(&self) -> Result<Record<'a>> {
        let (mut p, mut a, mut b) = (BigNum::new()?, BigNum::new()?, BigNum::new()?);
        // Despite its name, this serves binary fields too.
        self.curve.components_gfp(&mut p, &mut a, &mut b, &mut *BigNumContext::new()?)?;
        Ok(Record::new().with("p", Bn::from(p)).with("a", Bn::from(a)).with("b", Bn::from(b)))
    }

    fn generate_key(&self) -> Result<Key> {
        if let Some(named) = Curve::with_nid(self.nid(), self.layout) {
            return named.generate_key();
        }
        let der = Zeroizing::new(legacy::EcKey::generate(&self.curve)?.private_key_to_der()?);
        read_key(&der, || Ok(None))
    }
}

/// `group.new(curve, point_form, encoding)` gives the group and its generator.
pub fn new(call: &Call) -> Result<Reply> {
    let group = Group { curve: find_curve(call.arg(1))?.into(), layout: Layout::read(call.arg(2), call.arg(3))? };
    let generator = group.generator()?;
    call.reply((group, generator))
}

fn find_curve(value: Value) -> Result<EcGroup> {
    if let Some(key) = any_key_in(value)? {
        return match key.family() {
            Family::Ec | Family::Sm2 => ec::curve_of(&key),
            _ => Err(wrong_algorithm(value, &key, "EC")),
        };
    }
    match Curve::from_value(value) {
        // Programs use this call to ask whether a curve is there.
        Err(Error::Argument { cause, .. }) if value.is_string_or_number() => Err(Error::failure(cause)),
        result => result.map(|curve| curve.group),
    }
}

pub fn list(call: &Call) -> Result<Reply> {
    let mut curves = Record::new();
    for (nid, description) in ec::built_in_curves() {
        curves.set(nid.short_name()?, description);
    }
    call.reply(curves)
}

fn equal(call: &Call) -> Result<Reply> {
    call.reply(ec::is_same_curve(&Group::of(call)?.curve, &call.arg(2).object::<Group>()?.curve))
}

fn setting(call: &Call, known: &[Spelling], select: fn(&mut Layout) -> &mut Spelling) -> Result<Reply> {
    let Some(chosen) = call.arg(2).optional(|value| Spelling::read(value, known))? else {
        return select(&mut Group::of(call)?.layout).reply(call);
    };
    *select(&mut call.arg(1).object_mut::<Group>()?.layout) = chosen;
    call.reply(call.arg(1))
}

fn parse(call: &Call) -> Result<Reply> {
    let group = Group::of(call)?;
    call.reply(
        Record::new()
            .with("asn1_flag", group.layout.encoding.name())
            .with("cofactor", group.cofactor()?)
            .with("conversion_form", group.layout.point_form.name())
            .with("curve", group.equation()?)
            .with("curve_name", group.nid().as_raw())
            .with("degree", group.curve.degree())
            .with("generator", group.generator()?)
            .with("order", group.order()?)
            .with("seed", ec::seed(&group.curve).unwrap_or_default()),
    )
}
