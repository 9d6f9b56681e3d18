//! A list's entries, and `x509_revoked`: a copy of one.

use openssl::x509::{CertificateIssuer, X509NameRef, X509Revoked, X509RevokedRef};

use super::reason::{self, Reason};
use super::{Crl, ENTRY_WEIGHT, now};
use crate::api::asn1::{self, Integer, Time};
use crate::api::dialect::Dialect;
use crate::api::x509::access::{answer, change};
use crate::api::x509::manual::serial_text::hex_serial;
use crate::api::x509::name::Name;
use crate::api::x509::{self, Certificate, extension};
use crate::bind::{Call, Data, Export, Kind, Record, Reply, ToData, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::bn::Bn;
use crate::sys::x509::revoked;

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

/// What an entry is about: a serial, or a certificate, which also says whose serial it is.
struct Target {
    serial: Integer,
    issuer: Option<Name>,
}

impl Target {
    fn read(value: Value, dialect: Dialect) -> Result<Self> {
        if !value.is::<Certificate>() {
            let serial = match dialect {
                Dialect::Current => asn1::integer_from_value(value),
                Dialect::Manual => hex_serial(value),
            };
            return Ok(Self { serial: serial?, issuer: None });
        }
        let certificate = x509::from_value(value)?;
        let issuer = Some(Name::copy(certificate.issuer_name())?);
        Ok(Self { serial: Integer::copy(certificate.serial_number())?, issuer })
    }
}

/// An array of certificates or of `{ sn, time or revoketime, reason }`, a map from serial to time, or `nil`.
pub fn add_all(crl: &mut Crl, entries: Value) -> Result<()> {
    let Some(entries) = entries.optional(Value::table)? else { return Ok(()) };
    let (mut records, dialect, first) = (0, crl.dialect, entries.get(1)?);
    if first.kind() == Kind::Table || first.is::<Certificate>() {
        let add_record = |record: Value| {
            if record.is::<Certificate>() {
                return add_one(crl, Target::read(record, dialect)?, &Time::from_unix(now())?, reason::UNSPECIFIED);
            }
            let record = record.table()?;
            let time = record.field("time")?;
            let time = time_or_now(if time.is_nil() { record.field("revoketime")? } else { time })?;
            add_one(
                crl,
                Target::read(record.field("sn")?, dialect)?,
                &time,
                reason::from_value(record.field("reason")?)?,
            )
        };
        records = entries.map(add_record)?.len();
    }
    // Whatever lies outside the array is a revocation too, and must not be lost.
    entries.each_pair(|key, time| match key.kind() {
        Kind::Number if key.integer_in(1..=records).is_ok() => Ok(()),
        _ => add_one(crl, Target::read(key, dialect)?, &time_or_now(time)?, reason::UNSPECIFIED),
    })?;
    // A map has no order of its own.
    if crl.list.count() > records { crl.list.sort() } else { Ok(()) }
}

fn time_or_now(time: Value) -> Result<Time> {
    if time.is_nil() { Time::from_unix(now()) } else { asn1::time_from_value(time) }
}

fn add_one(crl: &mut Crl, target: Target, time: &Time, reason: u8) -> Result<()> {
    let mut entry = revoked::new(&target.serial, time)?;
    // RFC 5280 asks for no reason rather than "unspecified".
    if reason != reason::UNSPECIFIED {
        revoked::set_reason(&mut entry, reason)?;
    }
    if let Some(issuer) = target.issuer {
        check_issuer(own_issuer(crl), &issuer)?;
        crl.revoked_issuer = Some(issuer);
    }
    crl.list.add(entry)
}

/// `None` until the list has been given an issuer or a certificate.
fn own_issuer(crl: &Crl) -> Option<&X509NameRef> {
    Some(crl.issuer_name()).filter(|name| name.entries().next().is_some()).or(crl.revoked_issuer.as_deref())
}

/// A serial is unique only under its issuer: in another's list it would stand for another certificate.
pub fn check_issuer(known: Option<&X509NameRef>, other: &X509NameRef) -> Result<()> {
    match known {
        Some(known) if known.try_cmp(other)?.is_ne() => {
            Err(Error::failure("the certificate and the CRL have different issuers"))
        }
        _ => Ok(()),
    }
}

fn dialect(call: &Call) -> Result<Dialect> {
    Ok(call.arg(1).object::<Crl>()?.dialect)
}

fn add(call: &Call) -> Result<Reply> {
    let target = Target::read(call.arg(2), dialect(call)?)?;
    let (time, reason) = (time_or_now(call.arg(3))?, reason::from_value(call.arg(4))?);
    call.press(ENTRY_WEIGHT)?;
    change(call, |crl| add_one(crl, target, &time, reason))
}

fn count(call: &Call) -> Result<Reply> {
    answer(call, |crl: &Crl| Ok(crl.list.count()))
}

fn sort(call: &Call) -> Result<Reply> {
    change(call, |crl: &mut Crl| crl.list.sort())
}

/// A number is a position, from 0. Anything else is a serial or a certificate.
fn get(call: &Call) -> Result<Reply> {
    let key = call.arg(2);
    let target = (key.kind() != Kind::Number).then(|| Target::read(key, dialect(call)?)).transpose()?;
    answer(call, |crl: &Crl| {
        let entry = match &target {
            Some(target) => find(crl, target)?,
            None => {
                let position = key.integer()?;
                Some(crl.get_revoked().and_then(|all| all.get(position)).ok_or_else(|| key.error("out of range"))?)
            }
        };
        Ok(match entry {
            None => Data::Nil,
            Some(entry) if call.arg(3).is_truthy() => describe(entry)?.to_data(),
            Some(entry) => Revoked(entry.to_owned()?).to_data(),
        })
    })
}

/// In an indirect list, an entry that names an issuer does so for those after it too (RFC 5280, 5.3.3).
fn find<'a>(crl: &'a Crl, Target { serial, issuer }: &Target) -> Result<Option<&'a X509RevokedRef>> {
    let Some(issuer) = issuer else { return Ok(crl.list.entries().find(|entry| *entry.serial_number() == **serial)) };
    let mut covered = check_issuer(own_issuer(crl), issuer);
    let mut applies = covered.is_ok();
    for entry in crl.list.entries() {
        if let Some((_, names)) = entry.extension::<CertificateIssuer>().context("an entry's issuer is damaged")? {
            applies = names
                .iter()
                .filter_map(|name| name.directory_name())
                .any(|name| check_issuer(Some(name), issuer).is_ok());
        }
        if applies {
            if *entry.serial_number() == **serial {
                return Ok(Some(entry));
            }
            covered = Ok(());
        }
    }
    covered.map(|()| None)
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
    answer(call, |entry: &Revoked| describe(&entry.0))
}

fn reason(call: &Call) -> Result<Reply> {
    if call.arg(2).is_nil() {
        let reason = Reason::of(&call.arg(1).object::<Revoked>()?.0);
        return call.reply((reason.code, reason.short_name));
    }
    let code = reason::from_value(call.arg(2))?;
    change(call, |entry: &mut Revoked| revoked::set_reason(&mut entry.0, code))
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
    answer(call, |entry: &Revoked| extension::list_to_data(revoked::extensions(&entry.0)))
}
