//! PKCS#12: writing a file, and checking its MAC.

use std::ffi::{CStr, c_char, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::hash::MessageDigest;
use openssl::nid::Nid;
use openssl::pkcs7::Pkcs7;
use openssl::pkcs12::Pkcs12;
use openssl::x509::{X509, X509Ref};
use openssl_sys::{self as ffi, OPENSSL_STACK};

use super::asn1::object_from_nid;
use super::pkey::Key;
use super::{check, error_queue, int_length, non_null, owned};
use crate::error::Result;

#[allow(non_camel_case_types)]
enum PKCS12_SAFEBAG {}

unsafe extern "C" {
    fn PKCS12_verify_mac(file: *mut ffi::PKCS12, password: *const c_char, length: c_int) -> c_int;
    fn X509_alias_set1(certificate: *mut ffi::X509, name: *const u8, length: c_int) -> c_int;
    fn PKCS12_SAFEBAG_free(bag: *mut PKCS12_SAFEBAG);
    fn PKCS12_SAFEBAG_create_cert(certificate: *mut ffi::X509) -> *mut PKCS12_SAFEBAG;
    fn PKCS12_add_key(
        bags: *mut *mut OPENSSL_STACK,
        key: *mut ffi::EVP_PKEY,
        key_use: c_int,
        iterations: c_int,
        scheme: c_int,
        password: *const c_char,
    ) -> *mut PKCS12_SAFEBAG;
    fn PKCS12_add_friendlyname_utf8(bag: *mut PKCS12_SAFEBAG, name: *const c_char, length: c_int) -> c_int;
    fn PKCS12_add_localkeyid(bag: *mut PKCS12_SAFEBAG, id: *mut u8, length: c_int) -> c_int;
    fn PKCS12_add1_attr_by_txt(
        bag: *mut PKCS12_SAFEBAG,
        name: *const c_char,
        tag: c_int,
        value: *const u8,
        length: c_int,
    ) -> c_int;
    fn PKCS12_pack_p7data(bags: *mut OPENSSL_STACK) -> *mut ffi::PKCS7;
    fn PKCS12_pack_p7encdata(
        scheme: c_int,
        password: *const c_char,
        password_length: c_int,
        salt: *mut u8,
        salt_length: c_int,
        iterations: c_int,
        bags: *mut OPENSSL_STACK,
    ) -> *mut ffi::PKCS7;
    fn PKCS12_add_safes(parts: *mut OPENSSL_STACK, kind: c_int) -> *mut ffi::PKCS12;
}

/// `None` leaves that protection out.
pub struct Protection<'a> {
    pub password: &'a CStr,
    /// A cipher for PBES2, or one of PKCS#12's own schemes.
    pub key_scheme: Option<Nid>,
    pub certificate_scheme: Option<Nid>,
    pub iterations: c_int,
    pub mac: Option<MessageDigest>,
    pub mac_iterations: c_int,
}

/// The one use that old Windows programs may make of the key.
#[derive(Clone, Copy)]
pub enum KeyUse {
    Any = 0,
    Exchange = 0x10,
    Signature = 0x80,
}

owned!(struct SafeBag(PKCS12_SAFEBAG), freed by PKCS12_SAFEBAG_free);
owned!(struct List(OPENSSL_STACK), freed by ffi::OPENSSL_sk_free);

/// A key or a certificate, with its attributes.
pub struct Bag(SafeBag);

impl Bag {
    pub fn of_certificate(certificate: &X509Ref) -> Result<Self> {
        // SAFETY: OpenSSL copies the certificate's encoding, and the new bag is ours.
        unsafe { SafeBag::from_ptr(PKCS12_SAFEBAG_create_cert(certificate.as_ptr())) }.map(Self)
    }

    pub fn of_key(key: &Key, key_use: KeyUse, protection: &Protection) -> Result<Self> {
        const NONE: c_int = -1;
        key.require_exportable()?;
        let (scheme, password) = (protection.key_scheme.map_or(NONE, |nid| nid.as_raw()), protection.password.as_ptr());
        let (key, key_use) = (key.as_ptr(), key_use as c_int);
        // SAFETY: the password ends in a NUL. Without a list to add it to, the new bag is ours.
        unsafe {
            SafeBag::from_ptr(PKCS12_add_key(ptr::null_mut(), key, key_use, protection.iterations, scheme, password))
        }
        .map(Self)
    }

