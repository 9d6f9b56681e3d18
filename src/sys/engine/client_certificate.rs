//! An engine's choice of a client certificate.

use std::ffi::{c_int, c_void};
use std::ptr;

use foreign_types::ForeignType;
use openssl::pkey::{PKey, Private};
use openssl::stack::Stack;
use openssl::x509::X509;
use openssl_sys as ffi;

use super::{Engine, UI_null};
use crate::error::{Error, Result};
use crate::sys::check;
use crate::sys::tls::{Connection, Context, SSL_get_client_CA_list};

unsafe extern "C" {
    fn ENGINE_load_ssl_client_cert(
        engine: *mut ffi::ENGINE,
        ssl: *mut ffi::SSL,
        authorities: *mut ffi::stack_st_X509_NAME,
        certificate: *mut *mut ffi::X509,
        key: *mut *mut ffi::EVP_PKEY,
        others: *mut *mut ffi::stack_st_X509,
        ui: *const c_void,
        data: *mut c_void,
    ) -> c_int;
    fn SSL_CTX_set_client_cert_engine(context: *mut ffi::SSL_CTX, engine: *mut ffi::ENGINE) -> c_int;
}

pub struct Identity {
    pub certificate: X509,
    pub key: Option<PKey<Private>>,
    pub others: Vec<X509>,
}

impl Context {
    pub fn set_client_engine(&self, engine: &Engine) -> Result<()> {
        // SAFETY: the context takes its own reference.
        check(unsafe { SSL_CTX_set_client_cert_engine(self.as_ptr(), engine.as_ptr()) }).map(drop)
    }
}

impl Engine {
    /// One that suits the authorities which the server of `connection` has named.
    pub fn client_identity(&self, connection: &Connection) -> Result<Identity> {
        let (mut certificate, mut key, mut others) = (ptr::null_mut(), ptr::null_mut(), ptr::null_mut());
        // SAFETY: the names are only read, and each result that is not null is ours.
        unsafe {
            let (engine, ssl) = (self.as_ptr(), connection.as_ptr());
            let names = SSL_get_client_CA_list(ssl);
            let (ui, data) = (UI_null(), ptr::null_mut());
            check(ENGINE_load_ssl_client_cert(engine, ssl, names, &mut certificate, &mut key, &mut others, ui, data))?;
            let key = (!key.is_null()).then(|| PKey::from_ptr(key));
            let others = (!others.is_null()).then(|| Stack::<X509>::from_ptr(others)).into_iter().flatten().collect();
            let certificate = (!certificate.is_null()).then(|| X509::from_ptr(certificate));
            Ok(Identity { certificate: certificate.ok_or_else(|| Error::failure("the engine has none"))?, key, others })
        }
    }
}
