//! PKCS#12 files.

pub mod entries;
pub mod file;
pub mod password;
