//! OpenSSL's callbacks.

use std::ffi::c_int;

use openssl_sys as ffi;

use super::Context;

pub(super) fn install(context: &Context) {
    context.set_verify_mode(ffi::SSL_VERIFY_NONE);
}

pub(super) extern "C" fn verify(passed: c_int, _check: *mut ffi::X509_STORE_CTX) -> c_int {
    passed
}
