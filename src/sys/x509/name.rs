//! Distinguished names.

use std::ffi::{CStr, c_char, c_int, c_long, c_ulong};
use std::ops::Deref;
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1Object, Asn1ObjectRef};
use openssl::nid::Nid;
use openssl::x509::{X509Name, X509NameEntryRef, X509NameRef};
use openssl_sys as ffi;

use crate::error::{Error, Result};
use crate::sys::asn1::oid;
use crate::sys::bio::Bio;
use crate::sys::{check, int_length, non_null};

unsafe extern "C" {
    fn X509_NAME_ENTRY_set(entry: *const ffi::X509_NAME_ENTRY) -> c_int;
    fn X509_NAME_add_entry_by_OBJ(
        name: *mut ffi::X509_NAME,
        field: *const ffi::ASN1_OBJECT,
        encoding: c_int,
        bytes: *const u8,
        length: c_int,
        position: c_int,
        set: c_int,
    ) -> c_int;
    fn X509_NAME_delete_entry(name: *mut ffi::X509_NAME, position: c_int) -> *mut ffi::X509_NAME_ENTRY;
    fn X509_NAME_hash_ex(
        name: *const ffi::X509_NAME,
        library: *mut ffi::OSSL_LIB_CTX,
        properties: *const c_char,
        ok: *mut c_int,
    ) -> c_ulong;
    fn X509_NAME_oneline(name: *const ffi::X509_NAME, buffer: *mut c_char, size: c_int) -> *mut c_char;
    fn X509_NAME_print_ex(out: *mut ffi::BIO, name: *const ffi::X509_NAME, indent: c_int, flags: c_ulong) -> c_int;
}

/// A name of its own: changing it changes no certificate.
pub struct Name(X509Name);

/// How the bytes of a new entry are read.
#[derive(Clone, Copy)]
pub enum Charset {
    Latin1 = ffi::MBSTRING_ASC as isize,
    Utf8 = ffi::MBSTRING_UTF8 as isize,
}

/// Where a new entry goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    Alone = 0,
    /// In one multi-valued RDN with the entry before it.
    Joined = -1,
}

impl Deref for Name {
    type Target = X509NameRef;

    fn deref(&self) -> &X509NameRef {
        &self.0
    }
}

impl Name {
    pub fn empty() -> Result<Self> {
        Ok(Self(X509Name::builder()?.build()))
    }

    pub fn copy(name: &X509NameRef) -> Result<Self> {
        Ok(Self(name.to_owned()?))
    }

    pub fn from_der(der: &[u8]) -> Result<Self> {
        let length = c_long::from(int_length(der)?);
        // SAFETY: OpenSSL reads within the length, and the new name is ours.
        unsafe {
            Ok(Self(X509Name::from_ptr(non_null(ffi::d2i_X509_NAME(ptr::null_mut(), &mut der.as_ptr(), length))?)))
        }
    }

    pub fn into_inner(self) -> X509Name {
        self.0
    }

    /// OpenSSL picks the string type, and checks the length, that the standards give for `field`.
    pub fn push(&mut self, field: &Asn1ObjectRef, text: &[u8], charset: Charset, placement: Placement) -> Result<()> {
        if oid(field).is_empty() {
            return Err(Error::failure("the field has no OID"));
        }
        let (name, length) = (self.0.as_ptr(), int_length(text)?);
        // SAFETY: OpenSSL copies the field and `length` bytes. Position -1 is the end.
        check(unsafe {
            X509_NAME_add_entry_by_OBJ(name, field.as_ptr(), charset as _, text.as_ptr(), length, -1, placement as _)
        })
        .map(drop)
    }

    /// Does nothing if there is no such entry.
    pub fn remove(&mut self, index: c_int) {
        // SAFETY: OpenSSL checks the index. The entry is ours once it is out, and null may be freed.
        unsafe { ffi::X509_NAME_ENTRY_free(X509_NAME_delete_entry(self.0.as_ptr(), index)) };
    }

