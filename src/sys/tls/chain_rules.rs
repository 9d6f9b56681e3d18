//! What makes a handshake judge a chain as `x509.verify` does.

use std::ffi::c_int;
use std::sync::OnceLock;

use foreign_types::ForeignTypeRef;
use openssl::ssl::{SslContext, SslMethod};
use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::x509::revocation::LISTS_AT_HAND;
use crate::sys::x509::store_context::X509_STORE_CTX_get0_param;

/// The least strength that a server's chain must have: that of the host's configuration for TLS, but
/// never so little as to allow MD5 or SHA-1.
pub fn chain_security_level() -> Result<c_int> {
    Ok(configured_level()?.max(1))
}

fn configured_level() -> Result<c_int> {
    static LEVEL: OnceLock<c_int> = OnceLock::new();
    if let Some(&level) = LEVEL.get() {
        return Ok(level);
    }
    let context = SslContext::builder(SslMethod::tls_client())?.build();
    // SAFETY: the context is live.
    Ok(*LEVEL.get_or_init(|| unsafe { ffi::SSL_CTX_get_security_level((*context).as_ptr()) }))
}

/// A connection has these rules only if it asks for them with [`LISTS_AT_HAND`], since programs for
/// LuaSec and lua-openssl expect a store's lists to count only under `crl_check`.
///
/// # Safety
/// `check` is that of a handshake of `ssl`, and is about to run.
pub(super) unsafe fn apply(check: *mut ffi::X509_STORE_CTX, ssl: *const ffi::SSL) {
    // SAFETY: each of the two owns its parameters, and these calls read or store numbers.
    unsafe {
        let parameters = X509_STORE_CTX_get0_param(check);
        if ffi::X509_VERIFY_PARAM_get_flags(ffi::SSL_get0_param(ssl.cast_mut())) & LISTS_AT_HAND == 0 {
            ffi::X509_VERIFY_PARAM_clear_flags(parameters, LISTS_AT_HAND);
        } else if ffi::SSL_get_security_level(ssl) == 0 && !configured_level().is_ok_and(|level| level > 0) {
            // Where the host's level is higher, the program has lowered this connection's on purpose.
            ffi::X509_VERIFY_PARAM_set_auth_level(parameters, ffi::X509_VERIFY_PARAM_get_auth_level(parameters).max(1));
        }
    }
}
