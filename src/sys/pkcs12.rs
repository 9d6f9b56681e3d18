//! PKCS#12: writing a file, and checking its MAC.

use std::ffi::{CStr, c_char, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::hash::MessageDigest;
use openssl::nid::Nid;
use openssl::pkcs12::Pkcs12;
use openssl::stack::StackRef;
use openssl::x509::{X509, X509Ref};
use openssl_sys as ffi;

use super::pkey::Key;
use super::{check, error_queue, int_length, non_null};
use crate::error::Result;

unsafe extern "C" {
    fn PKCS12_verify_mac(file: *mut ffi::PKCS12, password: *const c_char, length: c_int) -> c_int;
    fn X509_alias_set1(certificate: *mut ffi::X509, name: *const u8, length: c_int) -> c_int;
}

/// `None` leaves that protection out.
pub struct Protection {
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

pub struct Identity<'a> {
    pub certificate: &'a X509Ref,
    pub key: &'a Key,
    pub key_use: KeyUse,
    pub name: Option<&'a CStr>,
    pub chain: &'a StackRef<X509>,
}

pub fn write(identity: &Identity, password: &CStr, protection: &Protection) -> Result<Vec<u8>> {
    const NONE: c_int = -1;
    /// RFC 8018 asks for 8 bytes, and NIST SP 800-132 for 16.
    const SALT_LENGTH: c_int = 16;
    identity.key.require_exportable()?;
    let scheme = |nid: Option<Nid>| nid.map_or(NONE, |nid| nid.as_raw());
    // SAFETY: the strings end in NULs, OpenSSL copies what it is lent, and the new file is ours.
    let file = unsafe {
        Pkcs12::from_ptr(non_null(ffi::PKCS12_create(
            password.as_ptr(),
            identity.name.map_or(ptr::null(), CStr::as_ptr),
            identity.key.as_ptr(),
            identity.certificate.as_ptr(),
            identity.chain.as_ptr(),
            scheme(protection.key_scheme),
            scheme(protection.certificate_scheme),
            protection.iterations,
            NONE,
            identity.key_use as c_int,
        ))?)
    };
    if let Some(digest) = protection.mac {
        let (length, iterations) = (int_length(password.to_bytes())?, protection.mac_iterations);
        // SAFETY: the password comes with its length, and a null salt asks for a random one.
        check(unsafe {
            ffi::PKCS12_set_mac(
                file.as_ptr(),
                password.as_ptr(),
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
