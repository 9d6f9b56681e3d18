//! What a later connection needs in order to resume.

use std::ffi::{c_int, c_long, c_uint};
use std::slice;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::ssl::{SslContext, SslMethod, SslSession, SslSessionRef};
use openssl::x509::{X509, X509Ref};
use openssl_sys::{self as ffi, SSL_SESSION};
use zeroize::Zeroizing;

use super::Connection;
use crate::error::Result;
use crate::sys::structure::part;
use crate::sys::{check, int_length, non_null};

unsafe extern "C" {
    fn SSL_SESSION_dup(session: *const ffi::SSL_SESSION) -> *mut ffi::SSL_SESSION;
    fn SSL_SESSION_get0_id_context(session: *const SSL_SESSION, length: *mut c_uint) -> *const u8;
    fn SSL_SESSION_new() -> *mut SSL_SESSION;
    pub(super) fn SSL_SESSION_get0_peer(session: *mut SSL_SESSION) -> *mut ffi::X509;
    fn SSL_SESSION_get_compress_id(session: *const SSL_SESSION) -> c_uint;
    fn SSL_SESSION_has_ticket(session: *const SSL_SESSION) -> c_int;
    fn SSL_SESSION_is_resumable(session: *const SSL_SESSION) -> c_int;
    fn SSL_SESSION_set1_id(session: *mut SSL_SESSION, id: *const u8, length: c_uint) -> c_int;
    fn SSL_SESSION_set_time(session: *mut SSL_SESSION, time: c_long) -> c_long;
    fn SSL_SESSION_set_timeout(session: *mut SSL_SESSION, seconds: c_long) -> c_long;
    fn SSL_set_session_id_context(ssl: *mut ffi::SSL, context: *const u8, length: c_uint) -> c_int;
}

/// Clones share the session, as do connections and caches.
#[derive(Clone)]
pub struct Session(SslSession);

impl From<SslSession> for Session {
    fn from(session: SslSession) -> Self {
        Self(session)
    }
}

impl From<Session> for SslSession {
    fn from(session: Session) -> Self {
        session.0
    }
}

impl std::ops::Deref for Session {
    type Target = SslSessionRef;

    fn deref(&self) -> &SslSessionRef {
        &self.0
    }
}

impl Session {
    pub fn empty() -> Result<Self> {
        // SAFETY: the new session is ours.
        Ok(Self(unsafe { SslSession::from_ptr(non_null(SSL_SESSION_new())?) }))
    }

    pub fn from_der(der: &[u8]) -> Result<Self> {
        Ok(Self(SslSession::from_der(der)?))
    }

    /// It holds the master secret.
    pub fn to_der(&self) -> Result<Zeroizing<Vec<u8>>> {
        Ok(Zeroizing::new(self.0.to_der()?))
    }

    /// Makes a copy, since a cache that holds this session has filed it under its id.
    pub fn with_id(&self, id: &[u8]) -> Result<Self> {
        let copy = copy(self)?;
        // SAFETY: the copy is ours alone, and OpenSSL refuses an id that does not fit.
        check(unsafe { SSL_SESSION_set1_id(copy.as_ptr(), id.as_ptr(), int_length(id)? as c_uint) })?;
        Ok(Self(copy))
    }

    pub fn set_time(&self, time: c_long) {
        // SAFETY: the session is live, and OpenSSL reorders the cache that holds it.
        unsafe { SSL_SESSION_set_time(self.as_ptr(), time) };
    }

    pub fn set_timeout(&self, seconds: c_long) {
        // SAFETY: as in `set_time`.
        unsafe { SSL_SESSION_set_timeout(self.as_ptr(), seconds) };
    }

    pub fn peer(&self) -> Option<X509> {
        // SAFETY: the certificate is null or the session's.
        unsafe { part::<_, X509Ref>(self, SSL_SESSION_get0_peer(self.as_ptr())) }.map(X509Ref::to_owned)
    }

    /// What was given to [`set_session_context`](Connection::set_session_context).
    pub fn context(&self) -> Vec<u8> {
        let mut length = 0;
        // SAFETY: the pointer is to an array within the live session, of which `length` bytes are in use.
        unsafe {
            let start = SSL_SESSION_get0_id_context(self.as_ptr(), &mut length);
            slice::from_raw_parts(start, length as usize).to_vec()
        }
    }

    pub fn compression_id(&self) -> u32 {
        // SAFETY: the session is live.
        unsafe { SSL_SESSION_get_compress_id(self.as_ptr()) }
    }

    pub fn has_ticket(&self) -> bool {
        // SAFETY: the session is live.
        unsafe { SSL_SESSION_has_ticket(self.as_ptr()) != 0 }
    }

    pub fn is_resumable(&self) -> bool {
        // SAFETY: the session is live.
        unsafe { SSL_SESSION_is_resumable(self.as_ptr()) != 0 }
    }
}

impl Connection {
    pub fn session(&self) -> Option<Session> {
        self.view().session().map(|session| Session(session.to_owned()))
    }

    /// Offers `session` to the server, if it still holds when the handshake begins.
    pub fn resume(&self, session: &Session) -> Result<()> {
        self.require_unstarted("a session")?;
        // SAFETY: no handshake relies on the old session, and the connection takes its own reference.
        check(unsafe { ffi::SSL_set_session(self.as_ptr(), session.as_ptr()) }).map(drop)
    }

    pub fn set_session_context(&self, context: &[u8]) -> Result<()> {
        self.idle()?;
        // SAFETY: OpenSSL copies the bytes, and refuses more than fit.
        check(unsafe { SSL_set_session_id_context(self.as_ptr(), context.as_ptr(), int_length(context)? as c_uint) })
            .map(drop)
    }
}

/// A cache links its sessions through their own fields, so none may be in two.
pub(super) fn copy(session: &SslSessionRef) -> Result<SslSession> {
    let copy = duplicate(session)?;
    if copies_keep_their_owner() {
        disown(&copy)?;
    }
    Ok(copy)
}

fn duplicate(session: &SslSessionRef) -> Result<SslSession> {
    // SAFETY: the session is only read, and the copy is ours.
    unsafe { Ok(SslSession::from_ptr(non_null(SSL_SESSION_dup(session.as_ptr()))?)) }
}

/// Such a copy points to the cache of its original, and joins that cache's list, uncounted, when its time is set.
fn copies_keep_their_owner() -> bool {
    matches!(openssl::version::number(), ..0x3000_00a0 | 0x3010_0000..0x3010_0010)
}

/// Leaving a cache clears the pointer. The one way out that keeps a session resumable is to be replaced by its twin.
fn disown(copy: &SslSessionRef) -> Result<()> {
    let (cache, twin) = (SslContext::builder(SslMethod::tls())?, duplicate(copy)?);
    // SAFETY: neither session is in a cache, and this one takes references of its own.
    unsafe {
        check(ffi::SSL_CTX_add_session(cache.as_ptr(), copy.as_ptr()))?;
        check(ffi::SSL_CTX_add_session(cache.as_ptr(), twin.as_ptr())).map(drop)
    }
}
