//! A resumed handshake has no certificate, so the expected host is checked against the session's.

use std::ffi::{c_char, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::ssl::SslRef;
use openssl_sys::{self as ffi, X509_VERIFY_PARAM};

use super::Connection;
use crate::error::Result;
use crate::sys::{check, error_queue};

unsafe extern "C" {
    fn X509_VERIFY_PARAM_get0_host(parameters: *mut X509_VERIFY_PARAM, index: c_int) -> *const c_char;
    fn X509_VERIFY_PARAM_get1_ip_asc(parameters: *mut X509_VERIFY_PARAM) -> *mut c_char;
}

impl Connection {
    /// Takes back the offer of a session, so that the handshake is a full one.
    pub fn forget_session(&self) -> Result<()> {
        self.require_unstarted("a session")?;
        // SAFETY: no handshake relies on the session, and null stands for none.
        check(unsafe { ffi::SSL_set_session(self.as_ptr(), ptr::null_mut()) })?;
        self.set_verify_code(ffi::X509_V_OK)
    }

    /// If a host is expected, only a session with a verified certificate for it stays on offer.
    pub(super) fn screen_session(&self) -> Result<()> {
        match host_verdict(self.view()) {
            Some(verdict) if verdict != ffi::X509_V_OK || self.verify_code() != ffi::X509_V_OK => self.forget_session(),
            _ => Ok(()),
        }
    }
}

/// An `X509_V_*` for the certificate in the session. `None` without one, or if no host is expected.
pub(super) fn host_verdict(connection: &SslRef) -> Option<c_int> {
    let peer = connection.peer_certificate()?;
    let flags = ffi::X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS as _;
    // SAFETY: the parameters are the connection's own. They lend the name, and the address is a copy
    // that is ours to free. Both are C strings, which a length of 0 stands for.
    let (status, mismatch) = unsafe {
        let parameters = ffi::SSL_get0_param(connection.as_ptr());
        let name = X509_VERIFY_PARAM_get0_host(parameters, 0);
        if name.is_null() {
            let address = X509_VERIFY_PARAM_get1_ip_asc(parameters);
            if address.is_null() {
                error_queue::clear();
                return None;
            }
            let status = ffi::X509_check_ip_asc(peer.as_ptr(), address, 0);
            ffi::OPENSSL_free(address.cast());
            (status, ffi::X509_V_ERR_IP_ADDRESS_MISMATCH)
        } else {
            (ffi::X509_check_host(peer.as_ptr(), name, 0, flags, ptr::null_mut()), ffi::X509_V_ERR_HOSTNAME_MISMATCH)
        }
    };
    Some(if status == 1 { ffi::X509_V_OK } else { mismatch })
}
