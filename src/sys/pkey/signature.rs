//! Signatures.

use std::ffi::{CStr, c_char, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::hash::MessageDigest;
use openssl::md_ctx::MdCtx;
use openssl_sys as ffi;

use super::context::{self, apply, collect, verdict};
use super::spare::Spare;
use super::{Contents, Context, Family, Identity, Key, present};
use crate::error::{Error, Result};
use crate::sys::digest::{Digest, Hash};
use crate::sys::params::Params;
use crate::sys::{check, int_length};

type Begin = unsafe extern "C" fn(
    context: *mut ffi::EVP_MD_CTX,
    key_context: *mut *mut ffi::EVP_PKEY_CTX,
    digest: *const ffi::EVP_MD,
    engine: *mut ffi::ENGINE,
    key: *mut ffi::EVP_PKEY,
) -> c_int;

unsafe extern "C" {
    fn EVP_PKEY_can_sign(key: *const ffi::EVP_PKEY) -> c_int;
    fn EVP_PKEY_get_default_digest_name(key: *mut ffi::EVP_PKEY, name: *mut c_char, room: usize) -> c_int;
}

pub enum Message<'a> {
    Whole(&'a [u8]),
    /// The output of the scheme's digest.
    Hashed(Hash),
}

pub struct Scheme<'a> {
    /// `None` for algorithms that bring their own, such as Ed25519.
    pub digest: Option<Digest>,
    pub settings: Params<'a>,
}

impl Key {
    /// Whether the key's algorithm has signatures at all.
    pub fn can_sign(&self) -> bool {
        // SAFETY: the key is live, and only read.
        unsafe { EVP_PKEY_can_sign(self.as_ptr()) == 1 }
    }

    /// Whether a signature depends on the message through its plain hash alone.
    pub fn signs_hashes(&self) -> bool {
        matches!(self.family(), Family::Rsa | Family::Ec | Family::Dsa) || self.algorithm() == c"RSA-PSS"
    }

    /// The digest that OpenSSL pairs with this key; `None` if the algorithm takes none.
    pub fn default_digest(&self) -> Result<Option<Digest>> {
        let mut buffer = [0u8; 80];
        // SAFETY: OpenSSL writes at most the length given, and does not change the key.
        let status =
            unsafe { EVP_PKEY_get_default_digest_name(self.as_ptr(), buffer.as_mut_ptr().cast(), buffer.len()) };
        let name = present(status).and_then(|()| CStr::from_bytes_until_nul(&buffer).ok());
        name.filter(|&name| name != c"UNDEF").map(Digest::named).transpose()
    }

    pub fn sign(&self, message: Message, scheme: &Scheme) -> Result<Vec<u8>> {
        self.require(Contents::Private)?;
        match self.hash_early(message, scheme)? {
            Message::Hashed(hash) => {
                self.with_hash_context(&self.0.signer, ffi::EVP_PKEY_sign_init, scheme, |context| {
                    context.transform(ffi::EVP_PKEY_sign, &hash)
                })
            }
            Message::Whole(data) => {
                let context = self.for_message(ffi::EVP_DigestSignInit, scheme)?;
                // SAFETY: this writes at most `*length` bytes. For a null output it only measures,
                // and does not consume the data.
                collect(|output, length| unsafe {
                    ffi::EVP_DigestSign(context.as_ptr(), output, length, data.as_ptr(), data.len())
                })
            }
        }
    }

    /// Succeeds only for a good signature.
    pub fn verify(&self, message: Message, signature: &[u8], scheme: &Scheme) -> Result<()> {
        self.require(Contents::Public)?;
        // OpenSSL's DSA and ECDSA verifiers cut the length to an `int`.
        int_length(signature)?;

        match self.hash_early(message, scheme)? {
            Message::Hashed(hash) => {
                self.with_hash_context(&self.0.verifier, ffi::EVP_PKEY_verify_init, scheme, |context| {
                    context.verify(signature, &hash)
                })
            }
            Message::Whole(data) => {
                let context = self.for_message(ffi::EVP_DigestVerifyInit, scheme)?;
                let (start, length) = (signature.as_ptr(), signature.len());
                // SAFETY: the context is ready to verify, and both inputs are only read.
                verdict(unsafe { ffi::EVP_DigestVerify(context.as_ptr(), start, length, data.as_ptr(), data.len()) })
            }
        }
    }

    /// Hashing here spares OpenSSL the setting up and copying of a second context.
    fn hash_early<'a>(&self, message: Message<'a>, scheme: &Scheme) -> Result<Message<'a>> {
        match (message, scheme.digest.as_ref().filter(|_| self.signs_hashes())) {
            (Message::Whole(data), Some(digest)) => digest.hash(data).map(Message::Hashed),
            (Message::Hashed(_), None) => Err(Error::misuse(format!(
                "{} signatures need the whole message, not a digest context",
                self.algorithm().to_string_lossy()
            ))),
            (message, _) => Ok(message),
        }
    }

    /// Settings cannot be taken back, so a context that has any serves only once.
    fn with_hash_context<T>(
        &self,
        spare: &Spare,
        begin: context::Begin,
        scheme: &Scheme,
        operation: impl FnOnce(&Context) -> Result<T>,
    ) -> Result<T> {
        let prepare = || self.for_hash(begin, scheme);
        match &scheme.digest {
            Some(digest) if scheme.settings.is_empty() => spare.lend(digest.fetch_name(), prepare, operation),
            _ => operation(&prepare()?),
        }
    }

    fn for_hash(&self, begin: context::Begin, scheme: &Scheme) -> Result<Context> {
        let mut digest = Params::new();
        if let Some(algorithm) = &scheme.digest {
            digest.text(c"digest", algorithm.fetch_name());
        }
        let context = Context::for_key(self)?.begin(begin, &digest)?;
        // SAFETY: the context is live.
        unsafe { apply(context.as_ptr(), &scheme.settings)? };
        Ok(context)
    }

    /// For `X509_sign_ctx` and its like. `None` unless this is an SM2 key.
    pub(in crate::sys) fn sm2_signer(&self, digest: MessageDigest, identity: &Identity) -> Result<Option<MdCtx>> {
        let settings = self.identify(Params::new(), identity.bytes());
        let begin = || self.begin_message(ffi::EVP_DigestSignInit, digest.as_ptr(), &settings);
        (self.family() == Family::Sm2).then(begin).transpose()
    }

    fn for_message(&self, begin: Begin, scheme: &Scheme) -> Result<MdCtx> {
        let digest = scheme.digest.as_ref().map_or(ptr::null(), |digest| digest.as_ptr().cast_const());
        self.begin_message(begin, digest, &scheme.settings)
    }

    fn begin_message(&self, begin: Begin, digest: *const ffi::EVP_MD, settings: &Params) -> Result<MdCtx> {
        let (context, mut key_context) = (MdCtx::new()?, ptr::null_mut());
        // SAFETY: `context` takes its own references, and owns `key_context` once `begin` succeeds.
        unsafe {
            check(begin(context.as_ptr(), &mut key_context, digest, ptr::null_mut(), self.as_ptr()))?;
            apply(key_context, settings)?;
        }
        Ok(context)
    }
}
