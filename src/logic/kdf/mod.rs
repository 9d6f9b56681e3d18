//! Checks on a KDF's parameters that OpenSSL does not make.

pub mod limits;
pub mod unused;
