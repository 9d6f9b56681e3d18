//! What an engine offers, and putting it to use.

use std::ffi::{c_int, c_void};

use openssl::nid::Nid;
use openssl_sys::ENGINE;

use super::Engine;
use crate::error::Result;
use crate::sys::{cache, check, error_queue};

unsafe extern "C" {
    fn DH_OpenSSL() -> *const c_void;
    fn DSA_OpenSSL() -> *const c_void;
    fn EC_KEY_OpenSSL() -> *const c_void;
    fn ENGINE_get_DH(engine: *const ENGINE) -> *const c_void;
    fn ENGINE_get_DSA(engine: *const ENGINE) -> *const c_void;
    fn ENGINE_get_EC(engine: *const ENGINE) -> *const c_void;
    fn ENGINE_get_RSA(engine: *const ENGINE) -> *const c_void;
    fn ENGINE_get_cipher(engine: *mut ENGINE, nid: c_int) -> *const c_void;
    fn ENGINE_get_digest(engine: *mut ENGINE, nid: c_int) -> *const c_void;
    fn ENGINE_get_pkey_meth(engine: *mut ENGINE, nid: c_int) -> *const c_void;
    fn RAND_set_rand_engine(engine: *mut ENGINE) -> c_int;
    fn RSA_PKCS1_OpenSSL() -> *const c_void;
}

/// One of OpenSSL's tables of methods.
#[derive(Clone, Copy)]
pub struct Role {
    register: unsafe extern "C" fn(*mut ENGINE) -> c_int,
    unregister: unsafe extern "C" fn(*mut ENGINE),
    set_default: unsafe extern "C" fn(*mut ENGINE) -> c_int,
}

macro_rules! roles {
    ($($name:literal: $register:ident, $unregister:ident, $set_default:ident;)+) => {
        unsafe extern "C" {$(
            fn $register(engine: *mut ENGINE) -> c_int;
            fn $unregister(engine: *mut ENGINE);
            fn $set_default(engine: *mut ENGINE) -> c_int;
        )+}

        impl Role {
            pub const ALL: &[(&str, Self)] =
                &[$(($name, Self { register: $register, unregister: $unregister, set_default: $set_default })),+];
        }
    };
}

roles! {
    "RSA": ENGINE_register_RSA, ENGINE_unregister_RSA, ENGINE_set_default_RSA;
    "DSA": ENGINE_register_DSA, ENGINE_unregister_DSA, ENGINE_set_default_DSA;
    "EC": ENGINE_register_EC, ENGINE_unregister_EC, ENGINE_set_default_EC;
    "DH": ENGINE_register_DH, ENGINE_unregister_DH, ENGINE_set_default_DH;
    "RAND": ENGINE_register_RAND, ENGINE_unregister_RAND, ENGINE_set_default_RAND;
    "ciphers": ENGINE_register_ciphers, ENGINE_unregister_ciphers, ENGINE_set_default_ciphers;
    "digests": ENGINE_register_digests, ENGINE_unregister_digests, ENGINE_set_default_digests;
    "PKEY": ENGINE_register_pkey_meths, ENGINE_unregister_pkey_meths, ENGINE_set_default_pkey_meths;
    "ASN1": ENGINE_register_pkey_asn1_meths, ENGINE_unregister_pkey_asn1_meths, ENGINE_set_default_pkey_asn1_meths;
}

impl Engine {
    pub fn register(&self, role: Role) -> Result<()> {
        self.enter(role.register)
    }

    pub fn set_default(&self, role: Role) -> Result<()> {
        self.enter(role.set_default)
    }

    pub fn serve_random_bytes(&self) -> Result<()> {
        self.enter(RAND_set_rand_engine)
    }

    fn enter(&self, table: unsafe extern "C" fn(*mut ENGINE) -> c_int) -> Result<()> {
        // SAFETY: once pinned, the engine outlives its entry.
        let status = unsafe { table(self.pin()) };
        cache::invalidate_all();
        check(status).map(drop)
    }

    pub fn unregister(&self, role: Role) {
        // SAFETY: the engine is live, and need not be in the table.
        unsafe { (role.unregister)(self.as_ptr()) };
        cache::invalidate_all();
    }

    /// Whether it has code of its own for this digest, cipher or kind of key.
    pub fn offers(&self, algorithm: Nid) -> bool {
        let engine = self.as_ptr();
        // SAFETY: any NID may be asked for, and the results are only compared.
        let offered = unsafe {
            let (own, standard) = match algorithm {
                Nid::RSAENCRYPTION | Nid::RSASSAPSS => (ENGINE_get_RSA(engine), RSA_PKCS1_OpenSSL()),
                Nid::DSA => (ENGINE_get_DSA(engine), DSA_OpenSSL()),
                Nid::DHKEYAGREEMENT => (ENGINE_get_DH(engine), DH_OpenSSL()),
                Nid::X9_62_ID_ECPUBLICKEY => (ENGINE_get_EC(engine), EC_KEY_OpenSSL()),
                _ => Default::default(),
            };
            let lookups = [ENGINE_get_cipher, ENGINE_get_digest, ENGINE_get_pkey_meth];
            !own.is_null() && own != standard || lookups.iter().any(|find| !find(engine, algorithm.as_raw()).is_null())
        };
        // Each lookup that finds nothing reports an error.
        error_queue::clear();
        offered
    }
}
