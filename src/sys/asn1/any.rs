//! `ASN1_TYPE`: one value of any type.

use std::ffi::{c_int, c_void};
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::asn1::{Asn1Object, Asn1ObjectRef, Asn1StringRef};
use openssl_sys as ffi;

use super::{Primitive, copy_object};
use crate::error::{Error, Explain, Result};
use crate::sys::structure::encode;
use crate::sys::{check, int_length, owned};

unsafe extern "C" {
    fn ASN1_TYPE_set1(any: *mut ffi::ASN1_TYPE, tag: c_int, value: *const c_void) -> c_int;
}

owned! {
    pub struct Any(ffi::ASN1_TYPE), freed by ffi::ASN1_TYPE_free
}

pub enum Content {
    Null,
    Boolean(bool),
    Object(Asn1Object),
    /// For a sequence, a set or a tagged value, the bytes are its whole encoding.
    Primitive(Primitive),
}

impl Any {
    /// # Safety
    /// `value` is what `ASN1_TYPE_set1` expects for `tag`.
    unsafe fn new(tag: c_int, value: *const c_void) -> Result<Self> {
        // SAFETY: the new value is ours, and gets a copy of `value`.
        unsafe {
            let any = Self::from_ptr(ffi::ASN1_TYPE_new())?;
            check(ASN1_TYPE_set1(any.as_ptr(), tag, value))?;
            Ok(any)
        }
    }

    pub fn boolean(value: bool) -> Result<Self> {
        // SAFETY: for a boolean, OpenSSL only asks whether the pointer is null.
        unsafe { Self::new(ffi::V_ASN1_BOOLEAN, if value { ptr::dangling() } else { ptr::null() }) }
    }

    pub fn object(object: &Asn1ObjectRef) -> Result<Self> {
        // SAFETY: the tag is that of the value.
        unsafe { Self::new(ffi::V_ASN1_OBJECT, object.as_ptr().cast()) }
    }

    pub fn primitive(value: &Primitive) -> Result<Self> {
        match value.tag() {
            ffi::V_ASN1_BOOLEAN => Self::boolean(value.bytes().iter().any(|&byte| byte != 0)),
            ffi::V_ASN1_NULL => Self::from_der(&[ffi::V_ASN1_NULL as u8, 0]),
            ffi::V_ASN1_OBJECT => {
                let mut der = Self::primitive(&Primitive::new(ffi::V_ASN1_OCTET_STRING, value.bytes())?)?.to_der()?;
                der[0] = ffi::V_ASN1_OBJECT as u8;
                Self::from_der(&der)
            }
            // SAFETY: every other tag stands for an `ASN1_STRING`.
            _ => unsafe { Self::new(value.universal_tag(), value.as_ptr().cast()) },
        }
    }

    /// # Safety
    /// `source` is null or live.
    pub(in crate::sys) unsafe fn copy(source: *const ffi::ASN1_TYPE) -> Result<Self> {
        // SAFETY: as the caller promises; the tag says which member of the union is set.
        unsafe {
            match source.as_ref().ok_or_else(|| Error::failure("no value"))? {
                any if any.type_ == ffi::V_ASN1_BOOLEAN => Self::boolean(any.value.boolean != 0),
                any if any.type_ == ffi::V_ASN1_NULL => Self::new(any.type_, ptr::null()),
                any if any.value.ptr.is_null() => Err(Error::failure("no value")),
                any => Self::new(any.type_, any.value.ptr.cast()),
            }
        }
    }

    pub fn duplicate(&self) -> Result<Self> {
        // SAFETY: this value is live.
        unsafe { Self::copy(self.as_ptr()) }
    }

    /// The first value in `der`.
    pub fn from_der(der: &[u8]) -> Result<Self> {
        let length = int_length(der)?.into();
        // SAFETY: OpenSSL reads within the length, and the result is ours.
        unsafe { Self::from_ptr(ffi::d2i_ASN1_TYPE(ptr::null_mut(), &mut der.as_ptr(), length)) }
            .context("malformed ASN.1")
    }

    pub fn to_der(&self) -> Result<Vec<u8>> {
        // SAFETY: the output is null, or has room for the length that a null one gave.
        encode(|out| unsafe { ffi::i2d_ASN1_TYPE(self.as_ptr(), out) })
    }

    pub fn tag(&self) -> c_int {
        // SAFETY: the value is live.
        unsafe { (*self.as_ptr()).type_ }
    }

    pub fn content(&self) -> Result<Content> {
        // SAFETY: the tag says which member of the union is set, and no constructor leaves it null.
        unsafe {
            let value = &(*self.as_ptr()).value;
            Ok(match self.tag() {
                ffi::V_ASN1_NULL => Content::Null,
                ffi::V_ASN1_BOOLEAN => Content::Boolean(value.boolean != 0),
                ffi::V_ASN1_OBJECT => Content::Object(copy_object(Asn1ObjectRef::from_ptr(value.object))?),
                _ => Content::Primitive(Primitive::copy(Asn1StringRef::from_ptr(value.asn1_string))?),
            })
        }
    }
}

/// OpenSSL would take a string that is stored under any other tag for a different C type.
pub fn string_tag(tag: c_int) -> Result<c_int> {
    match tag {
        2..=4 | 7..=30 => Ok(tag),
        _ => Err(Error::misuse(format!("ASN.1 type {tag} cannot hold a string"))),
    }
}
