//! `asn1_time`: a UTCTime or a GeneralizedTime.

use std::ops::Deref;

use openssl::asn1::Asn1TimeRef;

use crate::bind::{Kind, Value, class};
use crate::error::Result;
use crate::sys::asn1::{Primitive, StringLike, TimeForm, UNIX_RANGE};

pub struct Time(pub(super) Primitive);

class!(Time, "openssl.asn1_time", weight: 128, methods: []);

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
