//! OpenSSL's callbacks, each of which puts its question to the [`Hooks`](super::Hooks) of the running operation.
//!
//! OpenSSL calls these with a live connection and with pointers that are valid for the lengths
//! beside them; that is the contract of every function here.

use std::ffi::{CStr, c_char, c_int, c_uchar, c_uint, c_void};
use std::{mem, ptr, slice};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::ssl::{SslRef, SslSessionRef};
use openssl_sys::{self as ffi, SSL};

use super::asking::{ask, asks, extras};
use super::connection::STATE;
use super::context::{EXTRAS, Judges};
use super::resident::{Answer, Question, Topic, consult};
use super::{Alpn, Context, Hook, resumption, session};
use crate::error::{Error, Result};

type DhCallback = unsafe extern "C" fn(*mut SSL, c_int, c_int) -> *mut ffi::DH;

unsafe extern "C" {
    fn SSL_CTX_set_default_passwd_cb(context: *mut ffi::SSL_CTX, callback: ffi::pem_password_cb);
    fn SSL_CTX_set_tmp_dh_callback(context: *mut ffi::SSL_CTX, callback: Option<DhCallback>);
}

/// The callbacks of this file that every context has from the start.
pub(super) fn install(context: &Context) {
    // SAFETY: these store static functions. `SSL_CTX_callback_ctrl` takes each under one type, and
    // casts it back.
    unsafe {
        let status =
            mem::transmute::<unsafe extern "C" fn(*mut SSL, *mut c_void) -> c_int, unsafe extern "C" fn()>(status);
        ffi::SSL_CTX_callback_ctrl__fixed_rust(context.as_ptr(), ffi::SSL_CTRL_SET_TLSEXT_STATUS_REQ_CB, Some(status));
        SSL_CTX_set_default_passwd_cb(context.as_ptr(), Some(no_passphrase));
    }
    install_alpn(context);
}

pub(super) fn install_alpn(context: &Context) {
    // SAFETY: this stores a static function.
    unsafe { ffi::SSL_CTX_set_alpn_select_cb__fixed_rust(context.as_ptr(), Some(select_alpn), ptr::null_mut()) };
}

impl Context {
    /// Turns a question on or off. Connections copy the PSK and DH callbacks when they are made.
    pub fn ask(&self, hook: Hook, on: bool) -> Result<()> {
        let (hooks, bit) = (&self.extras().hooks, 1 << hook as u16);
        hooks.set(if on { hooks.get() | bit } else { hooks.get() & !bit });
        const JUDGES: [Hook; 3] = [Hook::Verify, Hook::VerifyChain, Hook::JudgeStaple];
        if JUDGES.contains(&hook) {
            let mut judges = Judges::default();
            if JUDGES.iter().any(|&judge| self.extras().asks(judge)) {
                openssl::rand::rand_bytes(&mut judges)?;
            }
            self.extras().judges.set(judges);
        }
        let context = self.as_ptr();
        // SAFETY: these store a static function, or none.
        unsafe {
            match hook {
                Hook::ClientPsk => ffi::SSL_CTX_set_psk_client_callback(context, on.then_some(client_psk)),
                Hook::ServerPsk => ffi::SSL_CTX_set_psk_server_callback(context, on.then_some(server_psk)),
                Hook::KeyLog => ffi::SSL_CTX_set_keylog_callback(context, on.then_some(log_key)),
                Hook::NewSession => ffi::SSL_CTX_sess_set_new_cb(context, on.then_some(new_session)),
                Hook::FindSession => ffi::SSL_CTX_sess_set_get_cb(context, on.then_some(find_session)),
                Hook::RemoveSession => ffi::SSL_CTX_sess_set_remove_cb(context, on.then_some(remove_session)),
                Hook::Dh => SSL_CTX_set_tmp_dh_callback(context, on.then_some(dh_parameters)),
                // Their callbacks are always there, and look at the bit.
                Hook::Verify | Hook::VerifyChain | Hook::ServerName | Hook::Alpn | Hook::Staple | Hook::JudgeStaple => {
                }
            }
        }
        Ok(())
    }
}

