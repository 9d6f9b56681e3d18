//! `asn1_string`: bytes with an ASN.1 tag.

use std::ops::Deref;

use openssl::asn1::Asn1StringRef;
use openssl_sys as ffi;

use super::primitive::{self, Holder};
use super::tags;
use crate::bind::{Call, Export, Reply, class};
use crate::error::Result;
use crate::sys::asn1::{Primitive, StringLike};

pub struct Text {
    value: Primitive,
    /// Made by `string_new`, whose objects give their type by name.
    typed_by_name: bool,
}

class!(Text, "openssl.asn1_string", weight: 128, methods: [Text::SHARED, METHODS]);

const METHODS: &[Export] = &[("get", primitive::data::<Text>), ("set", primitive::data::<Text>), ("type", tag_or_name)];

/// The 2014 manual's names, its misspelling included. The first name of a tag is the one given back.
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

impl Text {
    pub fn new(tag: i32, bytes: &[u8]) -> Result<Self> {
        Primitive::new(tag, bytes).map(Self::from)
    }

    /// From a string, an octet string, a bit string or the like.
    pub fn copy(source: &impl StringLike) -> Result<Self> {
        Primitive::copy(source).map(Self::from)
    }

    pub fn tag(&self) -> i32 {
        self.value.tag()
    }

    pub fn bytes(&self) -> &[u8] {
        self.value.bytes()
    }
}

impl From<Primitive> for Text {
    fn from(value: Primitive) -> Self {
        Self { value, typed_by_name: false }
    }
}

impl Deref for Text {
    type Target = Asn1StringRef;

    fn deref(&self) -> &Asn1StringRef {
        self.value.view()
    }
}

impl Holder for Text {
    fn primitive(&self) -> &Primitive {
        &self.value
    }

    fn holding(&self, value: Primitive) -> Self {
        Self { value, typed_by_name: self.typed_by_name }
    }
}

pub fn new(call: &Call) -> Result<Reply> {
    let (bytes, tag) = (call.arg(1).bytes()?, call.arg(2).optional(tags::string_tag)?);
    call.press(bytes.len())?;
    call.reply(Text::new(tag.unwrap_or(ffi::V_ASN1_UTF8STRING), bytes)?)
}

pub fn new_by_name(call: &Call) -> Result<Reply> {
    let tag = call.arg(1).optional(|name| name.choice(TYPE_NAMES))?.unwrap_or(ffi::V_ASN1_OCTET_STRING);
    call.reply(Text { value: Primitive::new(tag, &[])?, typed_by_name: true })
}

fn tag_or_name(call: &Call) -> Result<Reply> {
    let text = call.arg(1).object::<Text>()?;
    match TYPE_NAMES.iter().find(|&&(_, tag)| text.typed_by_name && tag == text.tag()) {
        Some(&(name, _)) => call.reply(name),
        None => primitive::tag(call),
    }
}
