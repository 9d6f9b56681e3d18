//! `asn1_string`: bytes with an ASN.1 tag.

use std::ops::Deref;

use openssl::asn1::Asn1StringRef;
use openssl_sys as ffi;

use super::primitive::{self, Holder};
use super::{manual, tags};
use crate::api::dialect::Dialect;
use crate::bind::{Call, Export, Reply, class};
use crate::error::Result;
use crate::sys::asn1::{Primitive, StringLike};

pub struct Text {
    pub(super) value: Primitive,
    /// Decides whether `type` gives a number or a name.
    pub(super) dialect: Dialect,
}

class!(Text, "openssl.asn1_string", weight: 128, methods: [Text::SHARED, METHODS]);

const METHODS: &[Export] =
    &[("get", primitive::data::<Text>), ("set", primitive::data::<Text>), ("type", manual::string_type)];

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
        Self { value, dialect: Dialect::Current }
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
        Self { value, dialect: self.dialect }
    }
}

pub fn new(call: &Call) -> Result<Reply> {
    let (bytes, tag) = (call.arg(1).bytes()?, call.arg(2).optional(tags::string_tag)?);
    call.press(bytes.len())?;
    call.reply(Text::new(tag.unwrap_or(ffi::V_ASN1_UTF8STRING), bytes)?)
}
