//! What OpenSSL's commands for files do to a context, for files that were read elsewhere.

use std::ffi::{c_int, c_void};
use std::{mem, ptr};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::stack::Stack;
use openssl::x509::{X509, X509Name, X509Ref};
use openssl_sys as ffi;

use super::Context;
use crate::error::Result;
use crate::sys::check;
use crate::sys::x509::Store;

unsafe extern "C" {
    fn SSL_CTX_set0_CA_list(context: *mut ffi::SSL_CTX, names: *mut c_void);
}

pub(super) const SSL_CTRL_SET_VERIFY_CERT_STORE: c_int = 106;
pub(super) const SSL_CTRL_SET_CHAIN_CERT_STORE: c_int = 107;

/// The stores that take the place of a context's own for one job.
#[derive(Clone, Copy)]
pub enum SideStore {
    Verify,
    Chain,
}

impl Context {
    /// A key that does not fit the certificate is dropped, which `check_key` then shows.
    pub fn set_chain(&self, leaf: &X509Ref, issuers: &Stack<X509>) -> Result<()> {
        const SET_CHAIN: c_int = 88;
        // With a chain of its own, even an empty one, a certificate would not get the common one.
        let issuers = if issuers.is_empty() { ptr::null_mut() } else { issuers.as_ptr() };
        // SAFETY: the context takes its own references; the 1 asks for that.
        unsafe {
            check(ffi::SSL_CTX_use_certificate(self.as_ptr(), leaf.as_ptr()))?;
            check(ffi::SSL_CTX_ctrl(self.as_ptr(), SET_CHAIN, 1, issuers.cast()) as c_int).map(drop)
        }
    }

    /// Replaces the authorities that are named to the peer.
    pub fn set_issuer_names(&self, names: Stack<X509Name>) {
        // SAFETY: the context takes over the stack and its names.
        unsafe { SSL_CTX_set0_CA_list(self.as_ptr(), names.as_ptr().cast()) };
        mem::forget(names);
    }

    /// Made on first use. It is remembered here, since OpenSSL before 3.0.3 cannot hand it out.
    pub fn side_store(&self, which: SideStore) -> Result<&Store> {
        let known = &self.extras().side_stores[which as usize];
        if let Some(store) = known.get() {
            return Ok(store);
        }
        let command = match which {
            SideStore::Verify => SSL_CTRL_SET_VERIFY_CERT_STORE,
            SideStore::Chain => SSL_CTRL_SET_CHAIN_CERT_STORE,
        };
        let store = Store::new()?;
        // SAFETY: with a 1, the context takes its own reference.
        check(unsafe { ffi::SSL_CTX_ctrl(self.as_ptr(), command, 1, store.as_ptr().cast()) } as c_int)?;
        Ok(known.get_or_init(|| store))
    }
}
