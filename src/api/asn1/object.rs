//! `asn1_object`: an object identifier, with the names that OpenSSL has for it.

use std::ffi::CStr;

use openssl::asn1::Asn1Object;
use openssl::nid::Nid;

use crate::bind::{Call, Export, Kind, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::sys::asn1;

class!(Asn1Object, "openssl.asn1_object", weight: 0, methods: [METHODS]);

const METHODS: &[Export] = &[
    ("__eq", is_same),
    ("d2i", decode),
    ("data", text),
    ("dup", copy),
    ("equals", equals),
    ("i2d", encode),
    ("ln", long_name),
    ("name", names),
    ("nid", nid),
    ("sn", short_name),
    ("txt", text),
];

/// Converting the numbers of an OID takes quadratic time.
const LONGEST_TEXT: usize = 1024;

pub fn new(call: &Call) -> Result<Reply> {
    let source = call.arg(1);
    call.reply(match source.kind() {
        Kind::Nil => asn1::object_from_nid(Nid::UNDEF)?,
        Kind::Table => {
            let field = |name| identifier(source.member(name)?);
            asn1::object_from_nid(register(field("oid")?, field("sn")?, field("ln")?)?)?
        }
        _ => find(source, call.arg(2).flag(false))?,
    })
}

pub fn text_to_nid(call: &Call) -> Result<Reply> {
    identifier(call.arg(1))?;
    match find(call.arg(1), false)?.nid() {
        Nid::UNDEF => Err(Error::failure("the OID is not registered")),
        nid => call.reply(nid.as_raw()),
    }
}

/// The object that a name, a dotted OID, a NID or an `asn1_object` stands for.
pub fn object_from_value(value: Value) -> Result<Asn1Object> {
    if !value.is_string_or_number() {
        return asn1::copy_object(&*value.object::<Asn1Object>()?);
    }
    find(value, false).map_err(|error| if matches!(error, Error::Failure(_)) { value.unknown("object") } else { error })
}

pub fn find(value: Value, numeric: bool) -> Result<Asn1Object> {
    if value.kind() == Kind::Number {
        let nid = value.integer()?;
        return asn1::object_from_nid(Nid::from_raw(nid)).explain(format_args!("no object has the NID {nid}"));
    }
    let text = identifier(value)?;
    asn1::object_from_text(text, numeric).explain(format_args!("unknown object '{}'", text.to_bytes().escape_ascii()))
}

pub fn register(oid: &CStr, short_name: &CStr, long_name: &CStr) -> Result<Nid> {
    asn1::register_object(oid, short_name, long_name).context("cannot register the object")
}

/// A name or a dotted OID. Names must be UTF-8, or the openssl crate panics when it reads them back.
pub fn identifier(value: Value<'_>) -> Result<&CStr> {
    if value.text()?.len() > LONGEST_TEXT {
        return Err(value.error(format!("longer than {LONGEST_TEXT} bytes")));
    }
    value.c_str()
}

fn own_nid(call: &Call) -> Result<Nid> {
    Ok(call.arg(1).object::<Asn1Object>()?.nid())
}

fn nid(call: &Call) -> Result<Reply> {
    call.reply(own_nid(call)?.as_raw())
}

fn short_name(call: &Call) -> Result<Reply> {
    call.reply(own_nid(call)?.short_name()?)
}

fn long_name(call: &Call) -> Result<Reply> {
    call.reply(own_nid(call)?.long_name()?)
}

fn names(call: &Call) -> Result<Reply> {
    let nid = own_nid(call)?;
    call.reply((nid.short_name()?, nid.long_name()?))
}

fn text(call: &Call) -> Result<Reply> {
    call.reply(asn1::object_to_text(&*call.arg(1).object::<Asn1Object>()?, call.arg(2).flag(false))?)
}

fn copy(call: &Call) -> Result<Reply> {
    call.reply(asn1::copy_object(&*call.arg(1).object::<Asn1Object>()?)?)
}

fn encode(call: &Call) -> Result<Reply> {
    call.reply(asn1::object_to_der(&*call.arg(1).object::<Asn1Object>()?)?)
}

fn decode(call: &Call) -> Result<Reply> {
    let mut object = call.arg(1).object_mut::<Asn1Object>()?;
    *object = asn1::object_from_der(call.arg(2).bytes()?).context("not an OID").map_err(Error::into_rejection)?;
    call.reply(true)
}

fn equals(call: &Call) -> Result<Reply> {
    let (left, right) = (call.arg(1).object::<Asn1Object>()?, call.arg(2).object::<Asn1Object>()?);
    // Some algorithms have a NID and no OID, so the bytes alone would make them all equal.
    call.reply(left.as_slice() == right.as_slice() && left.nid() == right.nid())
}

/// From Lua 5.3 on, `==` also comes here with a userdata of another class.
fn is_same(call: &Call) -> Result<Reply> {
    if call.args_from(1).all(Value::is::<Asn1Object>) { equals(call) } else { call.reply(false) }
}
