//! A server's answer to SNI.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem;

use foreign_types::ForeignTypeRef;
use openssl::ssl::{NameType, SslRef};
use openssl_sys::{self as ffi, SSL};

use super::callbacks::{ask, asks};
use super::connection::STATE;
use super::overrides::SSL_set_verify_result;
use super::resumption::host_verdict;
use super::{Context, Hook, ServerName};

unsafe extern "C" {
    fn SSL_SESSION_get0_hostname(session: *const ffi::SSL_SESSION) -> *const c_char;
    fn X509_VERIFY_PARAM_set1(to: *mut ffi::X509_VERIFY_PARAM, from: *const ffi::X509_VERIFY_PARAM) -> c_int;
}

/// Every context has the callback, since a single connection can have a map of names.
pub(super) fn install(context: &Context) {
    type Callback = unsafe extern "C" fn(*mut SSL, *mut c_int, *mut c_void) -> c_int;
    // SAFETY: OpenSSL casts the function back to its own type before it calls it.
    unsafe {
        let callback = mem::transmute::<Callback, unsafe extern "C" fn()>(server_name);
        ffi::SSL_CTX_callback_ctrl__fixed_rust(
            context.as_ptr(),
            ffi::SSL_CTRL_SET_TLSEXT_SERVERNAME_CB,
            Some(callback),
        );
    }
}

unsafe extern "C" fn server_name(ssl: *mut SSL, _alert: *mut c_int, _data: *mut c_void) -> c_int {
    // SAFETY: OpenSSL passes a live connection. The name is copied before a hook runs.
    unsafe {
        let view = SslRef::from_ptr(ssl);
        // With or without a name, this is the first callback after a server has chosen to resume.
        if view.is_server()
            && view.session_reused()
            && let Some(mismatch) = host_verdict(view).filter(|&verdict| verdict != ffi::X509_V_OK)
        {
            SSL_set_verify_result(ssl, mismatch.into());
            if ffi::SSL_get_verify_mode(ssl) & ffi::SSL_VERIFY_PEER != 0 {
                return ffi::SSL_TLSEXT_ERR_ALERT_FATAL;
            }
        }
        let name = view.servername_raw(NameType::HOST_NAME).filter(|_| view.is_server()).map(<[u8]>::to_vec);
        let has_hooks = STATE.get(ssl).is_some_and(|state| state.hooks.get().is_some());
        let Some(name) = name.filter(|_| has_hooks || asks(ssl, Hook::ServerName)) else {
            return ffi::SSL_TLSEXT_ERR_NOACK;
        };
        match ask(ssl, |hooks| hooks.server_name(&name)) {
            Some(ServerName::Ignore) => ffi::SSL_TLSEXT_ERR_NOACK,
            Some(ServerName::Accept) => ffi::SSL_TLSEXT_ERR_OK,
            Some(ServerName::Switch(context)) if switch(ssl, &context, &name) => ffi::SSL_TLSEXT_ERR_OK,
            _ => ffi::SSL_TLSEXT_ERR_ALERT_FATAL,
        }
    }
}

/// OpenSSL switches little but the certificate and the store. A context that asks for client
/// certificates must get them too, also from a client that brings the session of another name.
///
/// # Safety
/// `ssl` is live, and waits in its server name callback.
unsafe fn switch(ssl: *mut SSL, context: &Context, name: &[u8]) -> bool {
    // SAFETY: a resumed connection has a session, whose name is null or a C string. The connection
    // takes its own reference to the context, and copies the parameters.
    unsafe {
        if context.verify_mode() & ffi::SSL_VERIFY_PEER != 0 {
            if SslRef::from_ptr(ssl).session_reused() {
                let earlier = SSL_SESSION_get0_hostname(ffi::SSL_get_session(ssl));
                if earlier.is_null() || !CStr::from_ptr(earlier).to_bytes().eq_ignore_ascii_case(name) {
                    return false;
                }
            }
            // Without a function, the connection keeps the one that it has.
            ffi::SSL_set_verify(ssl, ffi::SSL_get_verify_mode(ssl) | context.verify_mode(), None);
            if X509_VERIFY_PARAM_set1(ffi::SSL_get0_param(ssl), ffi::SSL_CTX_get0_param(context.as_ptr())) != 1 {
                return false;
            }
        }
        !ffi::SSL_set_SSL_CTX(ssl, context.as_ptr()).is_null()
    }
}
