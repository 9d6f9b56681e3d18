//! `openssl.csr`, and the methods of the 2014 manual.

use super::issue::{Order, VERSION_3};
use super::{Request, fields, read, this};
use crate::api::asn1::Integer;
use crate::api::pkey;
use crate::api::x509::manual::serial_text::hex_serial;
use crate::api::x509::{self, Certificate, name};
use crate::bind::{Call, Export, Reply, Value};
use crate::error::Result;

pub const FUNCTIONS: &[Export] = &[("new", new), ("read", read)];

pub const METHODS: &[Export] = &[("get_public", fields::public_key)];

/// Other keys are harmless, but whoever writes one of these expects another certificate than they would get.
const STRAY_OPTIONS: [(&str, &str); 5] = [
    ("days", "num_days"),
    ("serial", "serialNumber"),
    ("extensions", "the argument after the options"),
    ("not_before", "the certificate's notbefore"),
    ("not_after", "num_days"),
];

/// `csr.new(key, subject [, attributes [, extensions [, digest]]])`.
fn new(call: &Call) -> Result<Reply> {
    let key = pkey::private_from_value(call.arg(1))?;
    let mut request = Request::empty()?;
    request.editor()?.set_subject(&*name::from_value(call.arg(2))?)?;
    request.editor()?.set_key(&key)?;
    for attribute in call.arg(3).optional(fields::read_attributes)?.unwrap_or_default() {
        request.editor()?.add_attribute(&attribute)?;
    }
    if !call.arg(4).is_nil() {
        let extensions = request.read_extensions(call.arg(4))?;
        request.add_extensions(extensions)?;
    }
    request.sign(&key, x509::signing_digest(&key, call.arg(5))?)?;
    call.reply(request)
}

/// Whether a call to `sign` names an issuer, or `nil` and a key, and so asks for a certificate.
pub fn is_issuing(call: &Call) -> bool {
    call.arg(2).is::<Certificate>() || call.arg(2).is_nil() && !call.arg(3).is_nil()
}

/// `sign(issuer, key [, options [, extensions]])`.
pub fn issue(call: &Call) -> Result<Reply> {
    let request = this(call)?;
    let option = |name| call.arg(4).optional(Value::table)?.map_or(Ok(call.arg(4)), |options| options.field(name));
    for (stray, place) in STRAY_OPTIONS {
        let given = option(stray)?;
        if !given.is_nil() && !is_empty_table(given) {
            return Err(given.error(format!("it would have no effect; use {place}")));
        }
    }
    let order = Order {
        issuer: call.arg(2).optional(x509::from_value)?,
        key: pkey::private_from_value(call.arg(3))?,
        digest: option("digest")?,
        serial: option("serialNumber")?.optional(serial)?,
        days: option("num_days")?,
        version: option("version")?.optional(|version| version.integer_in(0..=VERSION_3))?,
        extensions: call.arg(5).optional(Ok)?,
    };
    request.check_signature()?;
    call.reply(order.fill(&request)?)
}

fn is_empty_table(value: Value) -> bool {
    value.table().is_ok_and(|table| table.each_pair(|key, _| Err(key.error("not empty"))).is_ok())
}

fn serial(value: Value) -> Result<Integer> {
    let serial = hex_serial(value)?;
    if serial.to_bn()?.is_negative() { Err(value.error("serial number is negative")) } else { Ok(serial) }
}
