//! OpenSSL's table of purposes.

use std::ffi::c_int;

use foreign_types::ForeignTypeRef;
use openssl::x509::X509Ref;
use openssl_sys as ffi;

use super::certificate::answer;
use crate::sys::text;

unsafe extern "C" {
    fn X509_check_purpose(certificate: *mut ffi::X509, purpose: c_int, as_authority: c_int) -> c_int;
    fn X509_PURPOSE_get_count() -> c_int;

}

/// A use that a certificate can be checked for.
pub struct Purpose {
    pub id: c_int,
    pub trust: c_int,
    pub flags: c_int,
    pub name: String,
    pub short_name: String,
}

impl Purpose {
    pub fn all() -> impl Iterator<Item = Self> {
        // SAFETY: this reads the size of a table.
        (0..unsafe { X509_PURPOSE_get_count() }).filter_map(|index| {
            // SAFETY: the entry is null or part of OpenSSL's table, and its names are C strings.
            unsafe {
                let entry = ffi::X509_PURPOSE_get0(index).as_ref()?;
                let (name, short_name) = (text(entry.name)?.into(), text(entry.sname)?.into());
                Some(Self { id: entry.purpose, trust: entry.trust, flags: entry.flags, name, short_name })
            }
        })
    }

    pub fn suits(&self, certificate: &X509Ref, as_authority: bool) -> bool {
        // SAFETY: this only fills the certificate's cache, under its lock.
        answer(unsafe { X509_check_purpose(certificate.as_ptr(), self.id, as_authority.into()) })
    }
}
