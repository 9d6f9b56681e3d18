//! `asn1_string`: bytes with an ASN.1 tag.

use std::ops::Deref;

use openssl::asn1::Asn1StringRef;

use crate::bind::class;
use crate::error::Result;
use crate::sys::asn1::{Primitive, StringLike};

pub struct Text {
    pub(super) value: Primitive,
    /// Made by `string_new`, whose objects give their type by name.
    pub(super) typed_by_name: bool,
}

class!(Text, "openssl.asn1_string", weight: 128, methods: []);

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
