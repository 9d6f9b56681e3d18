//! The names in subjectAltName and its relatives.

use std::ffi::{c_int, c_long, c_void};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1ObjectRef, Asn1StringRef};
use openssl::stack::Stack;
use openssl::x509::{GeneralName, GeneralNameRef, X509NameRef};
use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::asn1::Any;
use crate::sys::{int_length, non_null};

unsafe extern "C" {
    fn GENERAL_NAME_get0_otherName(
        name: *const ffi::GENERAL_NAME,
        object: *mut *mut ffi::ASN1_OBJECT,
        value: *mut *mut ffi::ASN1_TYPE,
    ) -> c_int;
    fn GENERAL_NAME_get0_value(name: *const ffi::GENERAL_NAME, kind: *mut c_int) -> *mut c_void;
    fn d2i_GENERAL_NAMES(reuse: *mut *mut c_void, der: *mut *const u8, length: c_long) -> *mut c_void;
}

pub enum View<'a> {
    Other(&'a Asn1ObjectRef, Option<Any>),
    Email(&'a Asn1StringRef),
    Dns(&'a Asn1StringRef),
    X400,
    Directory(&'a X509NameRef),
    EdiParty,
    Uri(&'a Asn1StringRef),
    Ip(&'a Asn1StringRef),
    Registered(&'a Asn1ObjectRef),
}

pub fn list_from_der(der: &[u8]) -> Result<Stack<GeneralName>> {
    // SAFETY: OpenSSL reads within the length. The new stack and its names are ours.
    unsafe {
        let names = non_null(d2i_GENERAL_NAMES(ptr::null_mut(), &mut der.as_ptr(), int_length(der)?.into()))?;
        Ok(Stack::from_ptr(names.cast()))
    }
}

pub fn view(name: &GeneralNameRef) -> View<'_> {
    let mut kind = 0;
    // SAFETY: the kind says what the value is. The name owns it.
    unsafe {
        let value = GENERAL_NAME_get0_value(name.as_ptr(), &mut kind);
        match kind {
            ffi::GEN_OTHERNAME => {
                let (mut object, mut any) = (ptr::null_mut(), ptr::null_mut());
                GENERAL_NAME_get0_otherName(name.as_ptr(), &mut object, &mut any);
                View::Other(Asn1ObjectRef::from_ptr(object), Any::copy(any).ok())
            }
            ffi::GEN_EMAIL => View::Email(Asn1StringRef::from_ptr(value.cast())),
            ffi::GEN_DNS => View::Dns(Asn1StringRef::from_ptr(value.cast())),
            ffi::GEN_DIRNAME => View::Directory(X509NameRef::from_ptr(value.cast())),
            ffi::GEN_EDIPARTY => View::EdiParty,
            ffi::GEN_URI => View::Uri(Asn1StringRef::from_ptr(value.cast())),
            ffi::GEN_IPADD => View::Ip(Asn1StringRef::from_ptr(value.cast())),
            ffi::GEN_RID => View::Registered(Asn1ObjectRef::from_ptr(value.cast())),
            _ => View::X400,
        }
    }
}
