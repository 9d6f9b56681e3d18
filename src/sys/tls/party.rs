//! The settings that contexts and connections both have, one at a time as OpenSSL has them, for
//! handshakes that another library drives.

use std::ffi::{CStr, c_char, c_int, c_long, c_uint, c_void};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::stack::{Stack, StackRef};
use openssl::x509::verify::X509VerifyParamRef;
use openssl::x509::{X509, X509Ref};
use openssl_sys::{self as ffi, SSL, SSL_CTX};
use zeroize::Zeroizing;

use super::facts::{SSL_CTRL_GET_CHAIN_CERTS, copies};
use super::loading::{SSL_CTRL_SET_CHAIN_CERT_STORE, SSL_CTRL_SET_VERIFY_CERT_STORE};
use super::overrides::SSL_set_options;
use super::resident::Topic;
use super::{Connection, Context, Figure, SideStore, server_name};
use crate::error::{Error, Result};
use crate::sys::check;
use crate::sys::pkey::Key;
use crate::sys::structure::part;
use crate::sys::x509::Store;
use crate::sys::x509::parameters::Parameters;

unsafe extern "C" {
    fn SSL_CTX_use_serverinfo_ex(context: *mut SSL_CTX, version: c_uint, data: *const u8, length: usize) -> c_int;
    fn SSL_CTX_use_serverinfo_file(context: *mut SSL_CTX, path: *const c_char) -> c_int;
    fn SSL_clear_options(ssl: *mut SSL, options: u64) -> u64;
    fn SSL_client_version(ssl: *const SSL) -> c_int;
}

const SSL_CTRL_GET_READ_AHEAD: c_int = 40;
const SSL_CTRL_GET_TLSEXT_TICKET_KEYS: c_int = 58;
const SSL_CTRL_SET_TLSEXT_TICKET_KEYS: c_int = 59;
const SSL_CTRL_CHAIN: c_int = 88;
const SSL_CTRL_GET_TLSEXT_STATUS_REQ_TYPE: c_int = 127;

pub enum Party {
    Context(Context),
    Connection(Connection),
}

impl Party {
    /// # Safety
    /// `data` is what the command takes.
    unsafe fn control(&self, command: c_int, number: c_long, data: *mut c_void) -> c_int {
        // SAFETY: as the caller promises.
        unsafe {
            match self {
                Self::Context(context) => ffi::SSL_CTX_ctrl(context.as_ptr(), command, number, data) as c_int,
                Self::Connection(connection) => ffi::SSL_ctrl(connection.as_ptr(), command, number, data) as c_int,
            }
        }
    }

    /// A handshake holds pointers into the certificates and the lists of algorithms, but not yet when
    /// it asks for the server's name.
    fn require_open_to_change(&self) -> Result<()> {
        match self {
            Self::Connection(ssl) if !matches!(ssl.state().topic.get(), Some(Topic::ServerName)) => {
                ssl.require_no_handshake()
            }
            _ => Ok(()),
        }
    }

    pub fn address(&self) -> usize {
        match self {
            Self::Context(context) => context.as_ptr().addr(),
            Self::Connection(connection) => connection.identity(),
        }
    }

    /// Adds and removes `SSL_OP_*` bits, and gives those that are then set.
    pub fn change_options(&self, add: u64, remove: u64) -> u64 {
        match self {
            Self::Context(context) => context.change_options(add, remove),
            // SAFETY: these store a number.
            Self::Connection(connection) => unsafe {
                SSL_set_options(connection.as_ptr(), add);
                SSL_clear_options(connection.as_ptr(), remove)
            },
        }
    }

    pub fn reads_ahead(&self) -> bool {
        // SAFETY: the command takes no pointer.
        unsafe { self.control(SSL_CTRL_GET_READ_AHEAD, 0, ptr::null_mut()) != 0 }
    }

    pub fn set_read_ahead(&self, on: bool) {
        // SAFETY: the command takes no pointer.
        unsafe { self.control(ffi::SSL_CTRL_SET_READ_AHEAD, on.into(), ptr::null_mut()) };
    }

    pub fn requests_staple(&self) -> bool {
        // SAFETY: the command takes no pointer.
        unsafe { self.control(SSL_CTRL_GET_TLSEXT_STATUS_REQ_TYPE, 0, ptr::null_mut()) == ffi::TLSEXT_STATUSTYPE_ocsp }
    }

    pub fn request_staple(&self) {
        let ocsp = ffi::TLSEXT_STATUSTYPE_ocsp.into();
        // SAFETY: the command takes no pointer.
        unsafe { self.control(ffi::SSL_CTRL_SET_TLSEXT_STATUS_REQ_TYPE, ocsp, ptr::null_mut()) };
    }

    /// The `SSL_VERIFY_*` bits and the depth.
    pub fn verification(&self) -> (c_int, c_int) {
        match self {
            Self::Context(context) => (context.verify_mode(), context.verify_depth()),
            Self::Connection(ssl) => (ssl.figure(Figure::VerifyMode), ssl.figure(Figure::VerifyDepth)),
        }
    }

