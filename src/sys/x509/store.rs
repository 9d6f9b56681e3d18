//! Trust stores.

use std::env;
use std::ffi::{CStr, CString, OsString, c_char, c_int, c_long, c_ulong};
use std::ops::Deref;
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::x509::store::{X509Store, X509StoreBuilder, X509StoreRef};
use openssl::x509::{X509CrlRef, X509Ref};
use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::platform::roots;
use crate::sys::{check, error_queue, non_null};

unsafe extern "C" {
    fn X509_STORE_up_ref(store: *mut ffi::X509_STORE) -> c_int;
    fn X509_STORE_add_crl(store: *mut ffi::X509_STORE, crl: *mut ffi::X509_CRL) -> c_int;
    fn X509_STORE_set_depth(store: *mut ffi::X509_STORE, depth: c_int) -> c_int;
    fn OPENSSL_issetugid() -> c_int;
}

/// Trusted certificates. Unlike the openssl crate's store, this one takes additions through a shared
/// reference, so all who hold it see them. Clones share it.
pub struct Store(X509Store);

impl Store {
    pub fn new() -> Result<Self> {
        let store = X509StoreBuilder::new()?.build();
        super::verify::install_rules(&store)?;
        Ok(Self(store))
    }

    /// A reference to the same store, for the openssl crate's setters.
    pub fn share(&self) -> X509Store {
        Self::from(&*self.0).0
    }

    /// Adding a certificate twice is harmless.
    pub fn add(&self, certificate: &X509Ref) -> Result<()> {
        // SAFETY: the store locks itself, and takes its own reference to the certificate.
        check(unsafe { ffi::X509_STORE_add_cert(self.as_ptr(), certificate.as_ptr()) }).map(drop)
    }

    pub fn add_crl(&self, crl: &X509CrlRef) -> Result<()> {
        // SAFETY: the store locks itself, and takes its own reference to the list.
        check(unsafe { X509_STORE_add_crl(self.as_ptr(), crl.as_ptr()) }).map(drop)
    }

    /// The file and the folder of roots that OpenSSL was built with.
    pub fn built_in_locations() -> (&'static [u8], &'static [u8]) {
        // SAFETY: both names are static.
        unsafe {
            let (file, folder) = (ffi::X509_get_default_cert_file(), ffi::X509_get_default_cert_dir());
            (CStr::from_ptr(file).to_bytes(), CStr::from_ptr(folder).to_bytes())
        }
    }

    /// The file of the system's roots, and the variable that named it, if one did.
    pub fn system_file() -> Option<(CString, Option<&'static str>)> {
        const VARIABLE: &str = "SSL_CERT_FILE";
        // SAFETY: the name is static.
        let built_in = unsafe { CStr::from_ptr(ffi::X509_get_default_cert_file()) };
        if let Some(named) = variable(VARIABLE) {
            return Some((c_path(named)?, Some(VARIABLE)));
        }
        if let Some(found) = roots::file().filter(|_| env::var_os(VARIABLE).is_none()) {
            return Some((c_path(found)?, None));
        }
        Some((built_in.into(), None))
    }

    /// Adds what OpenSSL's own reader finds in a PEM file, if anything.
    pub fn salvage(&self, path: &CStr) {
        const LOAD_FILE: c_int = 1;
        // SAFETY: the method is static, and reads the file during the call.
        let _ =
            unsafe { self.look_up(ffi::X509_LOOKUP_file(), LOAD_FILE, path.as_ptr(), ffi::X509_FILETYPE_PEM.into()) };
    }

    /// A default location need not exist. `X509_STORE_set_default_paths` in OpenSSL 3.0 adds the folder a
    /// second time, by a method that lists all of it whenever an issuer has no CRL.
    pub fn add_system_folders(&self) {
        let _ = self.add_folder(c"", ffi::X509_FILETYPE_DEFAULT);
        // That second method also takes DER, and a file in the place of the folder. OpenSSL keeps one file
        // type for each spelling of a folder's name.
        for place in variable("SSL_CERT_DIR").iter().flat_map(env::split_paths) {
            if place.is_file() {
                self.salvage(&c_path(place).unwrap_or_default());
            } else if place.is_dir() {
                let _ = self.add_folder(&c_path(place.join(".")).unwrap_or_default(), ffi::X509_FILETYPE_ASN1);
            }
        }
        for folder in roots::folders().into_iter().filter(|_| env::var_os("SSL_CERT_DIR").is_none()) {
            if let Some(path) = c_path(folder) {
                let _ = self.add_folder(&path, ffi::X509_FILETYPE_PEM);
            }
        }
        error_queue::clear();
    }

