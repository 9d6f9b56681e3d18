//! Extensions of certificates, requests and CRLs, and OpenSSL's syntax for making them.

use std::collections::HashMap;
use std::ffi::{CStr, c_int, c_long};
use std::ops::Deref;
use std::{mem, ptr};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1ObjectRef, Asn1StringRef};
use openssl::nid::Nid;
use openssl::stack::StackRef;
use openssl::x509::{X509CrlRef, X509Extension, X509ExtensionRef, X509Ref, X509ReqRef};
use openssl_sys as ffi;

use crate::error::{Error, Result};
use crate::sys::asn1::{Primitive, object_to_der, oid};
use crate::sys::bio::Bio;
use crate::sys::config::Sections;
use crate::sys::{check, error_queue, int_length, non_null, structure};

unsafe extern "C" {
    fn X509V3_EXT_get_nid(nid: c_int) -> *const std::ffi::c_void;
    fn X509V3_set_issuer_pkey(context: *mut ffi::X509V3_CTX, key: *mut ffi::EVP_PKEY) -> c_int;
    fn X509_EXTENSION_dup(extension: *const ffi::X509_EXTENSION) -> *mut ffi::X509_EXTENSION;
    fn X509_supported_extension(extension: *const ffi::X509_EXTENSION) -> c_int;
    fn d2i_X509_EXTENSION(
        reuse: *mut *mut ffi::X509_EXTENSION,
        der: *mut *const u8,
        length: c_long,
    ) -> *mut ffi::X509_EXTENSION;
}

/// An extension of its own: changing it changes no certificate.
pub struct Extension(X509Extension);

impl Deref for Extension {
    type Target = X509ExtensionRef;

    fn deref(&self) -> &X509ExtensionRef {
        &self.0
    }
}

impl Extension {
    /// # Safety
    /// `extension` is null or ours.
    unsafe fn own(extension: *mut ffi::X509_EXTENSION) -> Result<Self> {
        // SAFETY: as the caller promises.
        non_null(extension).map(|extension| Self(unsafe { X509Extension::from_ptr(extension) }))
    }

    /// `data` is taken as it is.
    pub fn new(object: &Asn1ObjectRef, critical: bool, data: &[u8]) -> Result<Self> {
        if oid(object).is_empty() {
            return Err(Error::failure("the extension has no OID"));
        }
        // The openssl crate's octet string would be empty if memory ran out.
        let data = Primitive::new(ffi::V_ASN1_OCTET_STRING, data)?;
        Ok(Self(X509Extension::new_from_der(object, critical, data.view())?))
    }

    pub fn copy(extension: &X509ExtensionRef) -> Result<Self> {
        // SAFETY: the copy is deep, and ours.
        unsafe { Self::own(X509_EXTENSION_dup(extension.as_ptr())) }
    }

    pub fn from_der(der: &[u8]) -> Result<Self> {
        // SAFETY: OpenSSL reads within the length, and the new extension is ours.
        unsafe { Self::own(d2i_X509_EXTENSION(ptr::null_mut(), &mut der.as_ptr(), int_length(der)?.into())) }
    }

    /// Unlike the openssl crate's, this fails when memory runs out.
    pub fn to_der(&self) -> Result<Vec<u8>> {
        // SAFETY: the output is null, or has room for the length that a null one gave.
        structure::encode(|out| unsafe { ffi::i2d_X509_EXTENSION(self.0.as_ptr(), out) })
    }

    pub fn into_inner(self) -> X509Extension {
        self.0
    }
}

pub fn object(extension: &X509ExtensionRef) -> &Asn1ObjectRef {
    // SAFETY: every extension has an object, and owns it.
    unsafe { Asn1ObjectRef::from_ptr(ffi::X509_EXTENSION_get_object(extension.as_ptr()) as *mut _) }
}

pub fn nid(extension: &X509ExtensionRef) -> Nid {
    object(extension).nid()
}

pub fn is_critical(extension: &X509ExtensionRef) -> bool {
    // SAFETY: the extension is live.
    unsafe { ffi::X509_EXTENSION_get_critical(extension.as_ptr()) > 0 }
}

