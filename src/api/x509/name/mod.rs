//! `x509_name`: a distinguished name.

mod build;
pub(super) mod manual;

use openssl::x509::X509NameEntryRef;

use super::access::answer;
use crate::api::asn1::{self, Text};
use crate::api::digest;
use crate::bind::{Call, Data, Export, Kind, Record, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::logic::x509::field::{find_field, label};
use crate::sys;
pub use crate::sys::x509::name::Name;
use crate::sys::x509::name::{Charset, Placement, hash, oneline};

class!(Name, "openssl.x509_name", weight: 1024, methods: [METHODS]);

pub(super) const FUNCTIONS: &[Export] = &[("d2i", decode), ("new", new)];

const METHODS: &[Export] = &[
    ("__eq", |call| if call.args_from(1).all(Value::is::<Name>) { equals(call) } else { call.reply(false) }),
    ("__index", field),
    ("__len", count),
    ("__tostring", describe),
    ("add_entry", add_entry),
    ("cmp", equals),
    ("delete_entry", delete_entry),
    ("digest", fingerprint),
    ("dup", |call| answer(call, |name: &Name| Name::copy(name))),
    ("entry_count", count),
    ("get_entry", get_entry),
    ("get_text", get_text),
    ("hash", |call| answer(call, |name: &Name| hash(name))),
    ("i2d", |call| answer(call, |name: &Name| Ok(name.to_der()?))),
    ("info", info),
    ("oneline", line),
    ("toprint", print),
    ("tostring", line),
];

/// A new name from an `x509_name`, `{ CN = "x" }`, `{ { O = "x" }, { CN = "y" } }` or `"/O=x/CN=y"`.
pub fn from_value(value: Value) -> Result<Name> {
    build::name(value, Charset::Utf8)
}

/// UTF-8. A value that is no text, such as a bit string, comes as it is.
fn readable(entry: &X509NameEntryRef) -> Vec<u8> {
    sys::asn1::to_utf8(entry.data()).unwrap_or_else(|_| entry.data().as_slice().into())
}

fn charset(utf8: Value) -> Charset {
    if utf8.flag(true) { Charset::Utf8 } else { Charset::Latin1 }
}

fn new(call: &Call) -> Result<Reply> {
    let name = build::name(call.arg(1), charset(call.arg(2)))?;
    if name.entry(0).is_none() {
        return Err(call.arg(1).error("the name must not be empty"));
    }
    call.reply(name)
}

fn decode(call: &Call) -> Result<Reply> {
    call.reply(Name::from_der(call.arg(1).bytes()?).context("not a name in DER")?)
}

/// `name.CN` and `name.commonName`.
fn field(call: &Call) -> Result<Reply> {
    let key = call.arg(2);
    let field = if key.kind() == Kind::String { find_field(key.bytes()?) } else { None };
    answer(call, |name: &Name| Ok(field.and_then(|field| name.find(&field, -1)).map(|(entry, _)| readable(entry))))
}

fn line(call: &Call) -> Result<Reply> {
    answer(call, |name: &Name| oneline(name))
}

fn describe(call: &Call) -> Result<Reply> {
    let line = oneline(&*call.arg(1).object::<Name>()?).unwrap_or_else(|_| b"(too long to show)".into());
    call.reply([b"openssl.x509_name: ", &line[..]].concat())
}

fn print(call: &Call) -> Result<Reply> {
    let indent = call.arg(2).optional(Value::integer)?.unwrap_or(0);
    let flags = call.arg(3).optional(Value::integer)?.unwrap_or(0);
    answer(call, |name: &Name| name.print(indent, flags).context("cannot print the name"))
}

fn fingerprint(call: &Call) -> Result<Reply> {
    let der = call.arg(1).object::<Name>()?.to_der()?;
    call.reply(&*digest::from_value(call.arg(2))?.hash(&der)?)
}

fn equals(call: &Call) -> Result<Reply> {
    let (left, right) = (call.arg(1).object::<Name>()?, call.arg(2).object::<Name>()?);
    call.reply(left.try_cmp(&right)?.is_eq())
}

fn count(call: &Call) -> Result<Reply> {
    answer(call, |name: &Name| Ok(name.entries().count()))
}

fn entry_table(entry: &X509NameEntryRef, as_objects: bool) -> Result<Record<'static>> {
    Ok(match as_objects {
        true => Record::new().with(sys::asn1::copy_object(entry.object())?, Text::copy(entry.data())?),
        false => Record::new().with(label(entry.object())?, entry.data().as_slice().to_vec()),
    })
}

fn info(call: &Call) -> Result<Reply> {
    let describe = |entry: &X509NameEntryRef| entry_table(entry, call.arg(2).flag(false));
    answer(call, |name: &Name| Ok(Data::list(name.entries().map(describe).collect::<Result<Vec<_>>>()?)))
}

fn get_entry(call: &Call) -> Result<Reply> {
    let (index, as_objects) = (call.arg(2).integer()?, call.arg(3).flag(false));
    let found = call.arg(1).object::<Name>()?.entry(index).map(|entry| entry_table(entry, as_objects)).transpose()?;
    found.map_or_else(|| call.reply(()), |entry| call.reply(entry))
}

fn get_text(call: &Call) -> Result<Reply> {
    let field = asn1::object_from_value(call.arg(2))?;
    let after = call.arg(3).optional(Value::integer)?.unwrap_or(-1);
    let found =
        call.arg(1).object::<Name>()?.find(&field, after).map(|(entry, at)| (entry.data().as_slice().to_vec(), at));
    found.map_or_else(|| call.reply(()), |entry| call.reply(entry))
}

fn add_entry(call: &Call) -> Result<Reply> {
    let (field, text) = (asn1::object_from_value(call.arg(2))?, call.arg(3).short_bytes()?);
    build::push(&mut *call.arg(1).object_mut::<Name>()?, &field, text, charset(call.arg(4)), Placement::Alone)?;
    call.reply(true)
}

fn delete_entry(call: &Call) -> Result<Reply> {
    let (mut name, index) = (call.arg(1).object_mut::<Name>()?, call.arg(2).integer()?);
    let Some(entry) = name.entry(index) else { return call.reply(()) };
    let removed = (sys::asn1::copy_object(entry.object())?, Text::copy(entry.data())?);
    name.remove(index);
    drop(name);
    call.reply(removed)
}