    /// Files of an `X509_FILETYPE_*`, named by subject hash as `openssl rehash` does it. OpenSSL reads
    /// one when a chain needs it.
    pub fn add_folder(&self, path: &CStr, file_type: c_int) -> Result<()> {
        const ADD_FOLDER: c_int = 2;
        // SAFETY: the method is static, and copies the path.
        unsafe { self.look_up(ffi::X509_LOOKUP_hash_dir(), ADD_FOLDER, path.as_ptr(), file_type.into())? };
        if file_type != ffi::X509_FILETYPE_DEFAULT {
            return super::folders::remember(self, path);
        }
        // SAFETY: the name is static.
        let built_in = unsafe { CStr::from_ptr(ffi::X509_get_default_cert_dir()) };
        let named = variable("SSL_CERT_DIR").and_then(c_path);
        super::folders::remember(self, named.as_deref().unwrap_or(built_in))
    }

    /// # Safety
    /// `method` is static, and its `command` takes `path`.
    unsafe fn look_up(
        &self,
        method: *mut ffi::X509_LOOKUP_METHOD,
        command: c_int,
        path: *const c_char,
        file_type: c_long,
    ) -> Result<()> {
        // SAFETY: as the caller promises; the store owns the lookup.
        unsafe {
            let lookup = non_null(ffi::X509_STORE_add_lookup(self.as_ptr(), method))?;
            check(ffi::X509_LOOKUP_ctrl(lookup, command, path, file_type, ptr::null_mut())).map(drop)
        }
    }

    pub fn set_depth(&self, depth: c_int) -> Result<()> {
        // SAFETY: this stores a number, which each verification copies.
        check(unsafe { X509_STORE_set_depth(self.as_ptr(), depth) }).map(drop)
    }

    /// Adds `X509_V_FLAG_*` bits to those that are set.
    pub fn add_flags(&self, flags: c_ulong) -> Result<()> {
        // SAFETY: as in `set_depth`.
        check(unsafe { ffi::X509_STORE_set_flags(self.as_ptr(), flags) }).map(drop)
    }

    pub fn set_purpose(&self, purpose: c_int) -> Result<()> {
        // SAFETY: as in `set_depth`; OpenSSL refuses a number that it does not know.
        check(unsafe { ffi::X509_STORE_set_purpose(self.as_ptr(), purpose) }).map(drop)
    }

    pub fn set_trust(&self, trust: c_int) -> Result<()> {
        // SAFETY: as in `set_purpose`.
        check(unsafe { ffi::X509_STORE_set_trust(self.as_ptr(), trust) }).map(drop)
    }
}

/// `None` if the path has a NUL byte.
fn c_path(path: impl Into<OsString>) -> Option<CString> {
    CString::new(path.into().into_encoded_bytes()).ok()
}

/// As in OpenSSL, a program with raised privileges heeds none.
fn variable(name: &str) -> Option<OsString> {
    // SAFETY: the call takes nothing.
    env::var_os(name).filter(|_| unsafe { OPENSSL_issetugid() } == 0)
}

impl From<&X509StoreRef> for Store {
    fn from(store: &X509StoreRef) -> Self {
        // SAFETY: the store is live, and the new reference is the one that `X509Store` frees.
        unsafe {
            X509_STORE_up_ref(store.as_ptr());
            Self(X509Store::from_ptr(store.as_ptr()))
        }
    }
}

impl Clone for Store {
    fn clone(&self) -> Self {
        Self(self.share())
    }
}

impl Deref for Store {
    type Target = X509StoreRef;

    fn deref(&self) -> &X509StoreRef {
        &self.0
    }
}
