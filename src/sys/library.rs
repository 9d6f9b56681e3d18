//! What the running OpenSSL is, and what it offers.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::ptr;

use openssl_sys as ffi;

use super::ec::built_in_curves;
use super::structure::members;
use super::text;

#[allow(non_camel_case_types)]
enum EVP_KEYMGMT {}

unsafe extern "C" {
    fn EVP_KEYMGMT_do_all_provided(
        library: *mut ffi::OSSL_LIB_CTX,
        visit: unsafe extern "C" fn(*mut EVP_KEYMGMT, *mut c_void),
        names: *mut c_void,
    );
    fn EVP_KEYMGMT_get0_name(manager: *const EVP_KEYMGMT) -> *const c_char;
    fn SSL_COMP_get_compression_methods() -> *mut ffi::OPENSSL_STACK;
    fn SSL_COMP_get0_name(method: *const c_void) -> *const c_char;
    fn SSL_extension_supported(extension: c_uint) -> c_int;
}

/// Such as `3.0.19`.
pub fn running_version() -> &'static str {
    const OPENSSL_VERSION_STRING: c_int = 6;
    // SAFETY: the string is static.
    unsafe { text(ffi::OpenSSL_version(OPENSSL_VERSION_STRING)) }.unwrap_or_default()
}

/// The key types of the loaded providers, sorted.
pub fn key_types() -> Vec<String> {
    unsafe extern "C" fn collect(manager: *mut EVP_KEYMGMT, names: *mut c_void) {
        // SAFETY: OpenSSL passes a live key manager, and the vector that `key_types` gave it.
        unsafe { (*names.cast::<Vec<String>>()).extend(text(EVP_KEYMGMT_get0_name(manager)).map(String::from)) };
    }

    let mut names: Vec<String> = Vec::new();
    // SAFETY: null means the default library context; `collect` is done when the call returns.
    unsafe { EVP_KEYMGMT_do_all_provided(ptr::null_mut(), collect, (&raw mut names).cast()) };
    names.sort();
    names.dedup();
    names
}

/// The short names of the curves for EC keys, sorted.
pub fn curves() -> Vec<String> {
    let mut names: Vec<_> =
        built_in_curves().iter().filter_map(|(nid, _)| nid.short_name().ok()).map(String::from).collect();
    names.sort();
    names
}

/// The methods for TLS compression. Most builds of OpenSSL have none.
pub fn compression_methods() -> Vec<String> {
    // SAFETY: OpenSSL keeps the stack and its entries.
    unsafe {
        let methods = members::<c_void>(SSL_COMP_get_compression_methods());
        methods.filter_map(|method| text(SSL_COMP_get0_name(method))).map(String::from).collect()
    }
}

/// Whether libssl has its own code for the TLS extension of this number.
pub fn handles_tls_extension(extension: c_uint) -> bool {
    // SAFETY: it only looks the number up.
    unsafe { SSL_extension_supported(extension) == 1 }
}
