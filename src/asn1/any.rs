//! `asn1_type`: one value of any ASN.1 type.

use openssl::asn1::Asn1Object;
use openssl_sys::V_ASN1_OCTET_STRING;

use super::{Any, Integer, Text, Time, integer_from_value};
use crate::bind::{Kind, Value, class};
use crate::error::Result;
use crate::sys::asn1::Primitive;

class!(Any, "openssl.asn1_type", weight: 128, methods: []);

/// A boolean, an integer, a string as octets, or any of this topic's objects.
pub fn any_from_value(value: Value) -> Result<Any> {
    match value.kind() {
        Kind::Boolean => Any::boolean(value.is_truthy()),
        Kind::Number => Any::primitive(&integer_from_value(value)?.0),
        Kind::String => Any::primitive(&Primitive::new(V_ASN1_OCTET_STRING, value.bytes()?)?),
        _ if value.is::<Any>() => value.object::<Any>()?.duplicate(),
        _ if value.is::<Asn1Object>() => Any::object(&*value.object::<Asn1Object>()?),
        _ if value.is::<Integer>() => Any::primitive(&value.object::<Integer>()?.0),
        _ if value.is::<Time>() => Any::primitive(&value.object::<Time>()?.0),
        _ => Any::primitive(&value.object::<Text>()?.value),
    }
}
