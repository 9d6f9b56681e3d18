//! `x509_attribute`: an attribute of a request or of a signed message.

use super::access::{answer, change};
use crate::api::asn1::{self, Text};
use crate::bind::{Call, Data, Export, Kind, Record, Reply, ToData, Value, class};
use crate::error::{Error, Explain, Result};
use crate::sys::asn1::{Content, copy_object};
pub use crate::sys::x509::attribute::Attribute;

class!(Attribute, "openssl.x509_attribute", weight: 256, methods: [METHODS]);

pub(super) const FUNCTIONS: &[Export] = &[("new_attribute", |call| call.reply(from_value(call.arg(1))?))];

const METHODS: &[Export] = &[
    ("data", access_data),
    ("dup", |call| answer(call, Attribute::try_clone)),
    ("info", info),
    ("object", access_object),
    ("type", describe_value),
];

/// A new attribute from an `x509_attribute` or an `{ object =, type =, value = }` table.
pub fn from_value(value: Value) -> Result<Attribute> {
    if value.kind() != Kind::Table {
        return value.object::<Attribute>()?.try_clone();
    }
    let mut attribute = Attribute::new(&*asn1::object_from_value(value.member("object")?)?)?;
    let (kind, content) = (value.member("type")?.optional(Value::integer)?, value.member("value")?);
    let pushed = if content.is::<Text>() {
        let text = content.object::<Text>()?;
        attribute.push(kind.unwrap_or(text.tag()), text.bytes())
    } else {
        attribute.push(kind.unwrap_or(openssl_sys::MBSTRING_UTF8), content.bytes()?)
    };
    pushed.context("bad attribute value")?;
    Ok(attribute)
}

/// A boolean, an `asn1_object`, an `asn1_string` or `nil`.
pub(super) fn content_to_data(content: Content) -> Data<'static> {
    match content {
        Content::Null => Data::Nil,
        Content::Boolean(truth) => truth.to_data(),
        Content::Object(object) => object.to_data(),
        Content::Primitive(string) => Text::from(string).to_data(),
    }
}

fn info(call: &Call) -> Result<Reply> {
    let attribute = call.arg(1).object::<Attribute>()?.try_clone()?;
    let values: Vec<_> = attribute.values().map(|value| asn1::describe(&value)).collect::<Result<_>>()?;
    let values = (!values.is_empty()).then(|| Data::list(values));
    call.reply(Record::new().with("object", copy_object(attribute.object())?).with("value", values))
}

fn describe_value(call: &Call) -> Result<Reply> {
    let index = call.arg(2).optional(Value::integer)?.unwrap_or(0);
    answer(call, |attribute: &Attribute| attribute.value(index).map(|value| asn1::describe(&value)).transpose())
}

/// `data(index, type)` reads a value, and `data(type, string)` adds one.
fn access_data(call: &Call) -> Result<Reply> {
    if call.arg(3).kind() == Kind::String {
        let (kind, bytes) = (call.arg(2).integer()?, call.arg(3).bytes()?);
        return change(call, |attribute: &mut Attribute| attribute.push(kind, bytes));
    }
    let (index, tag) = (call.arg(2).integer()?, call.arg(3).integer::<i32>()?);
    let value = call.arg(1).object::<Attribute>()?.value(index).filter(|value| value.tag() == tag);
    let value = value.ok_or_else(|| Error::failure(format!("the attribute has no value {index} of type {tag}")))?;
    call.reply(content_to_data(value.content()?))
}

fn access_object(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(asn1::object_from_value)? {
        None => answer(call, |attribute: &Attribute| copy_object(attribute.object())),
        Some(object) => change(call, |attribute: &mut Attribute| attribute.set_object(&object)),
    }
}
