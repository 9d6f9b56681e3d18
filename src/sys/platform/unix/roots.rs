//! Where the system keeps its roots, apart from the places that OpenSSL was built to know.
//! An embedded OpenSSL knows none.

use std::path::PathBuf;

pub fn file() -> Option<PathBuf> {
    #[cfg(feature = "vendored")]
    return openssl_probe::probe().cert_file;
    #[cfg(not(feature = "vendored"))]
    None
}

pub fn folders() -> Vec<PathBuf> {
    #[cfg(feature = "vendored")]
    return openssl_probe::probe().cert_dir;
    #[cfg(not(feature = "vendored"))]
    Vec::new()
}

/// The DER of those that are in no file.
pub fn stored() -> Vec<Vec<u8>> {
    Vec::new()
}
