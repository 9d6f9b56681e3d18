//! `ASN1_STRING`: a tag and bytes. OpenSSL keeps strings, integers and times in it alike.

use std::ffi::{c_int, c_long, c_ulong, c_void};
use std::{ptr, slice};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{
    Asn1BitString, Asn1BitStringRef, Asn1EnumeratedRef, Asn1GeneralizedTimeRef, Asn1IntegerRef, Asn1OctetStringRef,
    Asn1StringRef, Asn1TimeRef,
};
use openssl_sys as ffi;

use crate::error::{Explain, Result};
use crate::sys::bio::Bio;
use crate::sys::memory;
use crate::sys::{check, error_queue, int_length, non_null, owned};

unsafe extern "C" {
    fn d2i_ASN1_BIT_STRING(reuse: *mut c_void, der: *mut *const u8, length: c_long) -> *mut ffi::ASN1_BIT_STRING;
    fn ASN1_STRING_dup(string: *const ffi::ASN1_STRING) -> *mut ffi::ASN1_STRING;
    fn ASN1_STRING_print_ex(out: *mut ffi::BIO, string: *const ffi::ASN1_STRING, flags: c_ulong) -> c_int;
}

/// The openssl crate's views of an `ASN1_STRING`.
///
/// # Safety
/// The C type is `ASN1_STRING` under another name, and its functions check the tag that they need.
pub unsafe trait StringLike: ForeignTypeRef {}

macro_rules! string_like {
    ($($view:ty),+) => {$(
        // SAFETY: openssl/types.h declares each of these as `struct asn1_string_st`.
        unsafe impl StringLike for $view {}
    )+};
}

string_like!(
    Asn1BitStringRef,
    Asn1EnumeratedRef,
    Asn1GeneralizedTimeRef,
    Asn1IntegerRef,
    Asn1OctetStringRef,
    Asn1StringRef,
    Asn1TimeRef
);

owned! {
    /// The tag may be any. Those of BOOLEAN, NULL and OBJECT mean other C types to functions that
    /// take a tag and a `void *`, so give such functions an [`Any`](super::Any).
    pub struct Primitive(ffi::ASN1_STRING), freed by ffi::ASN1_STRING_free
}

impl Primitive {
    pub fn new(tag: c_int, bytes: &[u8]) -> Result<Self> {
        let length = int_length(bytes)?;
        // SAFETY: the new string is ours, and OpenSSL copies `length` bytes into it.
        unsafe {
            let string = Self::from_ptr(ffi::ASN1_STRING_type_new(tag))?;
            check(ffi::ASN1_STRING_set(string.as_ptr(), bytes.as_ptr().cast(), length))?;
            Ok(string)
        }
    }

    pub fn copy(source: &impl StringLike) -> Result<Self> {
        // SAFETY: the source is a live `ASN1_STRING`, and the copy is ours.
        unsafe { Self::from_ptr(ASN1_STRING_dup(source.as_ptr().cast())) }
    }

    pub fn view<T: StringLike>(&self) -> &T {
        // SAFETY: `T` stands for the same C type, and the result borrows from its owner.
        unsafe { T::from_ptr(self.as_ptr().cast()) }
    }

    pub fn duplicate(&self) -> Result<Self> {
        Self::copy(self.view::<Asn1StringRef>())
    }

    /// Includes `V_ASN1_NEG` for a negative number.
    pub fn tag(&self) -> c_int {
        // SAFETY: the string is live.
        unsafe { ffi::ASN1_STRING_type(self.as_ptr()) }
    }

    /// The tag without the sign of a number.
    pub fn universal_tag(&self) -> c_int {
        const V_ASN1_NEG: c_int = 0x100;
        match self.tag() ^ V_ASN1_NEG {
            number @ (ffi::V_ASN1_INTEGER | ffi::V_ASN1_ENUMERATED) => number,
            _ => self.tag(),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        let string = self.view::<Asn1StringRef>();
        // An empty string may have a null pointer.
        if string.is_empty() { &[] } else { string.as_slice() }
    }

    /// The characters, NULs included.
    pub fn to_utf8(&self) -> Result<Vec<u8>> {
        to_utf8(self.view()).context("cannot convert to UTF-8")
    }

    /// `flags` are `ASN1_STRFLGS_*`.
    pub fn print(&self, flags: u32) -> Result<Vec<u8>> {
        /// `ASN1_STRFLGS_DUMP_DER`, which takes the string for whichever C type its tag names.
        const DUMP_DER: u32 = 0x200;
        let is_string = !matches!(self.tag(), ffi::V_ASN1_BOOLEAN | ffi::V_ASN1_NULL | ffi::V_ASN1_OBJECT);
        let flags = if is_string { flags } else { flags & !DUMP_DER };
        // SAFETY: the BIO and the string are live.
        Bio::capture(|out| unsafe { ASN1_STRING_print_ex(out, self.as_ptr(), flags.into()) } >= 0)
            .explain("the bytes are not valid for the string's type")
    }
}

/// The characters, NULs included.
pub fn to_utf8(string: &Asn1StringRef) -> Result<Vec<u8>> {
    let mut text = ptr::null_mut();
    // SAFETY: on success the result is the length of a new buffer that we free; an empty one may be null.
    unsafe {
        let length = ffi::ASN1_STRING_to_UTF8(&mut text, string.as_ptr());
        let length = usize::try_from(length).map_err(|_| error_queue::take())?;
        let bytes = if length == 0 { Ok(Vec::new()) } else { memory::copy(slice::from_raw_parts(text, length)) };
        ffi::OPENSSL_free(text.cast());
        bytes
    }
}

/// A bit string that keeps its trailing zero bits. Only decoding marks one so in every version.
pub fn whole_bytes(bytes: &[u8]) -> Result<Asn1BitString> {
    let length = int_length(bytes)? as u32 + 1;
    let mut der = [&[ffi::V_ASN1_BIT_STRING as u8, 0x84][..], &length.to_be_bytes(), &[0]].concat();
    memory::append(&mut der, bytes)?;
    // SAFETY: OpenSSL reads within the length, and the new string is ours.
    unsafe {
        let bits = d2i_ASN1_BIT_STRING(ptr::null_mut(), &mut der.as_ptr(), int_length(&der)?.into());
        Ok(Asn1BitString::from_ptr(non_null(bits)?))
    }
}
