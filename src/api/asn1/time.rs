//! `asn1_time`: a UTCTime or a GeneralizedTime.

use std::ops::Deref;

use openssl::asn1::Asn1TimeRef;
use openssl_sys::V_ASN1_GENERALIZEDTIME;

use super::primitive::{Holder, replace};
use crate::bind::{Call, Export, Kind, Reply, Value, class};
use crate::error::{Error, Result};
use crate::sys::asn1::{DAY, Primitive, StringLike, TimeForm, UNIX_RANGE};
use crate::sys::clock::now;

pub struct Time(pub(super) Primitive);

class!(Time, "openssl.asn1_time", weight: 128, methods: [Time::SHARED, METHODS]);

const METHODS: &[Export] = &[
    ("adj", adjust),
    ("check", check),
    ("diff", difference),
    ("get", |call| call.reply(call.arg(1).object::<Time>()?.unix()?)),
    ("set", set),
];

impl Time {
    /// From an `Asn1TimeRef` or an `Asn1GeneralizedTimeRef`.
    pub fn copy(source: &impl StringLike) -> Result<Self> {
        Primitive::copy(source).map(Self)
    }

    /// In the form that RFC 5280 asks of certificates.
    pub fn from_unix(seconds: i64) -> Result<Self> {
        Primitive::time(seconds, TimeForm::Shortest).map(Self)
    }

    /// Fails if the time is malformed, as one from a file may be.
    pub fn unix(&self) -> Result<i64> {
        self.0.unix()
    }
}

impl Deref for Time {
    type Target = Asn1TimeRef;

    fn deref(&self) -> &Asn1TimeRef {
        self.0.view()
    }
}

impl Holder for Time {
    fn primitive(&self) -> &Primitive {
        &self.0
    }

    fn holding(&self, value: Primitive) -> Self {
        Self(value)
    }
}

/// The time that Unix seconds, a time string or an `asn1_time` stands for, in RFC 5280's form.
pub fn time_from_value(value: Value) -> Result<Time> {
    let seconds = match value.kind() {
        Kind::Number => Ok(value.integer_in(UNIX_RANGE)?),
        Kind::String => Primitive::parse_time(value.c_str()?, TimeForm::Shortest).and_then(|time| time.unix()),
        _ if value.is::<Time>() => value.object::<Time>()?.unix(),
        _ => return Err(value.type_error("number, string or openssl.asn1_time")),
    };
    seconds.and_then(Time::from_unix).map_err(|fault| value.error(fault))
}

pub fn new_utc(call: &Call) -> Result<Reply> {
    call.reply(Time(written(call.arg(1), TimeForm::Shortest)?))
}

pub fn new_generalized(call: &Call) -> Result<Reply> {
    call.reply(Time(written(call.arg(1), TimeForm::Generalized)?))
}

/// Seconds, text that stays as it is written, or `nil` for now.
fn written(value: Value, form: TimeForm) -> Result<Primitive> {
    match value.kind() {
        Kind::Nil => Primitive::time(now(), form),
        Kind::String => Primitive::parse_time(value.c_str()?, form),
        _ => Primitive::time(value.integer_in(UNIX_RANGE)?, form),
    }
}

fn own_form(call: &Call) -> Result<TimeForm> {
    let generalized = call.arg(1).object::<Time>()?.0.tag() == V_ASN1_GENERALIZEDTIME;
    Ok(if generalized { TimeForm::Generalized } else { TimeForm::Shortest })
}

fn set(call: &Call) -> Result<Reply> {
    replace::<Time>(call, written(call.arg(2), own_form(call)?)?)?;
    call.reply(true)
}

fn adjust(call: &Call) -> Result<Reply> {
    let offset = |position| call.arg(position).optional(Value::integer::<i64>).map(Option::unwrap_or_default);
    let seconds = call.arg(2).integer_in(UNIX_RANGE)?.saturating_add(offset(3)?.saturating_mul(DAY));
    replace::<Time>(call, Primitive::time(seconds.saturating_add(offset(4)?), own_form(call)?)?)?;
    call.reply(call.arg(1))
}

fn check(call: &Call) -> Result<Reply> {
    if call.arg(1).object::<Time>()?.0.is_time() { call.reply(true) } else { Err(Error::rejected("malformed time")) }
}

fn difference(call: &Call) -> Result<Reply> {
    let to = call.arg(2).optional(|other| other.object::<Time>()?.unix())?.unwrap_or_else(now);
    let seconds = to - call.arg(1).object::<Time>()?.unix()?;
    call.reply((seconds / DAY, seconds % DAY))
}
