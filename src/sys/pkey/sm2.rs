//! The signer's identity, which an SM2 signature covers but does not carry.

use std::rc::Rc;

use super::{Family, Key};
use crate::sys::params::Params;

/// The default is that the caller named none.
#[derive(Clone, Default)]
pub struct Identity(Option<Rc<[u8]>>);

impl Identity {
    /// What GM/T 0009 prescribes when none is agreed.
    pub const STANDARD: &[u8] = b"1234567812345678";
    /// What OpenSSL 3 uses unless it is told another.
    pub const EMPTY: &[u8] = b"";
    /// OpenSSL's limit, as the length in bits is hashed as two bytes.
    pub const LONGEST: usize = 8190;

    /// What the running OpenSSL uses unless it is told another.
    pub fn implicit() -> &'static [u8] {
        if openssl::version::number() >> 28 < 4 { Self::EMPTY } else { Self::STANDARD }
    }

    pub fn named(name: &[u8]) -> Self {
        Self(Some(name.into()))
    }

    pub fn is_named(&self) -> bool {
        self.0.is_some()
    }

    pub fn bytes(&self) -> &[u8] {
        self.0.as_deref().unwrap_or(Self::STANDARD)
    }

    /// The identities to try on a signature. Each is hashed with its length and the key, so a signature
    /// under either is the key holder's, over the same message.
    pub fn accepted(&self) -> impl Iterator<Item = &[u8]> {
        [self.bytes()].into_iter().chain((!self.is_named()).then_some(Self::EMPTY))
    }
}

impl Key {
    /// Adds `identity` to the settings of a signature, if this is an SM2 key.
    pub fn identify<'a>(&self, mut settings: Params<'a>, identity: &'a [u8]) -> Params<'a> {
        // OpenSSL 3.0.2 cannot be told the empty one.
        if self.family() == Family::Sm2 && identity != Identity::implicit() {
            settings.bytes(c"distid", identity);
        }
        settings
    }
}
