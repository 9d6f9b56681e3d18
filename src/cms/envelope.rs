//! Opens envelopes, for `cms` and `pkcs7` alike. Nothing here knows of Lua.

use openssl::nid::Nid;
use openssl_sys::CMS_DEBUG_DECRYPT;
use zeroize::Zeroizing;

use super::document::AUTH_ENVELOPED;
use super::structure;
use crate::error::{Error, Explain, Result};
use crate::reader::der::Element;
use crate::sys::asn1;
use crate::sys::cipher::Cipher;
use crate::sys::cms::{self, Credential, Flags, Message, Padding};
use crate::sys::params::Params;
use crate::sys::pkey::Key;

pub struct Envelope<'a> {
    pub der: &'a [u8],
    pub detached: Option<&'a [u8]>,
    pub flags: Flags,
    /// The only one that an RSA key is to be used with.
    pub padding: Option<Padding>,
}

impl Envelope<'_> {
    pub fn open(&self, credential: Credential) -> Result<Zeroizing<Vec<u8>>> {
        let message = Message::from_der(self.der).context("the message is damaged")?;
        let (body, cipher) = (structure::body(self.der), content_cipher(message.kind(), self.der)?);
        match credential {
            Credential::Password(_) => structure::check_passwords(body)?,
            Credential::Private(key, certificate) => {
                if let Some(index) = message.key_transport_index(certificate) {
                    let (algorithm, block) = structure::key_transport(body, index);
                    if self.padding_of(algorithm)? == Some(Padding::Pkcs1) {
                        // Telling a bad block apart helps Bleichenbacher's attack. So OpenSSL goes on
                        // with a random key, and its failure stands; only a chance success is undone.
                        let is_sound = holds_content_key(block, key, &cipher);
                        let content = message.decrypt(credential, self.detached, self.flags)?;
                        return if is_sound { Ok(content) } else { Err(cms::bad_decrypt()) };
                    }
                }
            }
            Credential::Shared { .. } => {}
        }
        message.decrypt(credential, self.detached, self.flags | CMS_DEBUG_DECRYPT)
    }

    fn padding_of(&self, algorithm: Element) -> Result<Option<Padding>> {
        let padding = match structure::algorithm(algorithm)? {
            Nid::RSAENCRYPTION => Some(Padding::Pkcs1),
            Nid::RSAESOAEP => Some(Padding::Oaep),
            _ => None,
        };
        if self.padding.is_some() && self.padding != padding {
            return Err(Error::failure("the message uses another RSA padding than the one asked for"));
        }
        Ok(padding)
    }
}

/// Whether a PKCS#1 v1.5 block is well formed. Left to itself, OpenSSL from 3.2 on answers a bad one with random bytes.
fn holds_content_key(block: &[u8], key: &Key, cipher: &Cipher) -> bool {
    let content_key = key.decrypt(block, Params::new().integer(c"implicit-rejection", 0));
    content_key.is_ok_and(|content_key| takes_key(cipher, &content_key))
}

pub fn takes_key(cipher: &Cipher, key: &[u8]) -> bool {
    const VARIABLE_LENGTH: [&str; 4] = ["RC2", "RC4", "BF", "CAST5"];
    let is_variable = VARIABLE_LENGTH.iter().any(|family| cipher.name().starts_with(family));
    key.len() == cipher.key_length() || is_variable && (1..=128).contains(&key.len())
}

/// Looks the message's cipher up, which loads the legacy provider for an old one, and refuses a
/// message whose authentication has been stripped or weakened.
pub fn content_cipher(kind: Nid, der: &[u8]) -> Result<Cipher> {
    let body = structure::body(der);
    let name = asn1::short_name(structure::algorithm(structure::content_encryption(body))?);
    let cipher = name.map_or(Ok(None), |name| Cipher::find(&name))?;
    let cipher = cipher.ok_or_else(|| Error::failure("the message's cipher is unknown"))?;
    match (kind == AUTH_ENVELOPED, cipher.mode().is_aead()) {
        (true, true) => structure::check_authenticated(body).map(|()| cipher),
        (false, false) => Ok(cipher),
        _ => Err(Error::failure(format!("the message's type does not go with its cipher, {}", cipher.label()))),
    }
}
