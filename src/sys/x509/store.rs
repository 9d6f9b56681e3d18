//! Trust stores.

use std::env;
use std::ffi::{CStr, OsString, c_char, c_int, c_long, c_ulong};
use std::ops::Deref;
use std::ptr;
use std::sync::{Mutex, PoisonError};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::x509::store::{X509Store, X509StoreBuilder, X509StoreRef};
use openssl::x509::{X509CrlRef, X509Ref};
use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::{check, error_queue, non_null};

unsafe extern "C" {
    fn X509_STORE_up_ref(store: *mut ffi::X509_STORE) -> c_int;
    fn X509_STORE_add_crl(store: *mut ffi::X509_STORE, crl: *mut ffi::X509_CRL) -> c_int;
    fn X509_STORE_set_depth(store: *mut ffi::X509_STORE, depth: c_int) -> c_int;
    fn X509_STORE_load_file(store: *mut ffi::X509_STORE, path: *const c_char) -> c_int;
    fn X509_STORE_load_path(store: *mut ffi::X509_STORE, path: *const c_char) -> c_int;
}

/// Trusted certificates. Unlike the openssl crate's store, this one takes additions through a shared
/// reference, so all who hold it see them. Clones share it.
pub struct Store(X509Store);

/// Where a store looks for certificates and CRLs. The values are `X509_LOOKUP_ctrl`'s commands.
#[derive(Clone, Copy)]
pub enum Location {
    File = 1,
    /// Files named by subject hash, as `openssl rehash` makes them.
    Folder = 2,
}

impl Store {
    pub fn new() -> Result<Self> {
        Ok(Self(X509StoreBuilder::new()?.build()))
    }

    /// The system's roots, parsed again only when the variables that name them change. Every thread
    /// shares the result, so it must not be changed or handed to Lua.
    pub fn system() -> Result<Self> {
        static SHARED: Mutex<Option<([Option<OsString>; 2], Store)>> = Mutex::new(None);
        let locations = ["SSL_CERT_FILE", "SSL_CERT_DIR"].map(env::var_os);
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, store)) = shared.as_ref().filter(|(known, _)| *known == locations) {
            return Ok(store.clone());
        }
        let store = Self::new()?;
        store.load_system_roots()?;
        *shared = Some((locations, store.clone()));
        Ok(store)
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

    pub fn load_system_roots(&self) -> Result<()> {
        // SAFETY: the store is live.
        check(unsafe { ffi::X509_STORE_set_default_paths(self.as_ptr()) })?;
        #[cfg(feature = "vendored")]
        self.load_probed_roots();
        // A default location need not exist.
        error_queue::clear();
        Ok(())
    }

    /// An embedded OpenSSL does not know where this system keeps its roots.
    #[cfg(feature = "vendored")]
    fn load_probed_roots(&self) {
        let found = openssl_probe::probe();
        let file = found.cert_file.filter(|_| env::var_os("SSL_CERT_FILE").is_none());
        let folders = found.cert_dir.into_iter().filter(|_| env::var_os("SSL_CERT_DIR").is_none());
        let file = file.into_iter().map(|path| (Location::File, path));
        for (location, path) in file.chain(folders.map(|path| (Location::Folder, path))) {
            if let Ok(path) = std::ffi::CString::new(path.into_os_string().into_encoded_bytes()) {
                let _ = self.load(location, &path);
            }
        }
    }

    /// Certificates and CRLs in PEM. A file is read now, a folder when a chain needs it.
    pub fn load(&self, location: Location, path: &CStr) -> Result<()> {
        let load = match location {
            Location::File => X509_STORE_load_file,
            Location::Folder => X509_STORE_load_path,
        };
        // SAFETY: the store is live, and the path is read or copied during the call.
        check(unsafe { load(self.as_ptr(), path.as_ptr()) }).map(drop)
    }

    /// Like [`load`](Self::load), for files of an `X509_FILETYPE_*`.
    pub fn add_lookup(&self, location: Location, path: &CStr, file_type: c_int) -> Result<()> {
        // SAFETY: the methods are static, the store owns the lookup, and both commands take a path and a type.
        unsafe {
            let method = match location {
                Location::File => ffi::X509_LOOKUP_file(),
                Location::Folder => ffi::X509_LOOKUP_hash_dir(),
            };
            let lookup = non_null(ffi::X509_STORE_add_lookup(self.as_ptr(), method))?;
            let file_type = c_long::from(file_type);
            check(ffi::X509_LOOKUP_ctrl(lookup, location as c_int, path.as_ptr(), file_type, ptr::null_mut())).map(drop)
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
