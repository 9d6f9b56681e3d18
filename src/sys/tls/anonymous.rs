//! An anonymous suite has no certificate, so OpenSSL finds nothing to refuse. A client that verifies
//! neither offers nor accepts one, whatever its cipher list says.

use std::ffi::{c_int, c_void};
use std::sync::OnceLock;

use openssl_sys::{self as ffi, SSL, SSL_CTX};

use super::Context;

type Policy = unsafe extern "C" fn(*const SSL, *const SSL_CTX, c_int, c_int, c_int, *mut c_void, *mut c_void) -> c_int;

unsafe extern "C" {
    fn SSL_CIPHER_get_auth_nid(suite: *const ffi::SSL_CIPHER) -> c_int;
    fn SSL_CTX_get_security_callback(context: *const SSL_CTX) -> Option<Policy>;
    fn SSL_CTX_set_security_callback(context: *mut SSL_CTX, policy: Policy);
}

/// OpenSSL's own, which applies the security level.
static USUAL: OnceLock<Option<Policy>> = OnceLock::new();

pub(super) fn install(context: &Context) {
    // SAFETY: the context is live, and both functions are static.
    unsafe {
        USUAL.get_or_init(|| SSL_CTX_get_security_callback(context.as_ptr()));
        SSL_CTX_set_security_callback(context.as_ptr(), permits);
    }
}

unsafe extern "C" fn permits(
    ssl: *const SSL,
    context: *const SSL_CTX,
    question: c_int,
    bits: c_int,
    nid: c_int,
    subject: *mut c_void,
    data: *mut c_void,
) -> c_int {
    const SUBJECT_TYPE: c_int = !0xffff;
    const SUITE: c_int = 1 << 16;
    const NID_AUTH_NULL: c_int = 1053;
    // SAFETY: the connection is null or live, and the question tells the type of its subject.
    unsafe {
        let is_refused = question & SUBJECT_TYPE == SUITE
            && !ssl.is_null()
            && ffi::SSL_is_server(ssl.cast_mut()) == 0
            && ffi::SSL_get_verify_mode(ssl) != ffi::SSL_VERIFY_NONE
            && SSL_CIPHER_get_auth_nid(subject.cast()) == NID_AUTH_NULL;
        match USUAL.get() {
            Some(Some(usual)) if !is_refused => usual(ssl, context, question, bits, nid, subject, data),
            _ => 0,
        }
    }
}