/// Without this, OpenSSL would prompt on the terminal.
unsafe extern "C" fn no_passphrase(_buffer: *mut c_char, _size: c_int, _writing: c_int, _data: *mut c_void) -> c_int {
    -1
}

unsafe extern "C" fn select_alpn(
    ssl: *mut SSL,
    chosen: *mut *const c_uchar,
    chosen_length: *mut c_uchar,
    offer: *const c_uchar,
    offer_length: c_uint,
    _data: *mut c_void,
) -> c_int {
    // SAFETY: the answer points into the client's offer, which OpenSSL keeps until it has copied it.
    unsafe {
        let mut rest = slice::from_raw_parts(offer, offer_length as usize);
        let mut offered = Vec::new();
        while let Some((name, after)) =
            rest.split_first().and_then(|(&length, rest)| rest.split_at_checked(length.into()))
        {
            offered.push(name);
            rest = after;
        }
        let resident = consult(ssl, Topic::Alpn, &Question::Alpn(&offered)).map(|answer| match answer {
            Answer::Bytes(name) => Alpn::best(&[name], &offered),
            Answer::No => Alpn::Ignore,
            Answer::Yes | Answer::Refuse(_) => Alpn::Refuse,
        });
        let answer = match extras(ssl) {
            _ if resident.is_some() => resident,
            Some(extras) if extras.asks(Hook::Alpn) => ask(ssl, |hooks| hooks.select_alpn(&offered)),
            Some(extras) if !extras.alpn.borrow().is_empty() => Some(Alpn::best(&extras.alpn.borrow(), &offered)),
            _ => Some(Alpn::Ignore),
        };
        match answer {
            Some(Alpn::Choose(index)) if index < offered.len() => {
                let name = offered[index];
                (*chosen, *chosen_length) = (name.as_ptr(), name.len() as c_uchar);
                ffi::SSL_TLSEXT_ERR_OK
            }
            Some(Alpn::Ignore) => ffi::SSL_TLSEXT_ERR_NOACK,
            _ => ffi::SSL_TLSEXT_ERR_ALERT_FATAL,
        }
    }
}

/// A server is asked for its OCSP response, and a client what it makes of one.
unsafe extern "C" fn status(ssl: *mut SSL, _data: *mut c_void) -> c_int {
    // SAFETY: the response is copied before a hook runs, and no other reference is used while it is set.
    unsafe {
        let view = SslRef::from_ptr(ssl);
        if !view.is_server() {
            // A resumed session has no certificate, and so no response.
            if view.session_reused() || !asks(ssl, Hook::JudgeStaple) {
                return 1;
            }
            let response = view.ocsp_status().map(<[u8]>::to_vec);
            return ask(ssl, |hooks| hooks.judge_staple(response.as_deref())).map_or(-1, c_int::from);
        }
        if STATE.get(ssl).is_some_and(|state| state.has_own_staple.get()) {
            return ffi::SSL_TLSEXT_ERR_OK;
        }
        let response = match extras(ssl) {
            Some(extras) if extras.asks(Hook::Staple) => ask(ssl, |hooks| hooks.staple()),
            extras => extras.map(|extras| extras.staple.borrow().clone()),
        };
        match response {
            Some(None) => ffi::SSL_TLSEXT_ERR_NOACK,
            Some(Some(der)) if SslRef::from_ptr_mut(ssl).set_ocsp_status(&der).is_ok() => ffi::SSL_TLSEXT_ERR_OK,
            _ => ffi::SSL_TLSEXT_ERR_ALERT_FATAL,
        }
    }
}

