//! Algorithm identifiers.

use std::ffi::{c_int, c_void};
use std::{mem, ptr};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1ObjectRef, Asn1StringRef};
use openssl::x509::X509AlgorithmRef;
use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::asn1::{Content, Primitive, string_tag};
use crate::sys::digest::Digest;
use crate::sys::{asn1, check, owned};

unsafe extern "C" {
    pub(super) fn X509_ALGOR_cmp(left: *const ffi::X509_ALGOR, right: *const ffi::X509_ALGOR) -> c_int;
    fn X509_ALGOR_dup(algorithm: *const ffi::X509_ALGOR) -> *mut ffi::X509_ALGOR;
    fn X509_ALGOR_new() -> *mut ffi::X509_ALGOR;
    pub(super) fn X509_ALGOR_set0(
        algorithm: *mut ffi::X509_ALGOR,
        oid: *mut ffi::ASN1_OBJECT,
        tag: c_int,
        value: *mut c_void,
    ) -> c_int;
    pub(in crate::sys) fn X509_ALGOR_set_md(algorithm: *mut ffi::X509_ALGOR, md: *const ffi::EVP_MD);
}

/// `V_ASN1_UNDEF`, as the tag of a parameter.
pub(super) const ABSENT: c_int = -1;

owned! {
    /// An OID with an optional parameter.
    pub struct Algorithm(ffi::X509_ALGOR), freed by ffi::X509_ALGOR_free
}

impl Algorithm {
    pub fn empty() -> Result<Self> {
        // SAFETY: the new identifier is ours.
        unsafe { Self::from_ptr(X509_ALGOR_new()) }
    }

    /// Fails for an empty identifier, which has no encoding.
    pub fn copy(algorithm: &X509AlgorithmRef) -> Result<Self> {
        // SAFETY: the copy is deep, and ours.
        unsafe { Self::from_ptr(X509_ALGOR_dup(algorithm.as_ptr())) }
    }

    pub fn parameter(&self) -> Result<Content> {
        let (mut tag, mut value) = (ABSENT, ptr::null());
        // SAFETY: the tag says what the value is. The identifier owns it.
        unsafe {
            ffi::X509_ALGOR_get0(ptr::null_mut(), &mut tag, &mut value, self.as_ptr());
            Ok(match tag {
                // The `int` is the first bytes of the pointer, which on a big-endian processor are its high ones.
                ffi::V_ASN1_BOOLEAN => Content::Boolean((&raw const value).cast::<c_int>().read() != 0),
                _ if tag == ABSENT || tag == ffi::V_ASN1_NULL || value.is_null() => Content::Null,
                ffi::V_ASN1_OBJECT => Content::Object(asn1::copy_object(Asn1ObjectRef::from_ptr(value as *mut _))?),
                _ => Content::Primitive(Primitive::copy(Asn1StringRef::from_ptr(value as *mut _))?),
            })
        }
    }

    pub fn set(&mut self, object: &Asn1ObjectRef, parameter: Option<&Asn1StringRef>) -> Result<()> {
        let parameter = parameter.map(Primitive::copy).transpose()?;
        let tag = parameter.as_ref().map_or(Ok(ABSENT), |parameter| string_tag(parameter.tag()))?;
        let object = asn1::copy_object(object)?;
        // SAFETY: the copies are ours until `set0` succeeds, and the identifier's afterwards.
        unsafe {
            let value = parameter.as_ref().map_or(ptr::null_mut(), Primitive::as_ptr);
            check(X509_ALGOR_set0(self.as_ptr(), object.as_ptr(), tag, value.cast()))?;
            mem::forget((object, parameter));
        }
        Ok(())
    }

    pub fn set_digest(&mut self, digest: &Digest) -> Result<()> {
        // SAFETY: the description is static, and has an OID.
        unsafe { X509_ALGOR_set_md(self.as_ptr(), digest.built_in()?.as_ptr()) };
        Ok(())
    }
}

impl std::ops::Deref for Algorithm {
    type Target = X509AlgorithmRef;

    fn deref(&self) -> &X509AlgorithmRef {
        // SAFETY: the pointer lives as long as `self`.
        unsafe { X509AlgorithmRef::from_ptr(self.as_ptr()) }
    }
}

impl PartialEq for Algorithm {
    fn eq(&self, other: &Self) -> bool {
        // SAFETY: both are live, and even an empty one has an object.
        unsafe { X509_ALGOR_cmp(self.as_ptr(), other.as_ptr()) == 0 }
    }
}
