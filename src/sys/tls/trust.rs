//! The certificates that a context trusts. Contexts share what they have in common, since a bundle
//! of roots takes a megabyte once it is parsed.

use std::ffi::{CStr, OsStr};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::sync::{Mutex, PoisonError};

use foreign_types::ForeignTypeRef;
use openssl::sha::sha256;
use openssl::x509::X509CrlRef;
use openssl_sys as ffi;

use super::Context;
use crate::error::Result;
use crate::sys::x509::{Location, Store};

unsafe extern "C" {
    fn X509_OBJECT_get0_X509_CRL(object: *const ffi::X509_OBJECT) -> *mut ffi::X509_CRL;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    /// The empty store that OpenSSL made, which nobody has seen.
    Untouched,
    /// [`Store::system`], which must not change.
    System,
    Own,
}

impl Context {
    /// The store, to change or to hand out.
    pub fn store(&self) -> Result<Store> {
        if self.extras().trust.get() == Trust::System {
            let store = Store::new()?;
            store.load_system_roots()?;
            self.set_store(&store);
        }
        self.extras().trust.set(Trust::Own);
        Ok(self.view().cert_store().into())
    }

    /// Shares the store. For the system's, use [`trust_system_roots`](Self::trust_system_roots).
    pub fn set_store(&self, store: &Store) {
        let reference = std::mem::ManuallyDrop::new(store.clone());
        // SAFETY: the context takes over the new reference. A running check holds one to the old store.
        unsafe { ffi::SSL_CTX_set_cert_store(self.as_ptr(), reference.as_ptr()) };
        self.extras().trust.set(Trust::Own);
    }

    pub fn trust_system_roots(&self) -> Result<()> {
        if self.extras().trust.get() == Trust::Own {
            return self.store()?.load_system_roots();
        }
        self.set_store(&Store::system()?);
        self.extras().trust.set(Trust::System);
        Ok(())
    }

    /// Adds the certificates and CRLs of a PEM file.
    pub fn trust_file(&self, path: &CStr) -> Result<()> {
        const REMEMBERED_FILES: usize = 8;
        /// By the hash of the file, most recently used last.
        static PARSED: Mutex<Vec<([u8; 32], Store)>> = Mutex::new(Vec::new());

        let store = self.store()?;
        let Some(hash) = hash_of(path) else { return store.load(Location::File, path) };
        let mut parsed = PARSED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = parsed.iter().position(|(known, _)| *known == hash) {
            parsed[index..].rotate_left(1);
            return parsed.last().map_or(Ok(()), |(_, bundle)| add_all(bundle, &store));
        }
        let bundle = Store::new()?;
        bundle.load(Location::File, path)?;
        add_all(&bundle, &store)?;
        // The file may have been replaced between the two readings.
        if hash_of(path) == Some(hash) {
            if parsed.len() == REMEMBERED_FILES {
                parsed.remove(0);
            }
            parsed.push((hash, bundle));
        }
        Ok(())
    }
}

/// `None` for what cannot be read twice, or is too large to keep.
fn hash_of(path: &CStr) -> Option<[u8; 32]> {
    const LARGEST: u64 = 4 << 20;
    let path = OsStr::from_bytes(path.to_bytes());
    fs::metadata(path).ok().filter(|file| file.is_file() && file.len() <= LARGEST)?;
    fs::read(path).ok().map(|content| sha256(&content))
}

/// Nothing else may use `bundle` meanwhile.
fn add_all(bundle: &Store, store: &Store) -> Result<()> {
    #[allow(deprecated, reason = "the list is unsound only for a store that can change")]
    bundle.objects().iter().try_for_each(|object| {
        // SAFETY: the object lends its CRL, if it is one.
        let crl = unsafe { X509_OBJECT_get0_X509_CRL(object.as_ptr()).as_mut().map(|crl| X509CrlRef::from_ptr(crl)) };
        crl.map_or(Ok(()), |crl| store.add_crl(crl))?;
        object.x509().map_or(Ok(()), |certificate| store.add(certificate))
    })
}
