//! What a context offers and presents.

use std::ffi::{CStr, c_char, c_int, c_long, c_uint};
use std::{mem, ptr};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::stack::Stack;
use openssl::x509::{X509, X509Ref};
use openssl_sys::{self as ffi, SSL_CTX};

use super::Context;
use crate::error::{Error, Result};
use crate::sys::pkey::Key;
use crate::sys::x509::certificate::X509_check_private_key;
use crate::sys::{check, text};

unsafe extern "C" {
    fn SSL_CTX_get_quiet_shutdown(context: *const SSL_CTX) -> c_int;
    fn SSL_CTX_set_quiet_shutdown(context: *mut SSL_CTX, quiet: c_int);
    fn SSL_CTX_use_cert_and_key(
        context: *mut SSL_CTX,
        certificate: *mut ffi::X509,
        key: *mut ffi::EVP_PKEY,
        chain: *mut ffi::stack_st_X509,
        replace: c_int,
    ) -> c_int;
    fn SSL_CTX_use_psk_identity_hint(context: *mut SSL_CTX, hint: *const c_char) -> c_int;
    fn SSL_alert_desc_string(alert: c_int) -> *const c_char;
    fn SSL_alert_type_string(alert: c_int) -> *const c_char;
    fn SSL_alert_type_string_long(alert: c_int) -> *const c_char;
    fn OSSL_default_cipher_list() -> *const c_char;
}

const SSL_CTRL_CLEAR_MODE: c_int = 78;

impl Context {
    /// Adds and removes `SSL_MODE_*` bits, and gives those that are then set.
    pub fn change_modes(&self, add: c_long, remove: c_long) -> c_long {
        self.control(ffi::SSL_CTRL_MODE, add);
        self.control(SSL_CTRL_CLEAR_MODE, remove)
    }

    /// The same for `SSL_OP_*` bits.
    pub fn change_options(&self, add: u64, remove: u64) -> u64 {
        // SAFETY: these store a number.
        unsafe {
            ffi::SSL_CTX_set_options(self.as_ptr(), add);
            ffi::SSL_CTX_clear_options(self.as_ptr(), remove)
        }
    }

    /// The oldest and the newest protocol version; 0 is no bound.
    pub fn versions(&self) -> [c_long; 2] {
        [ffi::SSL_CTRL_GET_MIN_PROTO_VERSION, ffi::SSL_CTRL_GET_MAX_PROTO_VERSION]
            .map(|command| self.control(command, 0))
    }

    pub fn set_versions(&self, [oldest, newest]: [c_long; 2]) -> Result<()> {
        let known = self.control(ffi::SSL_CTRL_SET_MIN_PROTO_VERSION, oldest) > 0
            && self.control(ffi::SSL_CTRL_SET_MAX_PROTO_VERSION, newest) > 0;
        if known { Ok(()) } else { Err(Error::failure("this OpenSSL does not have that protocol version")) }
    }

    /// For TLS 1.2 and older.
    pub fn set_cipher_list(&self, list: &CStr) -> Result<()> {
        // SAFETY: the list is read during the call.
        check(unsafe { ffi::SSL_CTX_set_cipher_list(self.as_ptr(), list.as_ptr()) }).map(drop)
    }

    /// For TLS 1.3.
    pub fn set_cipher_suites(&self, list: &CStr) -> Result<()> {
        // SAFETY: the list is read during the call.
        check(unsafe { ffi::SSL_CTX_set_ciphersuites(self.as_ptr(), list.as_ptr()) }).map(drop)
    }

    pub fn is_quiet(&self) -> bool {
        // SAFETY: the context is live.
        unsafe { SSL_CTX_get_quiet_shutdown(self.as_ptr()) != 0 }
    }

    pub fn set_quiet(&self, quiet: bool) {
        // SAFETY: this stores a number.
        unsafe { SSL_CTX_set_quiet_shutdown(self.as_ptr(), quiet.into()) };
    }

    /// Replaces the identity of this type of key, or changes nothing.
    pub fn set_identity(&self, key: &Key, certificate: &X509Ref, chain: &Stack<X509>) -> Result<()> {
        // With a chain of its own, even an empty one, a certificate would not get the common one.
        let chain = if chain.is_empty() { ptr::null_mut() } else { chain.as_ptr() };
        // SAFETY: the context takes its own references, and connections have their own too.
        unsafe {
            check(X509_check_private_key(certificate.as_ptr(), key.as_ptr()))?;
            check(SSL_CTX_use_cert_and_key(self.as_ptr(), certificate.as_ptr(), key.as_ptr(), chain, 1)).map(drop)
        }
    }

