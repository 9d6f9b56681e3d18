//! The hashed folders of a store. OpenSSL does not list them, and its latest releases do not say that they
//! could not read a file in one.

use std::ffi::{CStr, CString, c_int, c_void};
use std::sync::{Mutex, PoisonError};

use foreign_types::ForeignTypeRef;
use openssl::x509::X509NameRef;
use openssl::x509::store::X509StoreRef;
use openssl_sys::X509_STORE;

use crate::error::Result;
use crate::sys::platform::files;
use crate::sys::tls::slot::Slot;

unsafe extern "C" {
    fn X509_STORE_get_ex_data(store: *const X509_STORE, index: c_int) -> *mut c_void;
    fn X509_STORE_set_ex_data(store: *mut X509_STORE, index: c_int, value: *mut c_void) -> c_int;
}

const CRYPTO_EX_INDEX_X509_STORE: c_int = 4;
static FOLDERS: Slot<X509_STORE, Mutex<Vec<Vec<u8>>>> =
    Slot::new(CRYPTO_EX_INDEX_X509_STORE, X509_STORE_get_ex_data, X509_STORE_set_ex_data);

/// `names` is a list as in `PATH`.
pub(super) fn remember(store: &X509StoreRef, names: &CStr) -> Result<()> {
    let names =
        names.to_bytes().split(|&byte| byte == files::LIST_SEPARATOR).filter(|name| !name.is_empty()).map(Vec::from);
    // SAFETY: the store is live, and its slot is filled only if it is empty.
    unsafe {
        let Some(known) = FOLDERS.get(store.as_ptr()) else {
            return FOLDERS.fill(store.as_ptr(), Mutex::new(names.collect()));
        };
        let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
        for name in names {
            if !known.contains(&name) {
                known.push(name);
            }
        }
    }
    Ok(())
}

/// Whether a folder has a file that is named as this issuer's CRL.
pub(super) fn have_list_file(store: &X509StoreRef, issuer: &X509NameRef) -> bool {
    // SAFETY: the store is live.
    let Some(folders) = (unsafe { FOLDERS.get(store.as_ptr()) }) else { return false };
    let Ok(hash) = super::name::hash(issuer) else { return false };
    let file = format!("/{hash:08x}.r0");
    let folders = folders.lock().unwrap_or_else(PoisonError::into_inner);
    let mut paths = folders.iter().flat_map(|folder| CString::new([folder, file.as_bytes()].concat()));
    paths.any(|path| files::path(&path).exists())
}
