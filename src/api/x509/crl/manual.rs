//! `openssl.crl`, and the method names of the 2014 manual.

use std::ffi::c_long;

use super::fields::Issuer;
use super::{Crl, Dialect, WEEK, entry, fields, read};
use crate::api::asn1::{self, Time};
use crate::api::x509::access::change;
use crate::bind::{Call, Export, Reply, Value};
use crate::error::Result;
use crate::sys::x509::crl::List;

pub const FUNCTIONS: &[Export] = &[("new", new), ("read", |call| read(call, Dialect::Manual))];

pub const METHODS: &[Export] =
    &[("set_issuer", set_issuer), ("set_update_time", set_update_time), ("set_version", set_version)];

/// `new([issuer [, revoked [, last [, next [, version]]]]])`.
fn new(call: &Call) -> Result<Reply> {
    let (last, next) = times(call.arg(3), call.arg(4))?;
    let mut crl = Crl::new(List::new(&last)?, Dialect::Manual);
    crl.list.set_next_update(&next)?;
    crl.list.set_version(version(call.arg(5))?.unwrap_or(List::VERSION_2))?;
    call.arg(1).optional(|issuer| crl.set_issuer(Issuer::read(issuer)?))?;
    entry::add_all(&mut crl, call.arg(2))?;
    crl.reply(call)
}

fn set_issuer(call: &Call) -> Result<Reply> {
    let issuer = Issuer::read(call.arg(2))?;
    change(call, |crl: &mut Crl| crl.set_issuer(issuer))
}

fn set_update_time(call: &Call) -> Result<Reply> {
    let times = times(call.arg(2), call.arg(3))?;
    change(call, |crl: &mut Crl| crl.set_times(&times))
}

fn set_version(call: &Call) -> Result<Reply> {
    let version = version(call.arg(2))?.unwrap_or(0);
    change(call, |crl: &mut Crl| crl.list.set_version(version))
}

fn version(value: Value) -> Result<Option<c_long>> {
    value.optional(|version| version.integer_in(0..=List::VERSION_2))
}

/// Here the next update is a time, where `updateTime` takes a period.
fn times(last: Value, next: Value) -> Result<(Time, Time)> {
    let last = fields::time_or_now(last)?;
    let next = if next.is_nil() { Time::from_unix(last + WEEK) } else { asn1::time_from_value(next) }?;
    Ok((Time::from_unix(last)?, next))
}
