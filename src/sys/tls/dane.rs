//! Trust by TLSA records.

use std::ffi::{CStr, c_char, c_int};
use std::mem::ManuallyDrop;

use openssl_sys::{self as ffi, SSL};

use super::{Connection, Context};
use crate::error::{Error, Result};
use crate::sys::check;

unsafe extern "C" {
    fn SSL_dane_enable(ssl: *mut SSL, domain: *const c_char) -> c_int;
    fn SSL_dane_tlsa_add(ssl: *mut SSL, usage: u8, selector: u8, matching: u8, data: *const u8, length: usize)
    -> c_int;
}

impl Connection {
    pub fn enable_dane(&self, domain: &CStr) -> Result<()> {
        self.require_unstarted("DANE")?;
        // SAFETY: OpenSSL copies the string. The context is only borrowed, and the clone adds a reference.
        let context = unsafe {
            check(SSL_dane_enable(self.as_ptr(), domain.as_ptr()))?;
            Context::clone(&ManuallyDrop::new(Context::from_ptr(ffi::SSL_get_SSL_CTX(self.as_ptr()))?))
        };
        self.state().dane_context.get_or_init(|| context);
        Ok(())
    }

    pub fn add_tlsa(&self, usage: u8, selector: u8, matching: u8, data: &[u8]) -> Result<()> {
        self.require_unstarted("a TLSA record")?;
        // SAFETY: OpenSSL copies the data, and the state keeps the context whose digests it looks up.
        check(unsafe { SSL_dane_tlsa_add(self.as_ptr(), usage, selector, matching, data.as_ptr(), data.len()) })
            .map(drop)
    }

    /// The context that a copy's DANE will point into. `SSL_dup` assumes that the present one has DANE.
    pub(super) fn dane_context_for_copy(&self) -> Result<Option<Context>> {
        // SAFETY: the connection is live.
        let present = unsafe { ffi::SSL_get_SSL_CTX(self.as_ptr()) };
        match self.state().dane_context.get() {
            Some(context) if context.as_ptr() != present => {
                Err(Error::failure("invalid state: the context has changed since DANE was enabled"))
            }
            context => Ok(context.cloned()),
        }
    }
}
