//! PKCS#12 files.

pub mod file;
pub mod password;
