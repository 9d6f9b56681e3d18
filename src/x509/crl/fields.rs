//! Methods that give a field without an argument, and set it with one.

use super::{Crl, now, parse, period};
use crate::asn1::{self, Time};
use crate::bind::{Call, Export, Reply, Value};
use crate::error::Result;
use crate::sys::x509::crl::List;
use crate::x509::extension::{self, Context};
use crate::x509::name::{self, Name};
use crate::x509::{self, Certificate};

pub const METHODS: &[Export] = &[
    ("extensions", extensions),
    ("issuer", issuer),
    ("lastUpdate", last_update),
    ("nextUpdate", next_update),
    ("updateTime", update_time),
    ("version", version),
];

/// Changes the list that a method was called on, and answers `true`.
pub fn change(call: &Call, edit: impl FnOnce(&mut Crl) -> Result<()>) -> Result<Reply> {
    edit(&mut *call.arg(1).object_mut()?)?;
    call.reply(true)
}

fn version(call: &Call) -> Result<Reply> {
    if call.arg(2).is_nil() {
        return call.reply(call.arg(1).object::<Crl>()?.list.version());
    }
    change(call, |crl| crl.list.set_version(call.arg(2).integer_in(0..=List::VERSION_2)?))
}

fn issuer(call: &Call) -> Result<Reply> {
    if call.arg(2).is_nil() {
        return call.reply(Name::copy(call.arg(1).object::<Crl>()?.issuer_name())?);
    }
    change(call, |crl| set_issuer(crl, call.arg(2)))
}

/// A name, or a certificate's subject.
pub fn set_issuer(crl: &mut Crl, issuer: Value) -> Result<()> {
    crl.issuer = issuer.is::<Certificate>().then(|| x509::from_value(issuer)).transpose()?;
    match &crl.issuer {
        Some(certificate) => crl.list.set_issuer(certificate.subject_name()),
        None => crl.list.set_issuer(&*name::from_value(issuer)?),
    }
}

fn last_update(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(asn1::time_from_value)? {
        None => call.reply(Time::copy(call.arg(1).object::<Crl>()?.last_update())?),
        Some(time) => change(call, |crl| crl.list.set_last_update(&time)),
    }
}

fn next_update(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(asn1::time_from_value)? {
        None => call.reply(call.arg(1).object::<Crl>()?.next_update().map(Time::copy).transpose()?),
        Some(time) => change(call, |crl| crl.list.set_next_update(&time)),
    }
}

/// `updateTime([last,] seconds)`.
fn update_time(call: &Call) -> Result<Reply> {
    let times = match (call.arg(2), call.arg(3)) {
        (first, second) if first.is_nil() && second.is_nil() => {
            let crl = call.arg(1).object::<Crl>()?;
            return call.reply((Time::copy(crl.last_update())?, crl.next_update().map(Time::copy).transpose()?));
        }
        (seconds, absent) if absent.is_nil() => period(now(), seconds)?,
        (last, seconds) => period(time_or_now(last)?, seconds)?,
    };
    change(call, |crl| set_times(crl, &times))
}

pub fn time_or_now(time: Value) -> Result<i64> {
    if time.is_nil() { Ok(now()) } else { asn1::time_from_value(time)?.unix() }
}

pub fn set_times(crl: &mut Crl, (last, next): &(Time, Time)) -> Result<()> {
    crl.list.set_last_update(last)?;
    crl.list.set_next_update(next)
}

fn extensions(call: &Call) -> Result<Reply> {
    if call.arg(2).is_nil() {
        return call.reply(parse::extensions(&*call.arg(1).object()?)?);
    }
    let issuer = call.arg(1).object::<Crl>()?.issuer.clone();
    let context = Context { issuer: issuer.as_deref(), ..Context::default() };
    let extensions = extension::list_from_value(call.arg(2), &context)?;
    change(call, |crl| extensions.iter().try_for_each(|extension| crl.list.set_extension(extension)))
}
