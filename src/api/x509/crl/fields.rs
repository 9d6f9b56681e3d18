//! Methods that give a field without an argument, and set it with one.

use super::{Crl, now, period};
use crate::api::asn1::{self, Time};
use crate::api::x509::access::{answer, change};
use crate::api::x509::extension;
use crate::api::x509::name::{self, Name};
use crate::api::x509::{self, Certificate};
use crate::bind::{Call, Data, Export, Reply, Value};
use crate::error::Result;
use crate::sys::x509::crl::List;
use crate::sys::x509::extension::Context;

pub const METHODS: &[Export] = &[
    ("extensions", extensions),
    ("issuer", issuer),
    ("lastUpdate", last_update),
    ("nextUpdate", next_update),
    ("updateTime", update_time),
    ("version", version),
];

/// A name, or a certificate's subject.
pub struct Issuer(Name, Option<Certificate>);

impl Issuer {
    /// Whether `value` is an object that can stand for one.
    pub fn is(value: Value) -> bool {
        value.is::<Certificate>() || value.is::<Name>()
    }

    pub fn read(value: Value) -> Result<Self> {
        if !value.is::<Certificate>() {
            return Ok(Self(name::from_value(value)?, None));
        }
        let certificate = x509::from_value(value)?;
        Ok(Self(Name::copy(certificate.subject_name())?, Some(certificate)))
    }
}

impl Crl {
    pub(super) fn set_issuer(&mut self, Issuer(name, certificate): Issuer) -> Result<()> {
        self.issuer = certificate;
        self.list.set_issuer(&name)
    }

    fn set_last_update(&mut self, time: &Time) -> Result<()> {
        self.has_new_last_update = true;
        self.list.set_last_update(time)
    }

    fn set_next_update(&mut self, time: &Time) -> Result<()> {
        self.has_new_next_update = true;
        self.list.set_next_update(time)
    }

    pub(super) fn set_times(&mut self, (last, next): &(Time, Time)) -> Result<()> {
        self.set_last_update(last)?;
        self.set_next_update(next)
    }
}

fn version(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(|version| version.integer_in(0..=List::VERSION_2))? {
        None => answer(call, |crl: &Crl| Ok(crl.list.version())),
        Some(version) => change(call, |crl: &mut Crl| crl.list.set_version(version)),
    }
}

fn issuer(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(Issuer::read)? {
        None => answer(call, |crl: &Crl| Name::copy(crl.issuer_name())),
        Some(issuer) => change(call, |crl: &mut Crl| crl.set_issuer(issuer)),
    }
}

fn last_update(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(asn1::time_from_value)? {
        None => answer(call, |crl: &Crl| Time::copy(crl.last_update())),
        Some(time) => change(call, |crl: &mut Crl| crl.set_last_update(&time)),
    }
}

fn next_update(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(asn1::time_from_value)? {
        None => answer(call, |crl: &Crl| crl.next_update().map(Time::copy).transpose()),
        Some(time) => change(call, |crl: &mut Crl| crl.set_next_update(&time)),
    }
}

/// `updateTime([last,] seconds)`.
fn update_time(call: &Call) -> Result<Reply> {
    let times = match (call.arg(2), call.arg(3)) {
        (first, second) if first.is_nil() && second.is_nil() => {
            return answer(call, |crl: &Crl| {
                Ok((Time::copy(crl.last_update())?, crl.next_update().map(Time::copy).transpose()?))
            });
        }
        (seconds, absent) if absent.is_nil() => period(now(), seconds)?,
        (last, seconds) => period(time_or_now(last)?, seconds)?,
    };
    change(call, |crl: &mut Crl| crl.set_times(&times))
}

pub fn time_or_now(time: Value) -> Result<i64> {
    if time.is_nil() { Ok(now()) } else { asn1::time_from_value(time)?.unix() }
}

fn extensions(call: &Call) -> Result<Reply> {
    if call.arg(2).is_nil() {
        return answer(call, extension_list);
    }
    let issuer = call.arg(1).object::<Crl>()?.issuer.clone();
    let context = Context { issuer: issuer.as_deref(), ..Context::default() };
    let extensions = extension::list_from_value(call.arg(2), &context)?;
    change(call, |crl: &mut Crl| extensions.iter().try_for_each(|extension| crl.list.set_extension(extension)))
}

/// `None` if the list has none.
pub fn extension_list<'a>(crl: &Crl) -> Result<Option<Data<'a>>> {
    crl.list.extensions().next().map(|_| extension::list_to_data(crl.list.extensions())).transpose()
}
