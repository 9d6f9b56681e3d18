//! Keys in the forms of SSH and of Microsoft. Each is taken apart into its numbers, which must fit together.

mod blob;
mod numbers;
mod ssh;
mod xml;

use super::raw::Secret;
use crate::error::{Error, Failure, Report, Result};
use crate::logic::reader::Kind;
use crate::sys::pbe;
use crate::sys::pkey::Key;

pub const PRIVATE: &[Kind] = &[Kind::SshPrivateKey, Kind::PvkKey];
/// Those of Microsoft may be private too, but no input has several.
pub const OTHERS: &[Kind] = &[Kind::SshPublicKey, Kind::XmlKey, Kind::KeyBlob];

pub fn includes(kind: Kind) -> bool {
    PRIVATE.contains(&kind) || OTHERS.contains(&kind)
}

/// The key in a block of one of these kinds. `passphrase` is called only if the key is encrypted.
pub fn read(kind: Kind, bytes: &[u8], passphrase: impl FnOnce() -> Result<Secret>) -> Result<Key> {
    match kind {
        Kind::SshPrivateKey => ssh::private_key(bytes, passphrase),
        Kind::SshPublicKey => ssh::public_key(bytes),
        Kind::XmlKey => xml::key(bytes),
        Kind::KeyBlob => blob::key(bytes),
        Kind::PvkKey => blob::pvk(bytes, passphrase),
        other => Err(Error::failure(format!("this is {}, not a key", other.description()))),
    }
}

/// What bad padding gives, down to the report, from which `openssl.error` and LuaSec take their words.
pub fn wrong_passphrase() -> Error {
    const BAD_DECRYPT: u32 = 0x1c80_0064;
    let report = Report::new(BAD_DECRYPT, Some("Provider routines"), Some("bad decrypt"), None);
    Error::from(Failure::from_reports(vec![report])).explained(pbe::WRONG_PASSPHRASE)
}
