//! Pins: the SHA-256 of a SubjectPublicKeyInfo, as in RFC 7469 and curl's `--pinnedpubkey`.

use openssl::x509::X509Ref;

use crate::error::Result;
use crate::sys::digest::Digest;
use crate::sys::x509::certificate::key_info;

pub fn of(certificate: &X509Ref) -> Result<[u8; 32]> {
    of_key_info(&key_info(certificate)?)
}

pub fn of_key_info(der: &[u8]) -> Result<[u8; 32]> {
    let mut pin = [0; 32];
    pin.copy_from_slice(&Digest::named(c"sha256")?.hash(der)?);
    Ok(pin)
}
