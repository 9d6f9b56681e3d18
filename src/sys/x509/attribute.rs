//! Attributes of requests and signed messages.

use std::ffi::c_int;

use foreign_types::ForeignTypeRef;
use openssl::asn1::Asn1ObjectRef;
use openssl_sys as ffi;

use crate::error::{Error, Result};
use crate::sys::asn1::{Any, oid, string_tag};
use crate::sys::{check, int_length, owned};

owned! {
    /// An OID with any number of values.
    pub struct Attribute(ffi::X509_ATTRIBUTE), freed by ffi::X509_ATTRIBUTE_free
}

impl Attribute {
    pub fn new(object: &Asn1ObjectRef) -> Result<Self> {
        // SAFETY: the new attribute is ours.
        let mut attribute = unsafe { Self::from_ptr(ffi::X509_ATTRIBUTE_new())? };
        attribute.set_object(object)?;
        Ok(attribute)
    }

    /// # Safety
    /// `attribute` is live.
    pub(in crate::sys) unsafe fn copy_of(attribute: *const ffi::X509_ATTRIBUTE) -> Result<Self> {
        // SAFETY: the copy is deep, and ours.
        unsafe { Self::from_ptr(ffi::X509_ATTRIBUTE_dup(attribute)) }
    }

    pub fn try_clone(&self) -> Result<Self> {
        // SAFETY: the attribute is live.
        unsafe { Self::copy_of(self.as_ptr()) }
    }

    pub fn object(&self) -> &Asn1ObjectRef {
        // SAFETY: every attribute has an object, and owns it.
        unsafe { Asn1ObjectRef::from_ptr(ffi::X509_ATTRIBUTE_get0_object(self.as_ptr()) as *mut _) }
    }

    pub fn set_object(&mut self, object: &Asn1ObjectRef) -> Result<()> {
        if oid(object).is_empty() {
            return Err(Error::failure("the attribute has no OID"));
        }
        // SAFETY: OpenSSL copies the object.
        check(unsafe { ffi::X509_ATTRIBUTE_set1_object(self.as_ptr(), object.as_ptr()) }).map(drop)
    }

    /// Adds a value. `kind` is a tag; or an `MBSTRING_*` charset, for the string type that suits the
    /// OID; or 0, which adds nothing.
    pub fn push(&mut self, kind: c_int, bytes: &[u8]) -> Result<()> {
        match kind {
            0 => return Ok(()),
            ffi::MBSTRING_UTF8 | ffi::MBSTRING_ASC | ffi::MBSTRING_BMP | ffi::MBSTRING_UNIV => kind,
            tag => string_tag(tag)?,
        };
        // SAFETY: OpenSSL copies the bytes into a string, which is what `kind` calls for.
        check(unsafe { ffi::X509_ATTRIBUTE_set1_data(self.as_ptr(), kind, bytes.as_ptr().cast(), int_length(bytes)?) })
            .map(drop)
    }

    pub fn value(&self, index: c_int) -> Option<Any> {
        // SAFETY: an index out of range gives null, and any other a live value.
        unsafe { Any::copy(ffi::X509_ATTRIBUTE_get0_type(self.as_ptr(), index)) }.ok()
    }

    pub fn values(&self) -> impl Iterator<Item = Any> {
        (0..).map_while(|index| self.value(index))
    }
}