    /// The friendly name in UTF-8, and the identifier that a key shares with its certificate.
    pub fn labelled(self, name: Option<&[u8]>, id: Option<&[u8]>) -> Result<Self> {
        if let Some(name) = name {
            // SAFETY: OpenSSL copies that many bytes.
            check(unsafe { PKCS12_add_friendlyname_utf8(self.0.as_ptr(), name.as_ptr().cast(), int_length(name)?) })?;
        }
        if let Some(id) = id {
            // SAFETY: OpenSSL copies that many bytes, and writes none.
            check(unsafe { PKCS12_add_localkeyid(self.0.as_ptr(), id.as_ptr().cast_mut(), int_length(id)?) })?;
        }
        Ok(self)
    }

    /// Adds the attribute without which Java passes over a certificate that has no key.
    pub fn trusted(self) -> Result<Self> {
        let (name, usage) = (c"2.16.840.1.113894.746875.1.1", object_from_nid(Nid::ANYEXTENDEDKEYUSAGE)?);
        // SAFETY: with a length of -1 the value is an object of the type that the tag names, which OpenSSL copies.
        check(unsafe {
            PKCS12_add1_attr_by_txt(self.0.as_ptr(), name.as_ptr(), ffi::V_ASN1_OBJECT, usage.as_ptr().cast(), -1)
        })?;
        Ok(self)
    }
}

impl List {
    /// It does not own the items.
    fn of<T>(items: impl IntoIterator<Item = *mut T>) -> Result<Self> {
        // SAFETY: the new list is ours.
        let list = unsafe { Self::from_ptr(ffi::OPENSSL_sk_new_null())? };
        for item in items {
            // SAFETY: the list is live, and only stores the pointer.
            check(unsafe { ffi::OPENSSL_sk_push(list.as_ptr(), item.cast()) })?;
        }
        Ok(list)
    }
}

/// Lays the file out as `PKCS12_create` does, which takes only one key.
pub fn write(certificates: &[Bag], keys: &[Bag], protection: &Protection) -> Result<Vec<u8>> {
    /// RFC 8018 asks for 8 bytes, and NIST SP 800-132 for 16.
    const SALT_LENGTH: c_int = 16;
    let (password, length) = (protection.password.as_ptr(), int_length(protection.password.to_bytes())?);
    let mut parts = Vec::new();
    for (bags, scheme) in [(certificates, protection.certificate_scheme), (keys, None)] {
        if bags.is_empty() {
            continue;
        }
        let (list, count) = (List::of(bags.iter().map(|bag| bag.0.as_ptr()))?, protection.iterations);
        // SAFETY: the list holds live bags, which are only encoded. A null salt asks for a random one, and the
        // new part is ours.
        parts.push(unsafe {
            Pkcs7::from_ptr(non_null(match scheme {
                Some(nid) => {
                    PKCS12_pack_p7encdata(nid.as_raw(), password, length, ptr::null_mut(), 0, count, list.as_ptr())
                }
                None => PKCS12_pack_p7data(list.as_ptr()),
            })?)
        });
    }
    let list = List::of(parts.iter().map(|part| part.as_ptr()))?;
    // SAFETY: the list holds live parts, which are only encoded, and the new file is ours.
    let file = unsafe { Pkcs12::from_ptr(non_null(PKCS12_add_safes(list.as_ptr(), 0))?) };
    if let Some(digest) = protection.mac {
        let iterations = protection.mac_iterations;
        // SAFETY: the password comes with its length, and a null salt asks for a random one.
        check(unsafe {
            ffi::PKCS12_set_mac(
                file.as_ptr(),
                password,
                length,
                ptr::null_mut(),
                SALT_LENGTH,
                iterations,
                digest.as_ptr(),
            )
        })?;
    }
    Ok(file.to_der()?)
}

/// A failure means that the MAC cannot be computed at all.
pub fn mac_matches(der: &[u8], password: Option<&[u8]>) -> Result<bool> {
    int_length(der)?;
    let file = Pkcs12::from_der(der)?;
    let (start, length) = super::pbe::raw_passphrase(password)?;
    // SAFETY: the password is null, or comes with its length.
    match unsafe { PKCS12_verify_mac(file.as_ptr(), start, length) } {
        1 => Ok(true),
        _ if error_queue::is_empty() => Ok(false),
        _ => Err(error_queue::take()),
    }
}

/// Has a certificate that is not shared yet remember its friendly name, for the next file it goes into.
pub fn set_name(certificate: &mut X509, name: &str) -> Result<()> {
    // SAFETY: OpenSSL copies that many bytes.
    check(unsafe { X509_alias_set1(certificate.as_ptr(), name.as_ptr(), int_length(name.as_bytes())?) }).map(drop)
}