    pub fn set_verify_mode(&self, mode: c_int) {
        match self {
            Self::Context(context) => context.set_verify_mode(mode),
            // SAFETY: this stores a number. Without a function, the connection keeps the one that it has.
            Self::Connection(connection) => unsafe { ffi::SSL_set_verify(connection.as_ptr(), mode, None) },
        }
    }

    pub fn set_verify_depth(&self, depth: c_int) {
        // SAFETY: this stores a number in the object's own parameters.
        unsafe { ffi::X509_VERIFY_PARAM_set_depth(self.parameters(), depth) };
    }

    fn parameters(&self) -> *mut ffi::X509_VERIFY_PARAM {
        // SAFETY: the object is live.
        unsafe {
            match self {
                Self::Context(context) => ffi::SSL_CTX_get0_param(context.as_ptr()),
                Self::Connection(connection) => ffi::SSL_get0_param(connection.as_ptr()),
            }
        }
    }

    /// Takes over what is set in `parameters`.
    pub fn set_parameters(&self, parameters: &Parameters) -> Result<()> {
        // SAFETY: they are the object's own, and no other reference to them is in use.
        parameters.apply_to(unsafe { X509VerifyParamRef::from_ptr_mut(self.parameters()) })
    }

    pub fn copy_parameters(&self) -> Result<Parameters> {
        // SAFETY: they are the object's own.
        Parameters::copy_of(unsafe { X509VerifyParamRef::from_ptr(self.parameters()) })
    }

    pub fn certificate(&self) -> Option<X509> {
        match self {
            Self::Context(context) => context.view().certificate().map(X509Ref::to_owned),
            Self::Connection(connection) => connection.local_certificate(),
        }
    }

    /// The choice of a protocol is the last moment for another identity, as ACME's challenge needs.
    fn require_identity_open(&self) -> Result<()> {
        match self {
            Self::Connection(connection) if connection.state().topic.get() == Some(Topic::Alpn) => Ok(()),
            _ => self.require_open_to_change(),
        }
    }

    pub fn set_certificate(&self, certificate: &X509Ref) -> Result<()> {
        self.require_identity_open()?;
        // SAFETY: the object takes its own reference.
        let status = unsafe {
            match self {
                Self::Context(context) => ffi::SSL_CTX_use_certificate(context.as_ptr(), certificate.as_ptr()),
                Self::Connection(connection) => ffi::SSL_use_certificate(connection.as_ptr(), certificate.as_ptr()),
            }
        };
        check(status).map(drop)
    }

    pub fn set_key(&self, key: &Key) -> Result<()> {
        self.require_identity_open()?;
        match self {
            Self::Context(context) => context.set_key(key),
            // SAFETY: the connection takes its own reference.
            Self::Connection(ssl) => check(unsafe { ffi::SSL_use_PrivateKey(ssl.as_ptr(), key.as_ptr()) }).map(drop),
        }
    }

    /// What is sent after the certificate that was set last.
    pub fn chain(&self) -> Vec<X509> {
        let mut chain: *mut ffi::stack_st_X509 = ptr::null_mut();
        // SAFETY: the command stores a list that is null, or the object's.
        unsafe {
            self.control(SSL_CTRL_GET_CHAIN_CERTS, 0, (&raw mut chain).cast());
            part::<_, StackRef<X509>>(self, chain).map(copies).unwrap_or_default()
        }
    }

    pub fn set_chain(&self, issuers: &Stack<X509>) -> Result<()> {
        self.require_identity_open()?;
        // SAFETY: with a 1, the object takes its own references.
        check(unsafe { self.control(SSL_CTRL_CHAIN, 1, issuers.as_ptr().cast()) }).map(drop)
    }

    pub fn set_side_store(&self, which: SideStore, store: &Store) -> Result<()> {
        let command = match which {
            SideStore::Verify => SSL_CTRL_SET_VERIFY_CERT_STORE,
            SideStore::Chain => SSL_CTRL_SET_CHAIN_CERT_STORE,
        };
        // SAFETY: with a 1, the object takes its own reference.
        check(unsafe { self.control(command, 1, store.as_ptr().cast()) })?;
        if let (Self::Connection(connection), SideStore::Verify) = (self, which) {
            connection.state().verify_store.replace(Some(store.clone()));
        }
        Ok(())
    }

    /// For TLS 1.2 and older.
    pub fn set_cipher_list(&self, list: &CStr) -> Result<()> {
        self.require_open_to_change()?;
        match self {
            Self::Context(context) => context.set_cipher_list(list),
            // SAFETY: the list is read during the call.
            Self::Connection(ssl) => check(unsafe { ffi::SSL_set_cipher_list(ssl.as_ptr(), list.as_ptr()) }).map(drop),
        }
    }

