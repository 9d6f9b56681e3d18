//! Keys whose private half stays inside an engine, as on a smart card or an HSM.

use foreign_types::ForeignTypeRef;
use openssl_sys as ffi;

use super::Key;
use crate::error::{Error, Result};

#[cfg_attr(not(engines), allow(dead_code))]
pub(super) struct Held {
    /// An ordinary key. A token need not have the point of an EC key, and can sign all the same.
    public: Option<Key>,
}

impl Held {
    pub(super) fn public(&self) -> Result<Key> {
        self.public.clone().ok_or_else(|| Error::failure("the engine does not have the public half of this key"))
    }
}

impl Key {
    pub fn is_held(&self) -> bool {
        self.0.held.is_some()
    }

    /// Call this before writing the private half anywhere: OpenSSL would write what stands in for it.
    pub fn require_exportable(&self) -> Result<()> {
        if self.is_held() {
            return Err(Error::failure("this private key stays in its engine, and cannot be exported; use get_public"));
        }
        Ok(())
    }

    /// The key to read numbers and names from. OpenSSL shows few of an engine's key.
    pub(in crate::sys) fn readable(&self) -> *mut ffi::EVP_PKEY {
        self.0.held.as_ref().and_then(|held| held.public.as_ref()).unwrap_or(self).as_ptr()
    }
}

#[cfg(engines)]
mod loading {
    use openssl::pkey::{PKey, Private, Public};

    use super::{Held, Key};
    use crate::sys::decoder::{self, Form};
    use crate::sys::pkey::{Contents, Family};

    impl Key {
        /// In place of the private number, an engine's key may have nothing, or zero.
        pub fn from_engine(key: PKey<Private>) -> Self {
            let plain = Self::from(key.clone());
            let secret = match plain.family() {
                Family::Rsa => c"d",
                Family::Ec => c"priv",
                _ => return plain,
            };
            if let Some(mut number) = plain.number(secret).filter(|number| number.num_bits() > 0) {
                number.clear();
                return plain;
            }
            Self::with_holding(key, Contents::Private, Some(Held { public: plain.ordinary_public() }))
        }

        pub fn public_from_engine(key: PKey<Public>) -> Self {
            let key = Self::from(key);
            key.ordinary_public().unwrap_or(key)
        }

        fn ordinary_public(&self) -> Option<Self> {
            let form = Form { algorithm: None, structure: c"SubjectPublicKeyInfo", contents: Contents::Public };
            decoder::decode(&self.public_key_to_der().ok()?, form).ok()
        }
    }
}
