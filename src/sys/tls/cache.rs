//! A context's cache of sessions.

use std::ffi::{c_int, c_long, c_uint};

use foreign_types::ForeignType;
use openssl::ssl::SslSessionRef;
use openssl_sys::{self as ffi, SSL_CTX};

use super::Context;
use super::session::copy;
use crate::error::Result;
use crate::sys::{check, int_length};

unsafe extern "C" {
    fn SSL_CTX_flush_sessions(context: *mut SSL_CTX, time: c_long);
    fn SSL_CTX_get_timeout(context: *const SSL_CTX) -> c_long;
    fn SSL_CTX_set_timeout(context: *mut SSL_CTX, seconds: c_long) -> c_long;
}

const SSL_CTRL_GET_SESS_CACHE_MODE: c_int = 45;

impl Context {
    /// `SSL_SESS_CACHE_*` bits.
    pub fn cache_mode(&self) -> c_long {
        self.control(SSL_CTRL_GET_SESS_CACHE_MODE, 0)
    }

    pub fn set_cache_mode(&self, mode: c_long) {
        self.control(ffi::SSL_CTRL_SET_SESS_CACHE_MODE, mode);
    }

    pub fn session_timeout(&self) -> c_long {
        // SAFETY: the context is live.
        unsafe { SSL_CTX_get_timeout(self.as_ptr()) }
    }

    pub fn set_session_timeout(&self, seconds: c_long) {
        // SAFETY: this stores a number.
        unsafe { SSL_CTX_set_timeout(self.as_ptr(), seconds) };
    }

    pub fn set_ticket_count(&self, count: usize) -> Result<()> {
        // SAFETY: this stores a number.
        check(unsafe { ffi::SSL_CTX_set_num_tickets(self.as_ptr(), count) }).map(drop)
    }

    /// Sessions resume only under the label that they were made under.
    pub fn set_session_id_context(&self, label: &[u8]) -> Result<()> {
        // SAFETY: the label is copied, or refused if it is too long.
        check(unsafe {
            ffi::SSL_CTX_set_session_id_context(self.as_ptr(), label.as_ptr(), int_length(label)? as c_uint)
        })?;
        self.extras().fallback_label.set(None);
        Ok(())
    }

    pub fn add_session(&self, session: &SslSessionRef) -> Result<bool> {
        // SAFETY: the cache takes its own reference to a session that no other cache has.
        Ok(unsafe { ffi::SSL_CTX_add_session(self.as_ptr(), copy(session)?.as_ptr()) } > 0)
    }

    /// Whether the cache had a session with the same id.
    pub fn remove_session(&self, session: &SslSessionRef) -> Result<bool> {
        // SAFETY: the copy is only a key to look for, though OpenSSL marks it as spent.
        Ok(unsafe { ffi::SSL_CTX_remove_session(self.as_ptr(), copy(session)?.as_ptr()) } > 0)
    }

    /// Removes the sessions that have expired by `time`.
    pub fn flush_sessions(&self, time: c_long) {
        // SAFETY: the cache locks itself.
        unsafe { SSL_CTX_flush_sessions(self.as_ptr(), time) };
    }

    /// The ids that have left the cache since the last operation, if [`Hook::RemoveSession`](super::Hook) is on.
    pub fn take_removed_sessions(&self) -> Vec<Vec<u8>> {
        self.extras().removed_sessions.take()
    }
}
