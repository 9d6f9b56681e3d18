//! `openssl.pkcs7`: signed and encrypted messages (RFC 2315).

use crate::bind::class;
pub use crate::sys::pkcs7::Pkcs7;

class!(Pkcs7, "openssl.pkcs7", weight: 8192, methods: []);
