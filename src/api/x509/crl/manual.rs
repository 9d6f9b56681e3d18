//! `openssl.crl`, and the methods and tables of the 2014 manual.

use std::ffi::c_long;

use openssl::asn1::Asn1TimeRef;
use openssl::x509::X509RevokedRef;

use super::fields::Issuer;
use super::reason::Reason;
use super::{Crl, WEEK, entry, fields, read};
use crate::api::asn1::{self, Text, Time};
use crate::api::dialect::Dialect;
use crate::api::x509::access::change;
use crate::api::x509::name;
use crate::bind::{Call, Data, Export, Record, Reply, Value};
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

/// The digest of `sign(key, digest)`, which stands where today's form has the issuer.
pub fn signing_digest<'a>(call: &'a Call) -> Option<Value<'a>> {
    let third = call.arg(3);
    (!third.is_nil() && !Issuer::is(third) && !call.arg(4).is_truthy()).then_some(third)
}

/// The fields that `parse` gives as strings and numbers, where today's gives objects.
pub fn describe(crl: &Crl, short_names: bool) -> Result<Record<'static>> {
    let revoked = crl.list.entries().map(plain_entry).collect::<Result<Vec<_>>>()?;
    let mut fields = Record::new()
        .with("issuer", name::manual::to_record(crl.issuer_name(), short_names)?)
        .with("sig_alg", crl.list.signature().map(|(algorithm, _)| algorithm.object().to_string()))
        .with("revoked", Data::list(revoked));
    if let Some(number) = crl.list.number() {
        fields.set("crl_number", number.to_bn()?.to_dec_str()?.to_string());
    }
    for (key, time) in [("lastUpdate", Some(crl.last_update())), ("nextUpdate", crl.next_update())] {
        if let Some(time) = time {
            fields.set(key, Text::copy(time)?.bytes().to_vec());
            fields.set(format!("{key}_time_t"), seconds(time)?);
        }
    }
    Ok(fields)
}

fn plain_entry(entry: &X509RevokedRef) -> Result<Record<'static>> {
    Ok(Record::new()
        .with("serial", entry.serial_number().to_bn()?.to_hex_str()?.to_string())
        .with("time", seconds(entry.revocation_date())?)
        .with("reason", Reason::of(entry).long_name))
}

fn seconds(time: &Asn1TimeRef) -> Result<i64> {
    Time::copy(time)?.unix()
}
