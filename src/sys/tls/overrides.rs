//! Settings of one connection.

use std::ffi::{CStr, c_int, c_long, c_uint};
use std::net::IpAddr;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::x509::X509Ref;
use openssl_sys::{self as ffi, SSL};

use super::{Connection, Context};
use crate::error::{Error, Result};
use crate::sys::check;
use crate::sys::pkey::Key;
use crate::sys::x509::verify::{address_of, without_final_dot};

unsafe extern "C" {
    fn SSL_set_purpose(ssl: *mut SSL, purpose: c_int) -> c_int;
    fn SSL_set_read_ahead(ssl: *mut SSL, on: c_int);
    fn SSL_set_trust(ssl: *mut SSL, trust: c_int) -> c_int;
    fn SSL_set_verify_depth(ssl: *mut SSL, depth: c_int);
    pub(super) fn SSL_set_verify_result(ssl: *mut SSL, result: c_long);
    pub(super) fn SSL_set_options(ssl: *mut SSL, options: u64) -> u64;
}

impl Connection {
    /// Makes a change for which OpenSSL reports success as a positive number.
    fn change(&self, change: impl FnOnce(*mut SSL) -> c_int) -> Result<()> {
        self.idle()?;
        check(change(self.as_ptr())).map(drop)
    }

    /// A handshake that waits for its transport holds pointers into the certificates.
    pub(super) fn require_no_handshake(&self) -> Result<()> {
        self.idle()?;
        match self.is_unstarted() || self.view().is_init_finished() {
            true => Ok(()),
            false => Err(Error::failure("a handshake is under way")),
        }
    }

    pub fn switch_context(&self, context: &Context) -> Result<()> {
        self.require_no_handshake()?;
        // SAFETY: the connection is live, and no handshake is under way.
        unsafe { super::connection::take_context(self.as_ptr(), context) }
    }

    pub fn use_certificate(&self, certificate: &X509Ref) -> Result<()> {
        self.require_no_handshake()?;
        // SAFETY: the connection takes its own reference.
        self.change(|ssl| unsafe { ffi::SSL_use_certificate(ssl, certificate.as_ptr()) })
    }

    /// Comes after the certificate, against which OpenSSL checks it.
    pub fn use_key(&self, key: &Key) -> Result<()> {
        self.require_no_handshake()?;
        // SAFETY: the connection takes its own reference.
        self.change(|ssl| unsafe { ffi::SSL_use_PrivateKey(ssl, key.as_ptr()) })
    }

    pub fn add_client_authority(&self, authority: &X509Ref) -> Result<()> {
        // SAFETY: OpenSSL copies the subject.
        self.change(|ssl| unsafe { ffi::SSL_add_client_CA(ssl, authority.as_ptr()) })
    }

    /// The name for SNI. It is not checked against the certificate.
    pub fn set_host_name(&self, name: &CStr) -> Result<()> {
        // SAFETY: OpenSSL copies the string.
        self.change(|ssl| unsafe { ffi::SSL_set_tlsext_host_name(ssl, name.as_ptr().cast_mut()) as c_int })
    }

    /// Makes it a fault of the chain if the certificate is not for this DNS name or IP address.
    pub fn expect_host(&self, host: &str) -> Result<()> {
        self.require_unstarted("the expected host")?;
        let name = without_final_dot(host);
        // To OpenSSL, the first means no check and the second means any subdomain.
        if name.is_empty() || name.starts_with('.') {
            return Err(Error::misuse("a host name must not be empty or start with a dot"));
        }
        let (name, address) = match address_of(host) {
            Some(IpAddr::V4(address)) => ("", address.octets().to_vec()),
            Some(IpAddr::V6(address)) => ("", address.octets().to_vec()),
            None => (name, Vec::new()),
        };
        let or_null = |bytes: &[u8]| if bytes.is_empty() { ptr::null() } else { bytes.as_ptr() };
        // SAFETY: the parameters are the connection's own. Each setter copies its bytes, and null clears.
        unsafe {
            let parameters = ffi::SSL_get0_param(self.as_ptr());
            ffi::X509_VERIFY_PARAM_set_hostflags(parameters, ffi::X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS as c_uint);
            check(ffi::X509_VERIFY_PARAM_set1_host(parameters, or_null(name.as_bytes()).cast(), name.len()))?;
            check(ffi::X509_VERIFY_PARAM_set1_ip(parameters, or_null(&address), address.len()))?;
        }
        Ok(())
    }

    pub fn set_suites(&self, list: &CStr) -> Result<()> {
        self.require_no_handshake()?;
        // SAFETY: the string is only read.
        self.change(|ssl| unsafe { ffi::SSL_set_cipher_list(ssl, list.as_ptr()) })
    }

    pub fn set_purpose(&self, purpose: c_int) -> Result<()> {
        // SAFETY: OpenSSL checks the number.
        self.change(|ssl| unsafe { SSL_set_purpose(ssl, purpose) })
    }

    pub fn set_trust(&self, trust: c_int) -> Result<()> {
        // SAFETY: OpenSSL checks the number.
        self.change(|ssl| unsafe { SSL_set_trust(ssl, trust) })
    }

    pub fn set_read_ahead(&self, on: bool) -> Result<()> {
        // SAFETY: only a number is stored.
        self.idle().map(|()| unsafe { SSL_set_read_ahead(self.as_ptr(), on.into()) })
    }

    /// A write reports each record that has gone, no input hides where `poll` cannot see it, and an
    /// idle connection holds no buffers.
    pub fn suit_polling(&self) {
        let modes = ffi::SSL_MODE_ENABLE_PARTIAL_WRITE | ffi::SSL_MODE_RELEASE_BUFFERS;
        // SAFETY: the connection is live, and both calls only store a number.
        unsafe {
            ffi::SSL_ctrl(self.as_ptr(), ffi::SSL_CTRL_MODE, modes as c_long, ptr::null_mut());
            SSL_set_read_ahead(self.as_ptr(), 0);
        }
    }

    pub fn set_verify_depth(&self, depth: c_int) -> Result<()> {
        // SAFETY: only a number is stored.
        self.idle().map(|()| unsafe { SSL_set_verify_depth(self.as_ptr(), depth) })
    }

    pub fn set_verify_code(&self, code: c_int) -> Result<()> {
        // SAFETY: only a number is stored.
        self.idle().map(|()| unsafe { SSL_set_verify_result(self.as_ptr(), code.into()) })
    }

    /// The largest datagram that DTLS sends, in place of what the transport reports.
    pub fn set_mtu(&self, bytes: u16) -> Result<()> {
        // SAFETY: only numbers are stored, and OpenSSL refuses a size that is too small.
        unsafe {
            self.change(|ssl| ffi::SSL_ctrl(ssl, ffi::SSL_CTRL_SET_MTU, bytes.into(), ptr::null_mut()) as c_int)?;
            SSL_set_options(self.as_ptr(), ffi::SSL_OP_NO_QUERY_MTU);
        }
        Ok(())
    }

    pub fn request_staple(&self) -> Result<()> {
        self.require_unstarted("the request for an OCSP response")?;
        // SAFETY: only a number is stored.
        self.change(|ssl| unsafe { ffi::SSL_set_tlsext_status_type(ssl, ffi::TLSEXT_STATUSTYPE_ocsp) as c_int })
    }
}
