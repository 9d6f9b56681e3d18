//! `asn1_type`: one value of any ASN.1 type.

use openssl::asn1::Asn1Object;
use openssl_sys::V_ASN1_OCTET_STRING;

use super::primitive::held;
use super::{Text, integer_from_value};
use crate::bind::{Call, Data, Export, Kind, Record, Reply, ToData, Value, class};
use crate::error::{Error, Result};
use crate::sys::asn1::{Any, Content, Primitive};
use crate::sys::memory;

class!(Any, "openssl.asn1_type", weight: 128, methods: [METHODS]);

const METHODS: &[Export] = &[
    ("__eq", |call| call.reply(call.args_from(1).all(Value::is::<Any>) && equal(call)?)),
    ("asn1string", string),
    ("cmp", |call| call.reply(equal(call)?)),
    ("i2d", |call| call.reply(call.arg(1).object::<Any>()?.to_der()?)),
    ("info", |call| call.reply(describe(&*call.arg(1).object::<Any>()?)?)),
    ("octet", octets),
    ("type", |call| call.reply(call.arg(1).object::<Any>()?.tag())),
];

/// A boolean, an integer, a string as octets, or any of this topic's objects.
pub fn any_from_value(value: Value) -> Result<Any> {
    match value.kind() {
        Kind::Boolean => Any::boolean(value.is_truthy()),
        Kind::Number => Any::primitive(&integer_from_value(value)?.0),
        Kind::String => Any::primitive(&Primitive::new(V_ASN1_OCTET_STRING, value.bytes()?)?),
        _ if value.is::<Any>() => value.object::<Any>()?.duplicate(),
        _ if value.is::<Asn1Object>() => Any::object(&*value.object::<Asn1Object>()?),
        _ => Any::primitive(&*held(value)?),
    }
}

/// The table of `asn1_type:info`, and of an attribute's value.
pub fn describe<'a>(any: &Any) -> Result<Record<'a>> {
    let value = match any.content()? {
        Content::Null => Data::Nil,
        Content::Boolean(value) => value.to_data(),
        Content::Object(object) => object.to_data(),
        Content::Primitive(value) => memory::copy(value.bytes())?.to_data(),
    };
    Ok(Record::new().with("type", any.tag()).with("value", value).with("der", any.to_der().ok()))
}

fn equal(call: &Call) -> Result<bool> {
    Ok(call.arg(1).object::<Any>()?.to_der()? == call.arg(2).object::<Any>()?.to_der()?)
}

fn string(call: &Call) -> Result<Reply> {
    match call.arg(1).object::<Any>()?.content()? {
        Content::Primitive(value) => call.reply(Text::from(value)),
        _ => Err(Error::failure("a boolean, a null or an OID is not a string")),
    }
}

fn octets(call: &Call) -> Result<Reply> {
    if let Some(bytes) = call.arg(2).optional(Value::bytes)? {
        *call.arg(1).object_mut::<Any>()? = Any::primitive(&Primitive::new(V_ASN1_OCTET_STRING, bytes)?)?;
        return call.reply(true);
    }
    match call.arg(1).object::<Any>()?.content()? {
        Content::Primitive(value) if value.tag() == V_ASN1_OCTET_STRING => call.reply(value.bytes()),
        _ => Err(Error::failure("not an octet string")),
    }
}
