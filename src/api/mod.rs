//! The Lua functions. A Lua name gives the path: `openssl.x509.crl` is `x509/crl`. The functions at the top
//! of `openssl` are in `library`.

pub mod aead;
pub mod asn1;
pub mod bio;
pub mod bn;
pub mod cipher;
pub mod cms;
pub mod codec;
pub mod dh;
mod dialect;
pub mod digest;
pub mod dsa;
pub mod ec;
pub mod engine;
pub mod hmac;
pub mod jws;
pub mod jwt;
pub mod kdf;
pub mod lhash;
pub mod library;
pub mod mac;
pub mod ocsp;
pub mod param;
pub mod password;
pub mod pkcs12;
pub mod pkcs7;
pub mod pkey;
pub mod provider;
pub mod rsa;
pub mod srp;
pub mod ssl;
pub mod tls;
pub mod ts;
pub mod x509;

use crate::bind::{Module, Setup};

/// Each is `#[inline]`, which puts their code together: scattered, nearly every one costs a page fault.
const TOPICS: &[fn(&Module) -> Setup] = &[
    aead::register,
    asn1::register,
    bio::register,
    bn::register,
    cipher::register,
    cms::register,
    codec::register,
    dh::register,
    digest::register,
    dsa::register,
    ec::register,
    engine::register,
    hmac::register,
    jws::register,
    jwt::register,
    kdf::register,
    lhash::register,
    library::register,
    mac::register,
    ocsp::register,
    param::register,
    password::register,
    pkcs12::register,
    pkcs7::register,
    pkey::register,
    provider::register,
    rsa::register,
    srp::register,
    ssl::register,
    tls::register,
    ts::register,
    x509::register,
];

#[inline]
pub fn register(root: &Module) -> Setup {
    TOPICS.iter().try_for_each(|register| register(root))
}
