//! A list's entries, and `x509_revoked`: a copy of one.

use openssl::x509::{X509Revoked, X509RevokedRef};

use super::reason::{self, Reason};
use super::{Crl, ENTRY_WEIGHT, now};
use crate::asn1::{self, Integer, Time};
use crate::bind::{Call, Data, Export, Kind, Record, Reply, Value, class};
use crate::bn::Bn;
use crate::error::Result;
use crate::sys::x509::revoked;
use crate::x509::extension;

struct Revoked(X509Revoked);

class!(Revoked, "openssl.x509_revoked", weight: ENTRY_WEIGHT, methods: [METHODS]);

const METHODS: &[Export] = &[
    ("extensions", extensions),
    ("info", info),
    ("reason", reason),
    ("revocationDate", revocation_date),
    ("serialNumber", serial_number),
];

pub const LIST_METHODS: &[Export] = &[("__len", count), ("add", add), ("count", count), ("get", get), ("sort", sort)];

/// An array of `{ sn, time or revoketime, reason }`, a map from serial to time, or `nil`.
pub fn add_all(crl: &mut Crl, entries: Value) -> Result<()> {
    let Some(entries) = entries.optional(Value::table)? else { return Ok(()) };
    let mut records = 0;
    if entries.get(1)?.kind() == Kind::Table {
        let add_record = |record: Value| {
            let record = record.table()?;
            let time = record.field("time")?;
            let time = if time.is_nil() { record.field("revoketime")? } else { time };
            add_one(crl, record.field("sn")?, time, reason::from_value(record.field("reason")?)?)
        };
        records = entries.map(add_record)?.len();
    }
    // Whatever lies outside the array is a revocation too, and must not be lost.
    let in_array = |key: Value| key.kind() == Kind::Number && key.integer_in(1..=records).is_ok();
    entries.each_pair(|key, time| if in_array(key) { Ok(()) } else { add_one(crl, key, time, reason::UNSPECIFIED) })?;
    // A map has no order of its own.
    if crl.list.count() > records { crl.list.sort() } else { Ok(()) }
}

fn add_one(crl: &mut Crl, serial: Value, time: Value, reason: u8) -> Result<()> {
    let serial = crl.dialect.serial(serial)?;
    let time = if time.is_nil() { Time::from_unix(now()) } else { asn1::time_from_value(time) }?;
    let mut entry = revoked::new(&serial, &time)?;
    // RFC 5280 asks for no reason rather than "unspecified".
    if reason != reason::UNSPECIFIED {
        revoked::set_reason(&mut entry, reason)?;
    }
    crl.list.add(entry)
}

fn add(call: &Call) -> Result<Reply> {
    add_one(&mut *call.arg(1).object_mut()?, call.arg(2), call.arg(3), reason::from_value(call.arg(4))?)?;
    call.press(ENTRY_WEIGHT)?;
    call.reply(true)
}

fn count(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Crl>()?.list.count())
}

fn sort(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<Crl>()?.list.sort()?;
    call.reply(true)
}

/// A number is a position, from 0. Anything else is a serial.
fn get(call: &Call) -> Result<Reply> {
    let (crl, key) = (call.arg(1).object::<Crl>()?, call.arg(2));
    let entry = if key.kind() == Kind::Number {
        let position = key.integer()?;
        Some(crl.get_revoked().and_then(|entries| entries.get(position)).ok_or_else(|| key.error("out of range"))?)
    } else {
        let serial = crl.dialect.serial(key)?;
        crl.list.entries().find(|entry| *entry.serial_number() == *serial)
    };
    match entry {
        None => call.reply(Data::Nil),
        Some(entry) if call.arg(3).is_truthy() => call.reply(describe(entry)?),
        Some(entry) => call.reply(Revoked(entry.to_owned()?)),
    }
}

pub fn describe(entry: &X509RevokedRef) -> Result<Record<'static>> {
    let reason = Reason::of(entry);
    Ok(Record::new()
        .with("code", reason.code)
        .with("reason", reason.short_name)
        .with("serialNumber", Integer::copy(entry.serial_number())?)
        .with("revocationDate", Time::copy(entry.revocation_date())?)
        .with("extensions", extension::list_to_data(revoked::extensions(entry))?))
}

fn info(call: &Call) -> Result<Reply> {
    call.reply(describe(&call.arg(1).object::<Revoked>()?.0)?)
}

fn reason(call: &Call) -> Result<Reply> {
    let mut entry = call.arg(1).object_mut::<Revoked>()?;
    if call.arg(2).is_nil() {
        let reason = Reason::of(&entry.0);
        return call.reply((reason.code, reason.short_name));
    }
    revoked::set_reason(&mut entry.0, reason::from_value(call.arg(2))?)?;
    call.reply(true)
}

fn revocation_date(call: &Call) -> Result<Reply> {
    let time = Time::copy(call.arg(1).object::<Revoked>()?.0.revocation_date())?;
    call.reply((time.unix()?, time))
}

fn serial_number(call: &Call) -> Result<Reply> {
    let serial = Integer::copy(call.arg(1).object::<Revoked>()?.0.serial_number())?;
    call.reply((Bn::from(serial.to_bn()?), serial))
}

fn extensions(call: &Call) -> Result<Reply> {
    call.reply(extension::list_to_data(revoked::extensions(&call.arg(1).object::<Revoked>()?.0))?)
}