extern "C" fn client_psk(
    ssl: *mut SSL,
    hint: *const c_char,
    identity: *mut c_char,
    longest_identity: c_uint,
    key: *mut c_uchar,
    longest_key: c_uint,
) -> c_uint {
    // SAFETY: the hint is null or a C string. The identity and its NUL are kept within the given length.
    unsafe {
        let hint = (!hint.is_null()).then(|| CStr::from_ptr(hint).to_bytes());
        let longest_name = (longest_identity as usize).saturating_sub(1);
        let answer = ask(ssl, |hooks| {
            let Some((name, psk)) = hooks.client_psk(hint, longest_name, longest_key as usize)? else { return Ok(0) };
            let length = deliver("PSK identity", &name, identity.cast(), longest_name)?;
            *identity.add(length as usize) = 0;
            deliver("pre-shared key", &psk, key, longest_key as usize)
        });
        answer.unwrap_or(0)
    }
}

extern "C" fn server_psk(ssl: *mut SSL, identity: *const c_char, key: *mut c_uchar, longest: c_uint) -> c_uint {
    // SAFETY: the identity is null or a C string.
    unsafe {
        let identity = if identity.is_null() { &[] } else { CStr::from_ptr(identity).to_bytes() };
        let answer = ask(ssl, |hooks| match hooks.server_psk(identity, longest as usize)? {
            Some(psk) => deliver("pre-shared key", &psk, key, longest as usize),
            None => Ok(0),
        });
        answer.unwrap_or(0)
    }
}

unsafe fn deliver(what: &str, bytes: &[u8], place: *mut u8, room: usize) -> Result<c_uint> {
    if bytes.len() > room {
        return Err(Error::misuse(format!("{what} is longer than {room} bytes")));
    }
    // SAFETY: the bytes fit.
    unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), place, bytes.len()) };
    Ok(bytes.len() as c_uint)
}

unsafe extern "C" fn log_key(ssl: *const SSL, line: *const c_char) {
    // SAFETY: the line is a C string.
    unsafe { ask(ssl, |hooks| hooks.log_key(CStr::from_ptr(line).to_bytes())) };
}

/// Gives 0, which leaves OpenSSL's reference with OpenSSL.
unsafe extern "C" fn new_session(ssl: *mut SSL, session: *mut ffi::SSL_SESSION) -> c_int {
    // SAFETY: the session is live during the call.
    unsafe { ask(ssl, |hooks| hooks.new_session(session::copy(SslSessionRef::from_ptr(session))?)) };
    0
}

unsafe extern "C" fn find_session(
    ssl: *mut SSL,
    id: *const c_uchar,
    length: c_int,
    add_reference: *mut c_int,
) -> *mut ffi::SSL_SESSION {
    // SAFETY: OpenSSL takes over the one reference to the copy.
    unsafe {
        *add_reference = 0;
        let id = slice::from_raw_parts(id, length as usize);
        let found = ask(ssl, |hooks| hooks.find_session(id)?.map(|session| session::copy(&session)).transpose());
        let found = found.flatten().filter(|session| resumption::is_worth_trying(SslRef::from_ptr(ssl), session));
        found.map_or(ptr::null_mut(), |session| mem::ManuallyDrop::new(session).as_ptr())
    }
}

unsafe extern "C" fn remove_session(context: *mut ffi::SSL_CTX, session: *mut ffi::SSL_SESSION) {
    // SAFETY: both are live: a context that is being freed empties its cache before its `ex_data`.
    let (extras, session) = unsafe { (EXTRAS.get(context), SslSessionRef::from_ptr(session)) };
    if let Some(extras) = extras {
        extras.removed_sessions.borrow_mut().push(session.id().to_vec());
    }
}

unsafe extern "C" fn dh_parameters(ssl: *mut SSL, export: c_int, bits: c_int) -> *mut ffi::DH {
    // SAFETY: the state keeps the parameters until OpenSSL has taken its own reference.
    unsafe {
        let found = ask(ssl, |hooks| Ok(hooks.dh_parameters(export != 0, bits)?.map(|key| key.dh()).transpose()?));
        let (Some(parameters), Some(state)) = (found.flatten(), STATE.get(ssl)) else { return ptr::null_mut() };
        let pointer = parameters.as_ptr();
        state.dh_in_use.set(Some(parameters));
        pointer
    }
}
