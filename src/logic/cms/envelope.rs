//! Opens envelopes, for `cms` and `pkcs7` alike.

use openssl::nid::Nid;
use openssl_sys::CMS_DEBUG_DECRYPT;
use zeroize::Zeroizing;

use super::document::AUTH_ENVELOPED;
use super::structure;
use crate::error::{Error, Explain, Result};
use crate::logic::reader::der::Element;
use crate::sys::asn1;
use crate::sys::cipher::Cipher;
use crate::sys::cms::{self, BAD_DECRYPT, Credential, Decryption, Flags, Message, Padding, TEXT};

const NOT_TEXT: &str = "the message is damaged, or has no text header (bad decrypt)";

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
        let cipher = content_cipher(message.kind(), self.der)?;
        let Some(is_sound) = self.examine(&message, &cipher, credential)? else {
            return message.decrypt(credential, self.detached, self.flags | CMS_DEBUG_DECRYPT);
        };
        match message.decrypt(credential, self.detached, self.flags) {
            Ok(content) if is_sound => Ok(content),
            Err(error) if !self.is_about_text(&error, &cipher) => Err(error),
            _ if self.flags & TEXT == 0 => Err(cms::bad_decrypt()),
            _ => Err(cms::bad_decrypt().explained(NOT_TEXT)),
        }
    }

    /// For content that is yet to come. With `false`, the decryption must run to its end and then fail.
    pub fn begin(&self, credential: Credential) -> Result<(Decryption, bool)> {
        let message = Message::from_der(self.der).context("the message is damaged")?;
        let is_sound = self.examine(&message, &content_cipher(message.kind(), self.der)?, credential)?;
        let flags = if is_sound.is_some() { self.flags } else { self.flags | CMS_DEBUG_DECRYPT };
        Ok((message.decrypting(credential, flags)?, is_sound != Some(false)))
    }

    /// Checks the recipient. If its key is in a PKCS#1 v1.5 block, this tells whether that is sound.
    ///
    /// Telling a bad block apart helps Bleichenbacher's attack. So OpenSSL goes on with a random key,
    /// and its failure stands; only a chance success is undone.
    fn examine(&self, message: &Message, cipher: &Cipher, credential: Credential) -> Result<Option<bool>> {
        let body = structure::body(self.der);
        match credential {
            Credential::Password(_) => structure::check_passwords(body)?,
            Credential::Private(key, certificate) => {
                if let Some(index) = message.key_transport_index(certificate) {
                    let (algorithm, block) = structure::key_transport(body, index);
                    if self.padding_of(algorithm)? == Some(Padding::Pkcs1) {
                        return Ok(Some(takes_key_of(cipher, cms::transported_length(block, key)?)));
                    }
                }
            }
            Credential::Shared { .. } => {}
        }
        Ok(None)
    }

    /// Good padding without a header must read like bad padding: only under a sound block does it repeat.
    fn is_about_text(&self, error: &Error, cipher: &Cipher) -> bool {
        let reason = error.reports().first().map_or("", |report| &report.reason);
        self.flags & TEXT != 0 && !cipher.mode().is_aead() && (reason == BAD_DECRYPT || reason.starts_with("mime"))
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

pub fn takes_key_of(cipher: &Cipher, length: usize) -> bool {
    const VARIABLE_LENGTH: [&str; 4] = ["RC2", "RC4", "BF", "CAST5"];
    let is_variable = VARIABLE_LENGTH.iter().any(|family| cipher.name().starts_with(family));
    length == cipher.key_length() || is_variable && (1..=128).contains(&length)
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
