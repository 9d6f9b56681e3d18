//! ASN.1 values of any type, as attributes, algorithm parameters and other names hold them.

use std::ffi::c_int;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::asn1::{Asn1ObjectRef, Asn1StringRef};
use openssl_sys as ffi;

use crate::error::{Error, Result};
use crate::sys::check;

#[derive(Clone, Copy)]
pub struct Any<'a>(&'a ffi::ASN1_TYPE);

pub enum Content<'a> {
    Null,
    Boolean(bool),
    Object(&'a Asn1ObjectRef),
    /// Every other type. A SEQUENCE or a SET is its whole DER.
    String(&'a Asn1StringRef),
}

impl<'a> Any<'a> {
    /// # Safety
    /// `value` is null, or stays alive and unchanged for `'a`.
    pub(in crate::sys) unsafe fn from_ptr(value: *const ffi::ASN1_TYPE) -> Option<Self> {
        // SAFETY: as the caller promises.
        unsafe { value.as_ref() }.map(Self)
    }

    pub fn tag(self) -> c_int {
        self.0.type_
    }

    pub fn content(self) -> Content<'a> {
        let value = &self.0.value;
        // SAFETY: the tag says which member is set. All but a boolean are pointers, null while unset.
        unsafe {
            match self.tag() {
                ffi::V_ASN1_BOOLEAN => Content::Boolean(value.boolean != 0),
                tag if tag == ffi::V_ASN1_NULL || value.ptr.is_null() => Content::Null,
                ffi::V_ASN1_OBJECT => Content::Object(Asn1ObjectRef::from_ptr(value.object)),
                _ => Content::String(Asn1StringRef::from_ptr(value.asn1_string)),
            }
        }
    }

    pub fn to_der(self) -> Result<Vec<u8>> {
        // SAFETY: a null output asks for the length, and the second call writes that many bytes.
        unsafe {
            let mut der = vec![0; check(ffi::i2d_ASN1_TYPE(self.0, ptr::null_mut()))? as usize];
            check(ffi::i2d_ASN1_TYPE(self.0, &mut der.as_mut_ptr()))?;
            Ok(der)
        }
    }
}

pub fn tag_of(string: &Asn1StringRef) -> c_int {
    // SAFETY: the string is live.
    unsafe { ffi::ASN1_STRING_type(string.as_ptr()) }
}

/// OpenSSL would take a string that is stored under any other tag for a different C type.
pub(super) fn string_tag(tag: c_int) -> Result<c_int> {
    match tag {
        2..=4 | 7..=30 => Ok(tag),
        _ => Err(Error::misuse(format!("ASN.1 type {tag} cannot hold a string"))),
    }
}

/// The content of the OID's encoding. It is empty for an object that has only a name.
pub fn oid(object: &Asn1ObjectRef) -> &[u8] {
    // SAFETY: the object owns that many bytes; without any, the pointer may be null.
    unsafe {
        match ffi::OBJ_length(object.as_ptr()) {
            0 => &[],
            length => std::slice::from_raw_parts(ffi::OBJ_get0_data(object.as_ptr()), length),
        }
    }
}
