//! The KDFs that take a password, and the checks on a KDF's parameters that OpenSSL does not make.

pub mod argon2;
pub mod limits;
pub mod stretch;
pub mod unused;
