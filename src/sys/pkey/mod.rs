//! Public and private keys of any algorithm.

use std::ffi::{CStr, c_int, c_void};
use std::ops::Deref;

use foreign_types::ForeignType;
use openssl::pkey::{PKey, PKeyRef, Params, Private, Public};
use openssl_sys as ffi;

use super::{error_queue, non_null};
use crate::error::Result;

type ExportCallback = unsafe extern "C" fn(*const ffi::OSSL_PARAM, *mut c_void) -> c_int;

unsafe extern "C" {
    fn EVP_PKEY_export(key: *const ffi::EVP_PKEY, selection: c_int, visit: ExportCallback, data: *mut c_void) -> c_int;
}

/// How much of a key pair is there. Each step includes the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contents {
    Parameters,
    Public,
    Private,
}

impl Contents {
    /// The `selection` argument of OpenSSL's key functions.
    pub(in crate::sys) fn selection(self) -> c_int {
        match self {
            Self::Parameters => ffi::EVP_PKEY_KEY_PARAMETERS,
            Self::Public => ffi::EVP_PKEY_PUBLIC_KEY,
            Self::Private => ffi::EVP_PKEY_KEYPAIR,
        }
    }
}

/// A key that never changes. Clones share it.
///
/// It passes for private with the openssl crate, whose markers are fixed at compile time. Ask
/// [`is_private`](Self::is_private) before an operation that needs the private half.
#[derive(Clone)]
pub struct Key {
    key: PKey<Private>,
    contents: Contents,
}

impl Key {
    /// Looks into the key to learn its contents. A null pointer gives OpenSSL's error.
    ///
    /// # Safety
    /// `pointer` is null, or a reference that the caller owns and hands over.
    pub(in crate::sys) unsafe fn from_ptr(pointer: *mut ffi::EVP_PKEY) -> Result<Self> {
        // SAFETY: the pointer is not null, and its reference is ours.
        let key = unsafe { PKey::from_ptr(non_null(pointer)?) };
        Ok(Self { contents: contents_of(&key), key })
    }

    fn marked<T>(key: PKey<T>, contents: Contents) -> Self {
        // SAFETY: the reference moves from one owner to the next; the marker has no effect in C.
        Self { key: unsafe { PKey::from_ptr(std::mem::ManuallyDrop::new(key).as_ptr()) }, contents }
    }

    pub fn contents(&self) -> Contents {
        self.contents
    }

    pub fn is_private(&self) -> bool {
        self.contents == Contents::Private
    }
}

impl Deref for Key {
    type Target = PKeyRef<Private>;

    fn deref(&self) -> &PKeyRef<Private> {
        &self.key
    }
}

impl From<PKey<Private>> for Key {
    fn from(key: PKey<Private>) -> Self {
        Self { key, contents: Contents::Private }
    }
}

impl From<PKey<Public>> for Key {
    fn from(key: PKey<Public>) -> Self {
        Self::marked(key, Contents::Public)
    }
}

impl From<PKey<Params>> for Key {
    fn from(key: PKey<Params>) -> Self {
        Self::marked(key, Contents::Parameters)
    }
}

/// OpenSSL has no public call for this, so see which parts the key would export.
fn contents_of(key: &PKey<Private>) -> Contents {
    unsafe extern "C" fn inspect(parts: *const ffi::OSSL_PARAM, contents: *mut c_void) -> c_int {
        // SAFETY: OpenSSL passes a terminated list.
        let has = |name: &CStr| unsafe { !ffi::OSSL_PARAM_locate_const(parts, name.as_ptr()).is_null() };
        let found = if has(c"priv") || has(c"d") {
            Contents::Private
        } else if has(c"pub") || has(c"n") {
            Contents::Public
        } else {
            Contents::Parameters
        };
        // SAFETY: `contents_of` passes its own variable, and waits.
        unsafe { contents.cast::<Contents>().write(found) };
        1
    }

    let mut contents = Contents::Parameters;
    // SAFETY: the key is live, and `inspect` runs before the call returns.
    if unsafe { EVP_PKEY_export(key.as_ptr(), ffi::EVP_PKEY_KEYPAIR, inspect, (&raw mut contents).cast()) } <= 0 {
        error_queue::clear();
    }
    contents
}
