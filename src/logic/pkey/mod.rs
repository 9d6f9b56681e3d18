//! Keys and signatures in forms that OpenSSL does not read or check.

pub mod controls;
pub mod forms;
pub mod notation;
pub mod parts;
pub mod raw;
pub mod raw_signature;
pub mod rsa;