    /// For TLS 1.3.
    pub fn set_cipher_suites(&self, list: &CStr) -> Result<()> {
        self.require_open_to_change()?;
        match self {
            Self::Context(context) => context.set_cipher_suites(list),
            // SAFETY: the list is read during the call.
            Self::Connection(ssl) => check(unsafe { ffi::SSL_set_ciphersuites(ssl.as_ptr(), list.as_ptr()) }).map(drop),
        }
    }

    pub fn set_groups(&self, list: &CStr) -> Result<()> {
        self.require_open_to_change()?;
        // SAFETY: the list is read during the call.
        check(unsafe { self.control(ffi::SSL_CTRL_SET_GROUPS_LIST, 0, list.as_ptr().cast_mut().cast()) }).map(drop)
    }

    pub fn offer_alpn(&self, names: &[Vec<u8>]) -> Result<()> {
        let connection = match self {
            Self::Context(context) => return context.offer_alpn(names),
            Self::Connection(connection) => connection,
        };
        let (wire, length) = super::settings::alpn_wire(names)?;
        // SAFETY: the list is copied. This function gives 0 for success.
        check((unsafe { ffi::SSL_set_alpn_protos(connection.as_ptr(), wire.as_ptr(), length) } == 0).into()).map(drop)
    }
}

impl Context {
    pub fn ticket_keys(&self) -> Result<Zeroizing<Vec<u8>>> {
        let length = self.control(SSL_CTRL_GET_TLSEXT_TICKET_KEYS, 0);
        let mut keys = Zeroizing::new(vec![0; length as usize]);
        // SAFETY: the buffer has that length.
        let status = unsafe {
            ffi::SSL_CTX_ctrl(self.as_ptr(), SSL_CTRL_GET_TLSEXT_TICKET_KEYS, length, keys.as_mut_ptr().cast())
        };
        check(status as c_int).map(|_| keys)
    }

    pub fn set_ticket_keys(&self, keys: &[u8]) -> Result<()> {
        let (length, start) = (crate::sys::int_length(keys)?.into(), keys.as_ptr().cast_mut().cast());
        // SAFETY: the bytes are copied, or refused for their length.
        check(unsafe { ffi::SSL_CTX_ctrl(self.as_ptr(), SSL_CTRL_SET_TLSEXT_TICKET_KEYS, length, start) } as c_int)
            .map(drop)
    }

    /// Fixed extensions for the certificate that was set last.
    pub fn set_server_info(&self, version: c_uint, data: &[u8]) -> Result<()> {
        // OpenSSL 3.0.2 accepts version 1, and then fails each handshake. Version 2 also says which messages it is for.
        const HELLOS_UP_TO_TLS_1_2: u32 = 0x01d0;
        let messages = HELLOS_UP_TO_TLS_1_2.to_be_bytes();
        let data = [if version == 1 { &messages[..] } else { &[] }, data].concat();
        // SAFETY: the bytes are copied.
        check(unsafe { SSL_CTX_use_serverinfo_ex(self.as_ptr(), 2, data.as_ptr(), data.len()) }).map(drop)
    }

    pub fn load_server_info(&self, path: &CStr) -> Result<()> {
        // SAFETY: the path is read during the call.
        check(unsafe { SSL_CTX_use_serverinfo_file(self.as_ptr(), path.as_ptr()) }).map(drop)
    }
}

impl Connection {
    /// Before or after the handshake, or in answer to the server's name.
    pub fn move_to(&self, context: &Context) -> Result<()> {
        if self.state().topic.get() != Some(Topic::ServerName) {
            return self.switch_context(context);
        }
        // SAFETY: the connection waits in that callback.
        if unsafe { server_name::switch(self.as_ptr(), context) } {
            return Ok(());
        }
        Err(Error::failure("the client resumes a session of another name"))
    }

    pub fn clear_host_name(&self) -> Result<()> {
        // SAFETY: null stands for no name.
        check(unsafe { ffi::SSL_set_tlsext_host_name(self.as_ptr(), ptr::null_mut()) } as c_int).map(drop)
    }

    /// The version in the client's hello.
    pub fn client_version(&self) -> c_int {
        // SAFETY: the connection is live.
        unsafe { SSL_client_version(self.as_ptr()) }
    }

    /// A server's OCSP response for this connection, which goes before its context's.
    pub fn set_staple(&self, response: Option<&[u8]>) -> Result<()> {
        self.state().has_own_staple.set(response.is_some());
        // SAFETY: no other reference to the connection is in use, and null stands for no response.
        unsafe {
            match response {
                Some(der) => Ok(openssl::ssl::SslRef::from_ptr_mut(self.as_ptr()).set_ocsp_status(der)?),
                None => {
                    ffi::SSL_set_tlsext_status_ocsp_resp(self.as_ptr(), ptr::null_mut(), 0);
                    Ok(())
                }
            }
        }
    }
}