    pub fn entry(&self, index: c_int) -> Option<&X509NameEntryRef> {
        // SAFETY: OpenSSL checks the index. The entry lives until the name is changed or freed.
        unsafe {
            let entry = ffi::X509_NAME_get_entry(self.0.as_ptr(), index);
            (!entry.is_null()).then(|| X509NameEntryRef::from_ptr(entry))
        }
    }

    /// The first entry for `field` after the index `after`, with its own index.
    pub fn find(&self, field: &Asn1Object, after: c_int) -> Option<(&X509NameEntryRef, c_int)> {
        (after.max(-1).checked_add(1)?..)
            .map_while(|index| Some((self.entry(index)?, index)))
            .find(|(entry, _)| oid(entry.object()) == oid(field))
    }

    /// `flags` are `XN_FLAG_*` bits.
    pub fn print(&self, indent: u16, flags: u32) -> Result<Vec<u8>> {
        print(&self.0, indent, flags)
    }
}

fn print(name: &X509NameRef, indent: u16, flags: u32) -> Result<Vec<u8>> {
    // Without flags the result is a truth value; with them, a length.
    let least = c_int::from(flags == 0);
    // SAFETY: both objects are live, and OpenSSL refuses flags that it cannot follow.
    Bio::capture(|out| unsafe { X509_NAME_print_ex(out, name.as_ptr(), indent.into(), flags.into()) } >= least)
}

/// `CN=x,C=US`, in UTF-8. Control characters are escaped, as in `\00`.
pub fn rfc2253(name: &X509NameRef) -> Result<Vec<u8>> {
    const RFC2253_IN_UTF8: u32 = 0x111_0313;
    without_escapes(name).map_or_else(|| print(name, 0, RFC2253_IN_UTF8), Ok)
}

/// The same text for the usual name, in which nothing is escaped or converted. OpenSSL writes a byte at a time.
fn without_escapes(name: &X509NameRef) -> Option<Vec<u8>> {
    const LONGEST: usize = 4096;
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b' ' | b'.' | b'-' | b'*' | b'@' | b'\'');
    let (mut text, mut last_set) = (Vec::with_capacity(128), None);
    for entry in name.entries().collect::<Vec<_>>().into_iter().rev() {
        let (field, value) = (entry.object().nid(), entry.data());
        // SAFETY: both are live, and only read.
        let (set, tag) = unsafe { (X509_NAME_ENTRY_set(entry.as_ptr()), ffi::ASN1_STRING_type(value.as_ptr())) };
        let is_text = matches!(tag, ffi::V_ASN1_UTF8STRING | ffi::V_ASN1_PRINTABLESTRING | ffi::V_ASN1_IA5STRING);
        if field == Nid::UNDEF || !is_text || value.is_empty() || text.len() + value.len() > LONGEST {
            return None;
        }
        let value = value.as_slice();
        if !value.iter().all(is_plain) || matches!(value, [b' ', ..] | [.., b' ']) {
            return None;
        }
        text.extend(last_set.replace(set).map(|last| if last == set { b'+' } else { b',' }));
        // SAFETY: the result is null, or a name that lasts as long as OpenSSL.
        text.extend(unsafe { crate::sys::text(ffi::OBJ_nid2sn(field.as_raw())) }?.as_bytes());
        text.push(b'=');
        text.extend(value);
    }
    Some(text)
}

/// What names the files of a hashed certificate folder.
pub fn hash(name: &X509NameRef) -> Result<u32> {
    let mut ok = 0;
    // SAFETY: null selects the default library context and properties.
    let hash = unsafe { X509_NAME_hash_ex(name.as_ptr(), ptr::null_mut(), ptr::null(), &mut ok) };
    check(ok).map(|_| hash as u32)
}

/// `/C=US/CN=x`, with `\xHH` for each byte that is not printable ASCII.
pub fn oneline(name: &X509NameRef) -> Result<Vec<u8>> {
    // SAFETY: without a buffer, the result is a new C string that we free.
    unsafe {
        let line = non_null(X509_NAME_oneline(name.as_ptr(), ptr::null_mut(), 0))?;
        let bytes = CStr::from_ptr(line).to_bytes().to_vec();
        ffi::OPENSSL_free(line.cast());
        Ok(bytes)
    }
}
