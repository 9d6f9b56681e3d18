//! Object identifiers.

use std::ffi::{CStr, CString, c_int, c_long};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1Object, Asn1ObjectRef};
use openssl::nid::Nid;
use openssl_sys as ffi;

use crate::error::{Error, Explain, Result};
use crate::sys::structure::encode;
use crate::sys::{check, int_length, non_null};

unsafe extern "C" {
    fn d2i_ASN1_OBJECT(reuse: *mut *mut ffi::ASN1_OBJECT, der: *mut *const u8, length: c_long)
    -> *mut ffi::ASN1_OBJECT;
    fn i2d_ASN1_OBJECT(object: *const ffi::ASN1_OBJECT, der: *mut *mut u8) -> c_int;
}

/// # Safety
/// `object` is null, ours, or an entry of OpenSSL's table, which freeing leaves alone.
unsafe fn own(object: *mut ffi::ASN1_OBJECT) -> Result<Asn1Object> {
    // SAFETY: as the caller promises.
    non_null(object).map(|object| unsafe { Asn1Object::from_ptr(object) })
}

pub fn object_from_nid(nid: Nid) -> Result<Asn1Object> {
    // SAFETY: any number may be asked for, and the result is an entry of the table.
    unsafe { own(ffi::OBJ_nid2obj(nid.as_raw())) }
}

/// From dotted numbers or, unless `numeric`, a short or long name.
pub fn object_from_text(text: &CStr, numeric: bool) -> Result<Asn1Object> {
    // SAFETY: the result is new, or an entry of the table.
    unsafe { own(ffi::OBJ_txt2obj(text.as_ptr(), numeric.into())) }
}

pub fn object_from_der(der: &[u8]) -> Result<Asn1Object> {
    // SAFETY: OpenSSL reads within the length. The result is new, or an entry of the table.
    unsafe { own(d2i_ASN1_OBJECT(ptr::null_mut(), &mut der.as_ptr(), int_length(der)?.into())) }
}

pub fn copy_object(object: &Asn1ObjectRef) -> Result<Asn1Object> {
    // SAFETY: the result is new, or the same entry of the table.
    unsafe { own(ffi::OBJ_dup(object.as_ptr())) }
}

pub fn object_to_der(object: &Asn1ObjectRef) -> Result<Vec<u8>> {
    // SAFETY: the output is null, or has room for the length that a null one gave.
    encode(|out| unsafe { i2d_ASN1_OBJECT(object.as_ptr(), out) }).explain("the object has no OID")
}

/// The long name or, if there is none or `numeric` is set, dotted numbers. Empty without an OID.
pub fn object_to_text(object: &Asn1ObjectRef, numeric: bool) -> Result<Vec<u8>> {
    // SAFETY: the buffer has the size given, which includes the NUL. The result is the whole text's length.
    let write = |text: &mut [u8]| unsafe {
        let length = ffi::OBJ_obj2txt(text.as_mut_ptr().cast(), text.len() as c_int, object.as_ptr(), numeric.into());
        usize::try_from(length).map_err(|_| Error::failure("the OID is too long to print"))
    };
    let mut text = vec![0; 64];
    let size = write(&mut text)?;
    if size >= text.len() {
        text = vec![0; size + 1];
        write(&mut text)?;
    }
    text.truncate(size);
    Ok(text)
}

/// The name to fetch an algorithm or a curve by.
pub fn short_name(nid: Nid) -> Option<CString> {
    CString::new(nid.short_name().ok()?).ok()
}

/// Adds names to OpenSSL's table, for the life of the process.
pub fn register_object(oid: &CStr, short_name: &CStr, long_name: &CStr) -> Result<Nid> {
    // SAFETY: OpenSSL copies the three strings.
    check(unsafe { ffi::OBJ_create(oid.as_ptr(), short_name.as_ptr(), long_name.as_ptr()) }).map(Nid::from_raw)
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
