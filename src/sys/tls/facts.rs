//! What a connection has learnt and agreed on. Results are copies, since the next operation may
//! replace what OpenSSL holds.

use std::ffi::{CStr, c_char, c_int, c_long, c_void};
use std::time::Duration;
use std::{mem, ptr};

use foreign_types::ForeignType;
use openssl::pkey::{PKey, Public};
use openssl::ssl::NameType;
use openssl::stack::StackRef;
use openssl::x509::{X509, X509Name, X509Ref};
use openssl_sys::{self as ffi, SSL};
use zeroize::Zeroizing;

use super::Connection;
use crate::error::{Error, Result};
use crate::sys::memory;
use crate::sys::pkey::Key;
use crate::sys::structure::part;
use crate::sys::x509::name::Name;
use crate::sys::{check, text};

unsafe extern "C" {
    fn SSL_COMP_get_name(method: *const c_void) -> *const c_char;
    fn SSL_get_cipher_list(ssl: *const SSL, index: c_int) -> *const c_char;
    pub(in crate::sys) fn SSL_get_client_CA_list(ssl: *const SSL) -> *mut ffi::stack_st_X509_NAME;
    fn SSL_get_current_compression(ssl: *const SSL) -> *const c_void;
    fn SSL_get_default_timeout(ssl: *const SSL) -> c_long;
    fn SSL_get_read_ahead(ssl: *const SSL) -> c_int;
    fn SSL_get_rfd(ssl: *const SSL) -> c_int;
    fn SSL_get_shared_ciphers(ssl: *const SSL, buffer: *mut c_char, size: c_int) -> *mut c_char;
    fn SSL_get_state(ssl: *const SSL) -> c_int;
    fn SSL_get_verify_depth(ssl: *const SSL) -> c_int;
    fn SSL_get_wfd(ssl: *const SSL) -> c_int;
    fn SSL_in_before(ssl: *const SSL) -> c_int;
    fn SSL_is_dtls(ssl: *const SSL) -> c_int;
    fn SSL_rstate_string(ssl: *const SSL) -> *const c_char;
    fn SSL_rstate_string_long(ssl: *const SSL) -> *const c_char;
    fn SSL_want(ssl: *const SSL) -> c_int;
}

const DTLS_CTRL_GET_TIMEOUT: c_int = 73;
pub(super) const SSL_CTRL_GET_CHAIN_CERTS: c_int = 115;

/// Numbers that OpenSSL keeps for a connection.
#[derive(Clone, Copy)]
pub enum Figure {
    ReadDescriptor,
    WriteDescriptor,
    ReadAhead,
    State,
    VerifyDepth,
    VerifyMode,
    Version,
    Want,
}

impl Connection {
    pub fn figure(&self, figure: Figure) -> c_int {
        let get = match figure {
            Figure::ReadDescriptor => SSL_get_rfd,
            Figure::WriteDescriptor => SSL_get_wfd,
            Figure::ReadAhead => SSL_get_read_ahead,
            Figure::State => SSL_get_state,
            Figure::VerifyDepth => SSL_get_verify_depth,
            Figure::VerifyMode => ffi::SSL_get_verify_mode,
            Figure::Version => ffi::SSL_version,
            Figure::Want => SSL_want,
        };
        // SAFETY: each of these only reads the live connection.
        unsafe { get(self.as_ptr()) }
    }

    pub fn is_unstarted(&self) -> bool {
        // SAFETY: the connection is live.
        unsafe { SSL_in_before(self.as_ptr()) != 0 }
    }

    pub(super) fn require_unstarted(&self, what: &str) -> Result<()> {
        self.idle()?;
        if self.is_unstarted() {
            Ok(())
        } else {
            Err(Error::failure(format!("{what} must be set before the handshake")))
        }
    }

    pub fn is_dtls(&self) -> bool {
        // SAFETY: the connection is live.
        unsafe { SSL_is_dtls(self.as_ptr()) != 0 }
    }

