//! The roots in Windows' certificate store. No usual file or folder is tried, since any user may make `C:\etc`.

use std::ffi::CStr;
use std::path::PathBuf;
use std::{ptr, slice};

use windows_sys::Win32::Foundation::CRYPT_E_NOT_FOUND;
use windows_sys::Win32::Security::Cryptography::{
    CERT_CONTEXT, CERT_DISALLOWED_FILETIME_PROP_ID, CERT_FIND_PROP_ONLY_ENHKEY_USAGE_FLAG, CERT_STORE_PROV_SYSTEM_A,
    CERT_STORE_READONLY_FLAG, CERT_SYSTEM_STORE_CURRENT_USER, CTL_USAGE, CertCloseStore, CertEnumCertificatesInStore,
    CertGetCertificateContextProperty, CertGetEnhancedKeyUsage, CertOpenStore,
};

use super::errno;

pub fn file() -> Option<PathBuf> {
    None
}

pub fn folders() -> Vec<PathBuf> {
    Vec::new()
}

/// The DER of the user's roots, which include the machine's. As in the bundle of a Unix, only those count that
/// are trusted for TLS servers.
pub fn stored() -> Vec<Vec<u8>> {
    let distrusted = certificates(c"Disallowed", |_| true);
    let mut roots = certificates(c"Root", |root| !is_disabled(root) && is_for_servers(root));
    roots.retain(|root| !distrusted.contains(root));
    roots
}

fn certificates(store_name: &CStr, is_wanted: impl Fn(&CERT_CONTEXT) -> bool) -> Vec<Vec<u8>> {
    let flags = CERT_SYSTEM_STORE_CURRENT_USER | CERT_STORE_READONLY_FLAG;
    let mut found = Vec::new();
    // SAFETY: this provider takes a C string. Each entry lives until the next step, which frees it.
    unsafe {
        let store = CertOpenStore(CERT_STORE_PROV_SYSTEM_A, 0, 0, flags, store_name.as_ptr().cast());
        if store.is_null() {
            return found;
        }
        let mut next = CertEnumCertificatesInStore(store, ptr::null());
        while let Some(entry) = next.as_ref() {
            if is_wanted(entry) {
                found.push(slice::from_raw_parts(entry.pbCertEncoded, entry.cbCertEncoded as usize).to_vec());
            }
            next = CertEnumCertificatesInStore(store, next);
        }
        CertCloseStore(store, 0);
    }
    found
}

/// Microsoft withdraws a root by giving it a date, and leaves it in the store.
fn is_disabled(root: &CERT_CONTEXT) -> bool {
    // SAFETY: the entry is live, and without a buffer the call only stores a size.
    unsafe { CertGetCertificateContextProperty(root, CERT_DISALLOWED_FILETIME_PROP_ID, ptr::null_mut(), &mut 0) != 0 }
}

/// By the purposes that the store keeps beside the certificate. OpenSSL sees those within it.
fn is_for_servers(root: &CERT_CONTEXT) -> bool {
    const SERVER_AUTHENTICATION: &CStr = c"1.3.6.1.5.5.7.3.1";
    let is_unlimited = || errno::get() == CRYPT_E_NOT_FOUND;
    let mut size = 0;
    // SAFETY: the buffer is aligned for a `CTL_USAGE` and has the size that Windows asks for. The list and
    // its C strings lie within it.
    unsafe {
        if CertGetEnhancedKeyUsage(root, CERT_FIND_PROP_ONLY_ENHKEY_USAGE_FLAG, ptr::null_mut(), &mut size) == 0 {
            return is_unlimited();
        }
        let mut buffer = vec![CTL_USAGE::default(); size as usize / size_of::<CTL_USAGE>() + 1];
        errno::set(0);
        if CertGetEnhancedKeyUsage(root, CERT_FIND_PROP_ONLY_ENHKEY_USAGE_FLAG, buffer.as_mut_ptr(), &mut size) == 0 {
            return is_unlimited();
        }
        match buffer[0] {
            // An empty list stands for every purpose or for none.
            CTL_USAGE { cUsageIdentifier: 0, .. } => is_unlimited(),
            list => slice::from_raw_parts(list.rgpszUsageIdentifier, list.cUsageIdentifier as usize)
                .iter()
                .any(|purpose| CStr::from_ptr(purpose.cast()) == SERVER_AUTHENTICATION),
        }
    }
}
