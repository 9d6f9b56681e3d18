//! The fields of a certificate. Each method reads its field or, given a value, sets it.

use openssl::x509::{X509Extension, X509Ref};

use super::edit;
use crate::api::asn1::{Integer, Time, integer_from_value, time_from_value};
use crate::api::pkey;
use crate::api::x509::details::serial_text;
use crate::api::x509::extension;
use crate::api::x509::name::{self, Name};
use crate::api::x509::req::{self, Request};
use crate::api::x509::{Certificate, from_value};
use crate::bind::{Call, Data, Export, Kind, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::bn::Bn;
use crate::sys::asn1::oid;
use crate::sys::clock::now;
use crate::sys::pkey::Key;
use crate::sys::x509::draft::Draft;
use crate::sys::x509::extension::{Context, object};
use crate::sys::x509::{self, certificate};

pub(super) const METHODS: &[Export] = &[
    ("extensions", extensions),
    ("issuer", issuer),
    ("notafter", not_after),
    ("notbefore", not_before),
    ("pubkey", public_key),
    ("serial", serial),
    ("subject", subject),
    ("validat", valid_at),
    ("version", version),
];

/// `new([serial] [, request] [, subject] [, extensions])`.
pub(super) fn new(call: &Call) -> Result<Reply> {
    let mut draft = Draft::new()?;
    for value in call.args_from(1).filter(|value| !value.is_nil()) {
        if value.is::<Request>() {
            let request = req::from_value(value)?;
            draft.set_subject(request.subject_name())?;
            draft.set_key(&request.unchecked_key()?.refuse_infinity()?)?;
            draft.set_extensions(x509::request::extensions(&request)?.iter().map(|extension| &**extension))?;
        } else if value.is::<Name>() {
            draft.set_subject(&*name::from_value(value)?)?;
        } else if value.is::<Certificate>() {
            draft.set_subject(from_value(value)?.subject_name())?;
        } else if value.kind() == Kind::Table {
            let added = extensions_for(&draft, value)?;
            let unextended = Draft::copy_of(&draft)?;
            let mut present = certificate::extensions(&unextended);
            // Verifiers refuse a repeated extension, and the issuer's word counts for more than the request's.
            let kind = |extension| oid(object(extension));
            present.retain(|old| added.iter().all(|new| kind(new) != kind(old)));
            draft.set_extensions(present.into_iter().chain(added.iter().map(|extension| &**extension)))?;
        } else {
            draft.set_serial(&*integer_from_value(value)?)?;
        }
    }
    call.reply(Certificate::from(draft.finish()))
}

fn version(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(|version| version.integer_in(0..=2))? {
        Some(version) => edit(call, |draft| draft.set_version(version)),
        None => call.reply(from_value(call.arg(1))?.version()),
    }
}

/// `serial()` gives hex, `serial(true)` an `asn1_integer` and `serial(false)` a `bn`.
fn serial(call: &Call) -> Result<Reply> {
    let (certificate, given) = (from_value(call.arg(1))?, call.arg(2));
    let serial = certificate.serial_number();
    match given.kind() {
        Kind::Nil => call.reply(serial_text(serial)?),
        Kind::Boolean if given.is_truthy() => call.reply(Integer::copy(serial)?),
        Kind::Boolean => call.reply(Bn::from(serial.to_bn()?)),
        _ => edit(call, |draft| draft.set_serial(&*integer_from_value(given)?)),
    }
}

fn subject(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(name::from_value)? {
        Some(name) => edit(call, |draft| draft.set_subject(&name)),
        None => call.reply(Name::copy(from_value(call.arg(1))?.subject_name())?),
    }
}

fn issuer(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(name::from_value)? {
        Some(name) => edit(call, |draft| draft.set_issuer(&name)),
        None => call.reply(Name::copy(from_value(call.arg(1))?.issuer_name())?),
    }
}

pub(super) fn public_key(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(pkey::from_value)? {
        Some(key) => edit(call, |draft| draft.set_key(&key)),
        None => {
            let key = from_value(call.arg(1))?.public_key().context("cannot read the certificate's key")?;
            call.reply(Key::from(key).refuse_infinity()?)
        }
    }
}

fn not_before(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(new_time)? {
        Some(time) => edit(call, |draft| draft.set_not_before(&time)),
        None => call.reply(Time::copy(from_value(call.arg(1))?.not_before())?),
    }
}

fn not_after(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(new_time)? {
        Some(time) => edit(call, |draft| draft.set_not_after(&time)),
        None => call.reply(Time::copy(from_value(call.arg(1))?.not_after())?),
    }
}

/// lua-openssl answers a malformed string with `nil`, and programs carry on after it.
fn new_time(value: Value) -> Result<Time> {
    time_from_value(value).map_err(|error| match error {
        Error::Argument { cause, .. } if value.kind() == Kind::String => Error::failure(cause),
        other => other,
    })
}

/// `validat([time])` asks; `validat(from, to)` sets.
fn valid_at(call: &Call) -> Result<Reply> {
    if !call.arg(3).is_nil() {
        let (from, to) = (time_from_value(call.arg(2))?, time_from_value(call.arg(3))?);
        return edit(call, |draft| draft.set_not_before(&from).and_then(|()| draft.set_not_after(&to)));
    }
    let certificate = from_value(call.arg(1))?;
    let moment = call.arg(2).optional(|time| time_from_value(time)?.unix())?.unwrap_or_else(now);
    let (from, to) = (Time::copy(certificate.not_before())?, Time::copy(certificate.not_after())?);
    let valid = matches!((from.unix(), to.unix()), (Ok(from), Ok(to)) if (from..=to).contains(&moment));
    call.reply((valid, from, to))
}

fn extensions(call: &Call) -> Result<Reply> {
    let certificate = from_value(call.arg(1))?;
    match call.arg(2).optional(|given| extensions_for(&certificate, given))? {
        Some(list) => edit(call, |draft| draft.set_extensions(list.iter().map(|extension| &**extension))),
        None => call.reply(extension_list(&certificate)?),
    }
}

/// An array of `x509_extension`, unless it would be empty.
pub(super) fn extension_list(certificate: &X509Ref) -> Result<Option<Data<'static>>> {
    let present = certificate::extensions(certificate);
    (!present.is_empty()).then(|| extension::list_to_data(present)).transpose()
}

/// Settings such as `email:move` change the certificate that they refer to, so they get a copy.
fn extensions_for(certificate: &X509Ref, given: Value) -> Result<Vec<X509Extension>> {
    extension::list_from_value(given, &Context { subject: Some(&*Draft::copy_of(certificate)?), ..Context::default() })
}