    /// The time until DTLS repeats its last flight, if it awaits an answer.
    pub fn retransmission_delay(&self) -> Option<Duration> {
        // SAFETY: a `timeval` is plain data, and for DTLS the command fills one.
        unsafe {
            let mut left: libc::timeval = mem::zeroed();
            (self.is_dtls() && ffi::SSL_ctrl(self.as_ptr(), DTLS_CTRL_GET_TIMEOUT, 0, (&raw mut left).cast()) > 0)
                .then(|| Duration::from_secs(left.tv_sec as u64) + Duration::from_micros(left.tv_usec as u64))
        }
    }

    pub fn default_session_timeout(&self) -> c_long {
        // SAFETY: the connection is live.
        unsafe { SSL_get_default_timeout(self.as_ptr()) }
    }

    pub fn protocol_name(&self) -> &'static str {
        self.view().version_str()
    }

    pub fn was_resumed(&self) -> bool {
        self.view().session_reused()
    }

    pub fn handshake_state(&self, long: bool) -> &'static str {
        if long { self.view().state_string_long() } else { self.view().state_string() }
    }

    pub fn record_state(&self, long: bool) -> Option<&'static str> {
        // SAFETY: both give static strings.
        unsafe { text(if long { SSL_rstate_string_long } else { SSL_rstate_string }(self.as_ptr())) }
    }

    pub fn host_name(&self) -> Option<Vec<u8>> {
        self.view().servername_raw(NameType::HOST_NAME).map(Vec::from)
    }

    pub fn application_protocol(&self) -> Option<Vec<u8>> {
        self.view().selected_alpn_protocol().map(Vec::from)
    }

    pub fn compression(&self) -> Option<&'static str> {
        // SAFETY: methods and their names are static.
        unsafe {
            let method = SSL_get_current_compression(self.as_ptr());
            if method.is_null() { None } else { text(SSL_COMP_get_name(method)) }
        }
    }

    pub fn suite(&self) -> Option<Suite> {
        self.view().current_cipher().map(|cipher| Suite {
            name: cipher.name(),
            version: cipher.version(),
            id: 0x0300_0000 | u32::from(u16::from_be_bytes(cipher.protocol_id())),
            secret_bits: cipher.bits().secret,
            algorithm_bits: cipher.bits().algorithm,
            description: cipher.description(),
        })
    }

    pub fn preferred_suite(&self) -> Option<&'static str> {
        // SAFETY: the name is null or static.
        unsafe { text(SSL_get_cipher_list(self.as_ptr(), 0)) }
    }

    /// On a server, the client's suites that it also has.
    pub fn shared_suites(&self) -> Option<Vec<u8>> {
        let mut buffer = vec![0u8; 16 * 1024];
        let (start, size) = (buffer.as_mut_ptr().wrapping_add(1), buffer.len() as c_int - 1);
        // SAFETY: OpenSSL writes within the size that it is given. If no suite is shared, many releases write
        // to the byte before the start, which is ours too.
        let found = unsafe { SSL_get_shared_ciphers(self.as_ptr(), start.cast(), size) };
        CStr::from_bytes_until_nul(&buffer[1..]).ok().filter(|_| !found.is_null()).map(|names| names.to_bytes().into())
    }

    pub fn peer_certificate(&self) -> Option<X509> {
        self.view().peer_certificate()
    }

    /// As OpenSSL has it: on a server, without the client's own certificate.
    pub fn peer_chain(&self) -> Option<Vec<X509>> {
        self.view().peer_cert_chain().map(copies)
    }

    /// From the peer's certificate to the root. It counts only if the result is success.
    pub fn verified_chain(&self) -> Vec<X509> {
        self.view().verified_chain().map(copies).unwrap_or_default()
    }

    pub fn verify_code(&self) -> c_int {
        self.view().verify_result().as_raw()
    }

    pub fn local_certificate(&self) -> Option<X509> {
        self.view().certificate().map(X509Ref::to_owned)
    }

    /// This side's certificate, and the chain that was configured for it.
    pub fn local_chain(&self) -> Vec<X509> {
        let Some(leaf) = self.local_certificate() else { return Vec::new() };
        let mut chain: *mut ffi::stack_st_X509 = ptr::null_mut();
        // SAFETY: each command stores a list that is null, or the connection's or its context's.
        let rest = unsafe {
            ffi::SSL_ctrl(self.as_ptr(), SSL_CTRL_GET_CHAIN_CERTS, 0, (&raw mut chain).cast());
            if chain.is_null() {
                let context = ffi::SSL_get_SSL_CTX(self.as_ptr());
                ffi::SSL_CTX_ctrl(context, ffi::SSL_CTRL_GET_EXTRA_CHAIN_CERTS, 1, (&raw mut chain).cast());
            }
            part(self, chain).map(copies)
        };
        [leaf].into_iter().chain(rest.into_iter().flatten()).collect()
    }

    /// The authorities whose client certificates the server accepts.
    pub fn client_authorities(&self) -> Result<Vec<Name>> {
        // SAFETY: the list is null, or the connection's or its context's.
        let names = unsafe { part::<_, StackRef<X509Name>>(self, SSL_get_client_CA_list(self.as_ptr())) };
        names.into_iter().flatten().map(Name::copy).collect()
    }

    pub fn finished(&self) -> Option<Vec<u8>> {
        finished_message(|buffer| self.view().finished(buffer))
    }

    pub fn peer_finished(&self) -> Option<Vec<u8>> {
        finished_message(|buffer| self.view().peer_finished(buffer))
    }

    /// The peer's half of the key exchange.
    pub fn peer_temporary_key(&self) -> Option<Key> {
        let mut key: *mut ffi::EVP_PKEY = ptr::null_mut();
        // SAFETY: on success the command stores a reference that is ours.
        unsafe {
            (ffi::SSL_ctrl(self.as_ptr(), ffi::SSL_CTRL_GET_PEER_TMP_KEY, 0, (&raw mut key).cast()) > 0)
                .then(|| PKey::<Public>::from_ptr(key).into())
        }
    }

    pub fn stapled_response(&self) -> Option<Vec<u8>> {
        self.view().ocsp_status().map(Vec::from)
    }

    /// RFC 5705, and section 7.5 of RFC 8446.
    pub fn keying_material(&self, label: &[u8], length: usize, context: Option<&[u8]>) -> Result<Zeroizing<Vec<u8>>> {
        // Earlier, OpenSSL would derive from a secret that is not there yet.
        if !self.view().is_init_finished() {
            return Err(Error::failure("the handshake has not finished"));
        }
        let mut material = Zeroizing::new(memory::zeroed(length)?);
        let (has_context, context) = (context.is_some(), context.unwrap_or_default());
        // SAFETY: each buffer comes with its own length.
        check(unsafe {
            ffi::SSL_export_keying_material(
                self.as_ptr(),
                material.as_mut_ptr(),
                length,
                label.as_ptr().cast(),
                label.len(),
                context.as_ptr(),
                context.len(),
                has_context.into(),
            )
        })?;
        Ok(material)
    }
}

pub struct Suite {
    pub name: &'static str,
    pub version: &'static str,
    pub id: u32,
    pub secret_bits: i32,
    pub algorithm_bits: i32,
    pub description: String,
}

pub(super) fn copies(chain: &StackRef<X509>) -> Vec<X509> {
    chain.iter().map(X509Ref::to_owned).collect()
}

fn finished_message(read: impl FnOnce(&mut [u8]) -> usize) -> Option<Vec<u8>> {
    let mut buffer = [0; ffi::EVP_MAX_MD_SIZE as usize];
    let length = read(&mut buffer);
    buffer.get(..length).filter(|message| !message.is_empty()).map(Vec::from)
}
