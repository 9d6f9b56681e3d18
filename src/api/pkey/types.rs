//! The constants that name key algorithms, such as `pkey.ED25519`.

use std::ffi::CStr;

use openssl::nid::Nid;
use openssl_sys as ffi;

use crate::bind::{Module, Setup};

const TYPES: &[(&CStr, i32)] = &[
    (c"DH", ffi::EVP_PKEY_DH),
    (c"DHX", ffi::EVP_PKEY_DHX),
    (c"DSA", ffi::EVP_PKEY_DSA),
    (c"EC", ffi::EVP_PKEY_EC),
    (c"ED25519", ffi::EVP_PKEY_ED25519),
    (c"ED448", ffi::EVP_PKEY_ED448),
    (c"RSA", ffi::EVP_PKEY_RSA),
    (c"RSA-PSS", ffi::EVP_PKEY_RSA_PSS),
    (c"SM2", ffi::EVP_PKEY_SM2),
    (c"X25519", ffi::EVP_PKEY_X25519),
    (c"X448", ffi::EVP_PKEY_X448),
    (c"X9.42 DH", ffi::EVP_PKEY_DHX),
];

#[inline]
pub fn register(module: &Module) -> Setup {
    module.fields(TYPES.iter().map(|&(name, nid)| (name.to_bytes(), nid)))
}

/// The NID of the first algorithm whose name `matches`.
pub fn find(matches: impl Fn(&CStr) -> bool) -> Option<Nid> {
    TYPES.iter().find(|(name, _)| matches(name)).map(|&(_, nid)| Nid::from_raw(nid))
}
