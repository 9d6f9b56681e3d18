//! The methods that strings, integers and times share.

use std::cell::Ref;

use openssl::bn::BigNum;
use openssl_sys::{V_ASN1_BIT_STRING, V_ASN1_GENERALIZEDTIME, V_ASN1_INTEGER, V_ASN1_UTCTIME};

use super::{Integer, Text, Time, tags};
use crate::bind::{Call, Class, Export, Reply, Value};
use crate::error::{Error, Result};
use crate::sys::asn1::{Any, Content, Primitive};
use crate::sys::memory;

/// A class that is a [`Primitive`] and little else.
pub trait Holder: Class {
    const SHARED: &'static [Export] = &[
        ("__eq", |call| call.reply(call.args_from(1).all(is_held) && equal(call)?)),
        ("__len", length),
        ("__tostring", describe::<Self>),
        ("d2i", decode::<Self>),
        ("data", data::<Self>),
        ("dup", duplicate::<Self>),
        ("equals", |call| call.reply(equal(call)?)),
        ("i2d", |call| call.reply(Any::primitive(&*held(call.arg(1))?)?.to_der()?)),
        ("len", length),
        ("length", length),
        ("toprint", print),
        ("tostring", |call| call.reply(plain(&*held(call.arg(1))?)?)),
        ("toutf8", |call| call.reply(held(call.arg(1))?.to_utf8()?)),
        ("type", tag),
    ];

    fn primitive(&self) -> &Primitive;

    /// An object like this one, with another value.
    fn holding(&self, value: Primitive) -> Self;
}

fn is_held(value: Value) -> bool {
    value.is::<Text>() || value.is::<Integer>() || value.is::<Time>()
}

/// The value in an `asn1_string`, an `asn1_integer` or an `asn1_time`.
pub fn held(value: Value<'_>) -> Result<Ref<'_, Primitive>> {
    Ok(if value.is::<Integer>() {
        Ref::map(value.object()?, Integer::primitive)
    } else if value.is::<Time>() {
        Ref::map(value.object()?, Time::primitive)
    } else {
        Ref::map(value.object()?, Text::primitive)
    })
}

/// Gives a method's `self` a new value.
pub fn replace<T: Holder>(call: &Call, value: Primitive) -> Result<()> {
    call.press(value.bytes().len())?;
    let mut object = call.arg(1).object_mut::<T>()?;
    *object = object.holding(value);
    Ok(())
}

pub fn data<T: Holder>(call: &Call) -> Result<Reply> {
    let Some(bytes) = call.arg(2).optional(Value::bytes)? else {
        return call.reply(held(call.arg(1))?.bytes());
    };
    let tag = held(call.arg(1))?.tag();
    replace::<T>(call, Primitive::new(tag, bytes)?)?;
    call.reply(true)
}

pub fn tag(call: &Call) -> Result<Reply> {
    let tag = held(call.arg(1))?.tag();
    call.reply((tag, tags::name(tag)))
}

fn length(call: &Call) -> Result<Reply> {
    call.reply(held(call.arg(1))?.bytes().len())
}

fn equal(call: &Call) -> Result<bool> {
    let (left, right) = (held(call.arg(1))?, held(call.arg(2))?);
    Ok(left.tag() == right.tag() && left.bytes() == right.bytes())
}

fn duplicate<T: Holder>(call: &Call) -> Result<Reply> {
    let object = call.arg(1).object::<T>()?;
    call.press(object.primitive().bytes().len())?;
    call.reply(object.holding(object.primitive().duplicate()?))
}

fn is_time(tag: i32) -> bool {
    matches!(tag, V_ASN1_UTCTIME | V_ASN1_GENERALIZEDTIME)
}

fn decode<T: Holder>(call: &Call) -> Result<Reply> {
    let (wanted, found) = (held(call.arg(1))?.universal_tag(), Any::from_der(call.arg(2).bytes()?)?);
    match found.content()? {
        Content::Primitive(value) if found.tag() == wanted || is_time(found.tag()) && is_time(wanted) => {
            replace::<T>(call, value)?;
            call.reply(call.arg(1))
        }
        _ => {
            let name = |tag| tags::name(tag).unwrap_or("another type");
            Err(Error::failure(format!("expected {}, found {}", name(wanted), name(found.tag()))))
        }
    }
}

fn is_number(value: &Primitive) -> bool {
    matches!(value.universal_tag(), V_ASN1_INTEGER | V_ASN1_BIT_STRING)
}

/// Hex digits for an integer or a bit string, else the bytes.
fn plain(value: &Primitive) -> Result<Vec<u8>> {
    /// OpenSSL counts a number's bits, and its digits, in an `int`.
    const LONGEST_NUMBER: usize = 1 << 24;
    if !is_number(value) {
        return memory::copy(value.bytes());
    }
    if value.bytes().len() > LONGEST_NUMBER {
        return Err(Error::failure("the number is too long to print"));
    }
    let mut number = BigNum::from_slice(value.bytes())?;
    number.set_negative(value.tag() != value.universal_tag());
    memory::copy(number.to_hex_str()?.as_bytes())
}

fn printable(value: &Primitive, flags: u32) -> Result<Vec<u8>> {
    if is_time(value.tag()) { value.print_time() } else { value.print(flags) }
}

fn print(call: &Call) -> Result<Reply> {
    let flags = call.arg(2).optional(Value::integer)?.unwrap_or(0);
    call.reply(printable(&*held(call.arg(1))?, flags)?)
}

/// The class and the value, with nothing that a terminal would obey.
fn describe<T: Holder>(call: &Call) -> Result<Reply> {
    let value = held(call.arg(1))?;
    let text = match () {
        () if is_number(&value) => plain(&value),
        () if is_time(value.tag()) => value.print_time(),
        () => value.to_utf8(),
    };
    let is_harmless = |text: &Vec<u8>| str::from_utf8(text).is_ok_and(|text| !text.contains(char::is_control));
    let mut line = format!("{}: ", T::info().name).into_bytes();
    match text.ok().filter(is_harmless) {
        Some(text) => memory::append(&mut line, &text)?,
        None => {
            memory::reserve(&mut line, value.bytes().escape_ascii().count())?;
            line.extend(value.bytes().escape_ascii());
        }
    }
    call.reply(line)
}
