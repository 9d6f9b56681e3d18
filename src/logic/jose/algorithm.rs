//! The signature algorithms of RFC 7518, 8037 and 8812, and the keys that each one takes.

use std::ffi::CStr;

use openssl::memcmp;
use openssl::nid::Nid;

use crate::error::{Error, Explain, Result};
use crate::logic::pkey::raw::{ED448, ED25519};
use crate::logic::pkey::raw_signature::RawForm;
use crate::sys::digest::Digest;
use crate::sys::mac::hmac;
use crate::sys::params::Params;
use crate::sys::pkey::{Family, Key, Message, Scheme};

pub struct Algorithm {
    pub name: &'static str,
    method: Method,
}

/// Each with the name of its digest.
#[derive(Clone, Copy)]
enum Method {
    Hmac(&'static CStr),
    Pkcs1(&'static CStr),
    Pss(&'static CStr),
    Ecdsa(&'static CStr, &'static str, Nid),
    EdDsa,
}

pub const ALGORITHMS: &[Algorithm] = &[
    Algorithm { name: "HS256", method: Method::Hmac(c"SHA256") },
    Algorithm { name: "HS384", method: Method::Hmac(c"SHA384") },
    Algorithm { name: "HS512", method: Method::Hmac(c"SHA512") },
    Algorithm { name: "RS256", method: Method::Pkcs1(c"SHA256") },
    Algorithm { name: "RS384", method: Method::Pkcs1(c"SHA384") },
    Algorithm { name: "RS512", method: Method::Pkcs1(c"SHA512") },
    Algorithm { name: "PS256", method: Method::Pss(c"SHA256") },
    Algorithm { name: "PS384", method: Method::Pss(c"SHA384") },
    Algorithm { name: "PS512", method: Method::Pss(c"SHA512") },
    Algorithm { name: "ES256", method: Method::Ecdsa(c"SHA256", "P-256", Nid::X9_62_PRIME256V1) },
    Algorithm { name: "ES384", method: Method::Ecdsa(c"SHA384", "P-384", Nid::SECP384R1) },
    Algorithm { name: "ES512", method: Method::Ecdsa(c"SHA512", "P-521", Nid::SECP521R1) },
    Algorithm { name: "ES256K", method: Method::Ecdsa(c"SHA256", "secp256k1", Nid::SECP256K1) },
    Algorithm { name: "EdDSA", method: Method::EdDsa },
];

/// RFC 7518, section 3.3.
const LEAST_RSA_BITS: u32 = 2048;
const WRONG: &str = "the signature is wrong";

/// What signs or verifies.
#[derive(Clone, Copy)]
pub enum Material<'a> {
    Secret(&'a [u8]),
    Key(&'a Key),
}

impl Algorithm {
    pub fn sign(&self, material: Material, input: &[u8]) -> Result<Vec<u8>> {
        let key = match material {
            Material::Secret(secret) => return self.tag(secret, input),
            Material::Key(key) => key,
        };
        let signature = key.sign(Message::Whole(input), &self.scheme(key)?)?;
        match RawForm::of(key) {
            Some(form) => form.encode(&signature),
            None => Ok(signature),
        }
    }

    pub fn verify(&self, material: Material, input: &[u8], signature: &[u8]) -> Result<()> {
        let key = match material {
            Material::Secret(secret) => {
                let tag = self.tag(secret, input)?;
                let is_right = tag.len() == signature.len() && memcmp::eq(&tag, signature);
                return if is_right { Ok(()) } else { Err(Error::failure(WRONG)) };
            }
            Material::Key(key) => key,
        };
        let scheme = self.scheme(key)?;
        let verify = |signature: &[u8]| key.verify(Message::Whole(input), signature, &scheme);
        match RawForm::of(key) {
            Some(form) => form.decode(signature).and_then(|der| verify(&der)),
            // OpenSSL takes a PSS signature that has lost its leading zeros.
            None if signature.len() != key.size() => Err(Error::failure(WRONG)),
            None => verify(signature),
        }
        .explain(WRONG)
    }

    /// Whether a JWK with this `kty` and `crv` is of the right kind.
    pub fn takes(&self, key_type: &[u8], curve: Option<&[u8]>) -> bool {
        match self.method {
            Method::Hmac(_) => key_type == b"oct",
            Method::Pkcs1(_) | Method::Pss(_) => key_type == b"RSA",
            Method::Ecdsa(_, name, _) => key_type == b"EC" && curve == Some(name.as_bytes()),
            Method::EdDsa => key_type == b"OKP" && matches!(curve, Some(b"Ed25519" | b"Ed448")),
        }
    }

    #[cold]
    pub fn wrong_key(&self) -> Error {
        let needed = match self.method {
            Method::Hmac(_) => "a shared secret".into(),
            Method::Pkcs1(_) | Method::Pss(_) => "an RSA key".into(),
            Method::Ecdsa(_, curve, _) => format!("an EC key on {curve}"),
            Method::EdDsa => "an Ed25519 or Ed448 key".into(),
        };
        Error::failure(format!("the key is not for {}, which needs {needed}", self.name))
    }

    fn tag(&self, secret: &[u8], input: &[u8]) -> Result<Vec<u8>> {
        let Method::Hmac(digest) = self.method else { return Err(self.wrong_key()) };
        let digest = Digest::named(digest)?;
        // RFC 7518, section 3.2: one token is all that a search for a short secret needs.
        let (least, given) = (digest.hash_length(), secret.len());
        if given < least {
            return Err(Error::failure(format!(
                "the secret is too short: {} needs {least} bytes, got {given}",
                self.name
            )));
        }
        Ok(hmac(&digest, secret, input)?.to_vec())
    }

    /// Fails unless `key` is of this algorithm's kind.
    fn scheme(&self, key: &Key) -> Result<Scheme<'static>> {
        let mut settings = Params::new();
        let digest = match self.method {
            Method::Pkcs1(digest) if key.family() == Family::Rsa => Some(digest),
            Method::Pss(digest) if key.family() == Family::Rsa || key.algorithm() == c"RSA-PSS" => {
                settings.text(c"pad-mode", c"pss").text(c"saltlen", c"digest").text(c"mgf1-digest", digest);
                Some(digest)
            }
            Method::Ecdsa(digest, _, curve) if key.family() == Family::Ec && key.curve_nid() == curve => Some(digest),
            Method::EdDsa if ED25519.describes(key) || ED448.describes(key) => None,
            _ => return Err(self.wrong_key()),
        };
        if matches!(self.method, Method::Pkcs1(_) | Method::Pss(_)) && key.bits() < LEAST_RSA_BITS {
            let (name, bits) = (self.name, key.bits());
            return Err(Error::failure(format!(
                "the key is too short: {name} needs {LEAST_RSA_BITS} bits, got {bits}"
            )));
        }
        Ok(Scheme { digest: digest.map(Digest::named).transpose()?, settings })
    }
}
