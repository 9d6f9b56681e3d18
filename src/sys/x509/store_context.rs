//! The context in which a chain is checked: what openssl-sys lacks, for all that take part in the check.

use std::ffi::{c_char, c_int};

use openssl_sys as ffi;

unsafe extern "C" {
    pub fn X509_STORE_CTX_get0_param(context: *const ffi::X509_STORE_CTX) -> *mut ffi::X509_VERIFY_PARAM;
    pub fn X509_STORE_CTX_get0_store(context: *const ffi::X509_STORE_CTX) -> *mut ffi::X509_STORE;
    pub fn X509_STORE_CTX_get0_untrusted(context: *const ffi::X509_STORE_CTX) -> *mut ffi::stack_st_X509;
    pub fn X509_STORE_CTX_set_default(context: *mut ffi::X509_STORE_CTX, name: *const c_char) -> c_int;
    pub fn X509_STORE_CTX_set_purpose(context: *mut ffi::X509_STORE_CTX, purpose: c_int) -> c_int;
    pub fn X509_STORE_CTX_get_verify_cb(
        context: *const ffi::X509_STORE_CTX,
    ) -> unsafe extern "C" fn(c_int, *mut ffi::X509_STORE_CTX) -> c_int;
    pub fn X509_STORE_CTX_set_error_depth(context: *mut ffi::X509_STORE_CTX, depth: c_int);
    pub fn X509_STORE_CTX_set_verify_cb(
        context: *mut ffi::X509_STORE_CTX,
        callback: unsafe extern "C" fn(c_int, *mut ffi::X509_STORE_CTX) -> c_int,
    );
}
