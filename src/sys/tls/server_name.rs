//! A server's answer to SNI.

use std::ffi::{c_int, c_void};
use std::{mem, ptr, slice};

use foreign_types::ForeignTypeRef;
use openssl::ssl::SslRef;
use openssl::x509::verify::X509VerifyParamRef;
use openssl_sys::{self as ffi, SSL};

use super::asking::{ask, asks};
use super::connection::{STATE, offered_name, take_context};
use super::overrides::SSL_set_verify_result;
use super::resident::{Answer, Question, Topic, consult};
use super::resumption::{host_verdict, keeps_name, obstacle};
use super::shared::state_of;
use super::{Context, Hook, ServerName};
use crate::sys::x509::parameters::Parameters;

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
        ffi::SSL_CTX_set_client_hello_cb(context.as_ptr(), Some(note_name), ptr::null_mut());
    }
}

/// Runs before OpenSSL looks for a session. OpenSSL itself refuses a malformed extension later.
unsafe extern "C" fn note_name(ssl: *mut SSL, _alert: *mut c_int, _data: *mut c_void) -> c_int {
    /// The length of the list, the type of its one name, and that name's length.
    const HEADER: usize = 5;
    let (mut start, mut length) = (ptr::null(), 0);
    // SAFETY: OpenSSL passes a live connection, which lends that many bytes of the hello. Extension 0 is SNI.
    unsafe {
        let is_present = ffi::SSL_client_hello_get0_ext(ssl, 0, &mut start, &mut length) == 1 && length > HEADER;
        if let Some(state) = state_of(ssl) {
            state.offered_name.replace(is_present.then(|| slice::from_raw_parts(start, length)[HEADER..].to_vec()));
        }
    }
    ffi::SSL_CLIENT_HELLO_SUCCESS
}

/// With or without a name, this is the first callback on either side after a server has chosen to resume.
unsafe extern "C" fn server_name(ssl: *mut SSL, alert: *mut c_int, _data: *mut c_void) -> c_int {
    // SAFETY: OpenSSL passes a live connection, which waits for the answer.
    unsafe {
        let first = ffi::SSL_get_SSL_CTX(ssl);
        let (answer, view) = (choose_context(ssl, &mut *alert), SslRef::from_ptr(ssl));
        // An operation of ours screens a client's session before it is offered. Another library does not, and
        // a connection that it starts again offers its last one.
        let is_screened = !view.is_server() && STATE.get(ssl).is_some_and(|state| state.hooks.get().is_some());
        let Some(session) = view.session().filter(|_| view.session_reused() && !is_screened) else { return answer };
        // A program may make the context of a name anew for each client, and its callbacks with it.
        let fault = obstacle(view, session, ffi::SSL_get_SSL_CTX(ssl) == first);
        let Some(code) = fault.or(host_verdict(view)).filter(|&code| code != ffi::X509_V_OK) else { return answer };
        SSL_set_verify_result(ssl, code.into());
        if ffi::SSL_get_verify_mode(ssl) & ffi::SSL_VERIFY_PEER == 0 { answer } else { ffi::SSL_TLSEXT_ERR_ALERT_FATAL }
    }
}

/// # Safety
/// `ssl` is live, and waits in its server name callback.
unsafe fn choose_context(ssl: *mut SSL, alert: &mut c_int) -> c_int {
    // SAFETY: the name is copied before a hook runs.
    unsafe {
        if let Some(answer) = consult(ssl, Topic::ServerName, &Question::ServerName) {
            answer.name_alert(alert);
            return match answer {
                Answer::Yes => ffi::SSL_TLSEXT_ERR_OK,
                Answer::No => ffi::SSL_TLSEXT_ERR_NOACK,
                _ => ffi::SSL_TLSEXT_ERR_ALERT_FATAL,
            };
        }
        let view = SslRef::from_ptr(ssl);
        let name = offered_name(view).filter(|_| view.is_server());
        let has_hooks = STATE.get(ssl).is_some_and(|state| state.hooks.get().is_some());
        let Some(name) = name.filter(|_| has_hooks || asks(ssl, Hook::ServerName)) else {
            return ffi::SSL_TLSEXT_ERR_NOACK;
        };
        match ask(ssl, |hooks| hooks.server_name(&name)) {
            Some(ServerName::Ignore) => ffi::SSL_TLSEXT_ERR_NOACK,
            Some(ServerName::Accept) => ffi::SSL_TLSEXT_ERR_OK,
            Some(ServerName::Switch(context)) if switch(ssl, &context) => ffi::SSL_TLSEXT_ERR_OK,
            _ => ffi::SSL_TLSEXT_ERR_ALERT_FATAL,
        }
    }
}

/// OpenSSL switches little but the certificate and the store. A context that asks for client
/// certificates must get them too, also from a client that brings the session of another name.
///
/// # Safety
/// `ssl` is live, and waits in its server name callback.
pub(super) unsafe fn switch(ssl: *mut SSL, context: &Context) -> bool {
    // SAFETY: the connection takes its own reference to the context, and copies the parameters.
    unsafe {
        if context.verify_mode() & ffi::SSL_VERIFY_PEER != 0 {
            let view = SslRef::from_ptr(ssl);
            if view.session_reused() && view.session().and_then(|session| keeps_name(view, session)) != Some(true) {
                return false;
            }
            // Without a function, the connection keeps the one that it has.
            ffi::SSL_set_verify(ssl, ffi::SSL_get_verify_mode(ssl) | context.verify_mode(), None);
            let wanted = Parameters::copy_of(X509VerifyParamRef::from_ptr(ffi::SSL_CTX_get0_param(context.as_ptr())));
            let own = X509VerifyParamRef::from_ptr_mut(ffi::SSL_get0_param(ssl));
            if wanted.and_then(|wanted| wanted.apply_to(own)).is_err() {
                return false;
            }
        }
        take_context(ssl, context).is_ok()
    }
}
