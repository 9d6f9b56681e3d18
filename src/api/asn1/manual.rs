//! The calls and the type names of the 2014 manual.

use openssl_sys as ffi;

use super::object::{find, identifier, register};
use super::primitive;
use super::text::Text;
use crate::api::dialect::Dialect;
use crate::bind::{Call, Export, Reply};
use crate::error::Result;
use crate::sys::asn1::Primitive;

/// At the top of `openssl`.
pub const ROOT_FUNCTIONS: &[Export] = &[("object", find_or_register)];

pub const FUNCTIONS: &[Export] = &[("string_new", new_string)];

/// The misspelling is the manual's. The first name of a tag is the one given back.
const TYPE_NAMES: &[(&str, i32)] = &[
    ("bit", ffi::V_ASN1_BIT_STRING),
    ("octet", ffi::V_ASN1_OCTET_STRING),
    ("utf8", ffi::V_ASN1_UTF8STRING),
    ("numeric", ffi::V_ASN1_NUMERICSTRING),
    ("printable", ffi::V_ASN1_PRINTABLESTRING),
    ("t61", ffi::V_ASN1_T61STRING),
    ("teletex", ffi::V_ASN1_TELETEXSTRING),
    ("videotex", ffi::V_ASN1_VIDEOTEXSTRING),
    ("ia5", ffi::V_ASN1_IA5STRING),
    ("graphics", ffi::V_ASN1_GRAPHICSTRING),
    ("iso64", ffi::V_ASN1_ISO64STRING),
    ("visible", ffi::V_ASN1_VISIBLESTRING),
    ("general", ffi::V_ASN1_GENERALSTRING),
    ("universal", ffi::V_ASN1_UNIVERSALSTRING),
    ("unversal", ffi::V_ASN1_UNIVERSALSTRING),
    ("bmp", ffi::V_ASN1_BMPSTRING),
];

/// `object(nid | name)` and `object(oid, name [, alias])`.
fn find_or_register(call: &Call) -> Result<Reply> {
    if !call.arg(2).is_string_or_number() {
        return call.reply(find(call.arg(1), call.arg(2).flag(false))?);
    }
    let (oid, name) = (identifier(call.arg(1))?, identifier(call.arg(2))?);
    register(oid, name, call.arg(3).optional(identifier)?.unwrap_or(name))?;
    call.reply(true)
}

/// `string_new([type])`.
fn new_string(call: &Call) -> Result<Reply> {
    let tag = call.arg(1).optional(|name| name.choice(TYPE_NAMES))?.unwrap_or(ffi::V_ASN1_OCTET_STRING);
    call.reply(Text { value: Primitive::new(tag, &[])?, dialect: Dialect::Manual })
}

/// `string:type()`, which is a name for a string from `string_new`.
pub fn string_type(call: &Call) -> Result<Reply> {
    let text = call.arg(1).object::<Text>()?;
    match TYPE_NAMES.iter().find(|&&(_, tag)| text.dialect == Dialect::Manual && tag == text.tag()) {
        Some(&(name, _)) => call.reply(name),
        None => primitive::tag(call),
    }
}