    /// Fails if a certificate for this type of key is there, and is for another key.
    pub fn set_key(&self, key: &Key) -> Result<()> {
        // SAFETY: the context takes its own reference to the key.
        check(unsafe { ffi::SSL_CTX_use_PrivateKey(self.as_ptr(), key.as_ptr()) }).map(drop)
    }

    /// Whether the key or certificate that was set last has its other half.
    pub fn check_key(&self) -> Result<()> {
        // SAFETY: the context is live.
        check(unsafe { ffi::SSL_CTX_check_private_key(self.as_ptr()) }).map(drop)
    }

    /// Extends the chain that is sent with every certificate that has none of its own.
    pub fn add_to_chain(&self, certificate: X509) -> Result<()> {
        // SAFETY: on success the context takes over the reference.
        check(unsafe { ffi::SSL_CTX_add_extra_chain_cert(self.as_ptr(), certificate.as_ptr()) } as c_int)?;
        mem::forget(certificate);
        Ok(())
    }

    /// Names an issuer in the request for a client certificate. It does not make it trusted.
    pub fn add_client_issuer(&self, issuer: &X509Ref) -> Result<()> {
        // SAFETY: the subject is copied.
        check(unsafe { ffi::SSL_CTX_add_client_CA(self.as_ptr(), issuer.as_ptr()) }).map(drop)
    }

    /// Without parameters, OpenSSL picks a standard group as strong as the certificate.
    pub fn set_dh(&self, parameters: Option<&Key>) -> Result<()> {
        if let Some(parameters) = parameters {
            let reference = openssl::pkey::PKeyRef::to_owned(parameters);
            // SAFETY: on success the context takes over the reference.
            check(unsafe { ffi::SSL_CTX_set0_tmp_dh_pkey(self.as_ptr(), reference.as_ptr()) })?;
            mem::forget(reference);
        }
        self.control(ffi::SSL_CTRL_SET_DH_AUTO, parameters.is_none().into());
        Ok(())
    }

    /// What a client offers. Each name has 1 to 255 bytes.
    pub fn offer_alpn(&self, names: &[Vec<u8>]) -> Result<()> {
        let (wire, length) = alpn_wire(names)?;
        // SAFETY: the list is copied. This function alone gives 0 for success.
        match unsafe { ffi::SSL_CTX_set_alpn_protos(self.as_ptr(), wire.as_ptr(), length) } {
            0 => Ok(()),
            _ => Err(Error::misuse("protocol name is empty")),
        }
    }

    /// What a server accepts, best first. A client that offers only others is refused.
    pub fn accept_alpn(&self, names: Vec<Vec<u8>>) {
        self.extras().alpn.replace(names);
    }

    /// The OCSP response for clients that ask. It must be under 16 MiB, and not empty.
    pub fn set_staple(&self, response: Option<Vec<u8>>) {
        self.extras().staple.replace(response);
    }

    pub fn request_staple(&self) {
        self.control(ffi::SSL_CTRL_SET_TLSEXT_STATUS_REQ_TYPE, ffi::TLSEXT_STATUSTYPE_ocsp.into());
    }

    pub fn set_psk_hint(&self, hint: Option<&CStr>) -> Result<()> {
        // SAFETY: the hint is copied, or refused if it is too long.
        check(unsafe { SSL_CTX_use_psk_identity_hint(self.as_ptr(), hint.map_or(ptr::null(), CStr::as_ptr)) }).map(drop)
    }

    /// Only for commands that take no pointer.
    pub(super) fn control(&self, command: c_int, number: c_long) -> c_long {
        // SAFETY: the context is live, and none of the commands that come here reads the pointer.
        unsafe { ffi::SSL_CTX_ctrl(self.as_ptr(), command, number, ptr::null_mut()) }
    }
}

/// The names as they travel, and their length.
pub(super) fn alpn_wire(names: &[Vec<u8>]) -> Result<(Vec<u8>, c_uint)> {
    let mut wire = Vec::new();
    for name in names {
        wire.push(u8::try_from(name.len()).map_err(|_| Error::misuse("protocol name is too long"))?);
        wire.extend(name);
    }
    let length = u16::try_from(wire.len()).map_err(|_| Error::misuse("too many protocol names"))?;
    Ok((wire, length.into()))
}

pub fn default_cipher_list() -> &'static str {
    // SAFETY: the list is static.
    unsafe { text(OSSL_default_cipher_list()) }.unwrap_or_default()
}

/// The names of the level, in the high byte, and of the description, in the low one.
pub fn alert_names(alert: u16, long: bool) -> [&'static str; 2] {
    let lookups = if long {
        [SSL_alert_type_string_long, ffi::SSL_alert_desc_string_long]
    } else {
        [SSL_alert_type_string, SSL_alert_desc_string]
    };
    // SAFETY: each gives a static string for any number.
    lookups.map(|lookup| unsafe { text(lookup(alert.into())) }.unwrap_or_default())
}