/// An OCTET STRING that holds the DER of the extension's value.
pub fn data(extension: &X509ExtensionRef) -> &Asn1StringRef {
    // SAFETY: the string is part of the extension, and all string types share one layout.
    unsafe { Asn1StringRef::from_ptr(ffi::X509_EXTENSION_get_data(extension.as_ptr()) as *mut _) }
}

/// Whether OpenSSL knows the structure of this kind of extension.
pub fn is_known(nid: Nid) -> bool {
    // SAFETY: any number may be asked for.
    unsafe { !X509V3_EXT_get_nid(nid.as_raw()).is_null() }
}

/// Whether chain verification accepts this extension when it is critical.
pub fn is_supported(extension: &X509ExtensionRef) -> bool {
    // SAFETY: the extension is live.
    unsafe { X509_supported_extension(extension.as_ptr()) > 0 }
}

/// `flags` are `X509V3_EXT_*` bits, which say what to do with a value that OpenSSL cannot read.
pub fn print(extension: &X509ExtensionRef, indent: u16, flags: u32) -> Result<Vec<u8>> {
    // SAFETY: both objects are live, and the extension is only read.
    let text =
        Bio::capture(|out| unsafe { ffi::X509V3_EXT_print(out, extension.as_ptr(), flags.into(), indent.into()) } > 0);
    // A damaged value that is dumped leaves its errors behind.
    error_queue::clear();
    text
}

/// What values such as `hash`, `keyid` and `email:copy` refer to.
#[derive(Clone, Copy, Default)]
pub struct Context<'a> {
    pub issuer: Option<&'a X509Ref>,
    pub subject: Option<&'a X509Ref>,
    pub request: Option<&'a X509ReqRef>,
    pub crl: Option<&'a X509CrlRef>,
}

impl Sections {
    /// The extension that the line `name = value` stands for.
    pub fn extension(&self, name: &CStr, value: &CStr, context: &Context) -> Result<Extension> {
        fn raw<T: ForeignTypeRef>(object: Option<&T>) -> *mut T::CType {
            object.map_or(ptr::null_mut(), T::as_ptr)
        }
        let (issuer, subject) = (raw(context.issuer), raw(context.subject));
        // A certificate that issues itself has no key identifier yet, so OpenSSL needs the key.
        let own_key = context.subject.filter(|_| issuer == subject).and_then(|subject| subject.public_key().ok());
        // SAFETY: the structure holds only integers and pointers, so zero is valid. It borrows
        // objects that outlive this call. The new extension is ours.
        unsafe {
            let mut v3 = mem::zeroed();
            ffi::X509V3_set_ctx(&mut v3, issuer, subject, raw(context.request), raw(context.crl), 0);
            ffi::X509V3_set_nconf(&mut v3, self.as_ptr());
            if let Some(key) = &own_key {
                check(X509V3_set_issuer_pkey(&mut v3, key.as_ptr()))?;
            }
            Extension::own(ffi::X509V3_EXT_nconf(self.as_ptr(), &mut v3, name.as_ptr(), value.as_ptr()))
        }
    }
}

/// Verifiers refuse a repeated extension, so a later one takes the place of an earlier.
pub fn last_of_each_type(extensions: impl IntoIterator<Item = X509Extension>) -> Result<Vec<X509Extension>> {
    let (mut kept, mut positions) = (Vec::new(), HashMap::new());
    for extension in extensions {
        let oid = object_to_der(object(&extension))?;
        let position = *positions.entry(oid).or_insert(kept.len());
        match kept.get_mut(position) {
            Some(earlier) => *earlier = extension,
            None => kept.push(extension),
        }
    }
    Ok(kept)
}

/// # Safety
/// `stack` is null, or lives unchanged for `'a`.
pub(super) unsafe fn each_in<'a>(
    stack: *const ffi::stack_st_X509_EXTENSION,
) -> impl Iterator<Item = &'a X509ExtensionRef> {
    // SAFETY: as the caller promises.
    (!stack.is_null()).then(|| unsafe { StackRef::<X509Extension>::from_ptr(stack.cast_mut()) }).into_iter().flatten()
}
