//! Digest algorithms and their contexts.

use std::ffi::{CStr, c_char, c_int, c_ulong};
use std::ops::Deref;
use std::ptr;
use std::sync::Arc;

use foreign_types::ForeignTypeRef;
use openssl::hash::MessageDigest;
use openssl::md::MdRef;
use openssl::nid::Nid;
use openssl_sys as ffi;
use zeroize::{Zeroize, Zeroizing};

use super::cache::{self, Cache};
use super::provider::{self, Provided};
use super::scratch::Scratch;
use super::{check, owned, text};
use crate::error::{Error, Result};

unsafe extern "C" {
    fn EVP_MD_get0_provider(algorithm: *const ffi::EVP_MD) -> *const ffi::OSSL_PROVIDER;
    pub(super) fn EVP_MD_get0_name(md: *const ffi::EVP_MD) -> *const c_char;
    fn EVP_MD_get_flags(md: *const ffi::EVP_MD) -> c_ulong;
    fn EVP_MD_get_pkey_type(md: *const ffi::EVP_MD) -> c_int;
}

owned!(struct Fetched(ffi::EVP_MD), freed by ffi::EVP_MD_free);

/// A digest algorithm, as a provider offers it. Clones are cheap.
#[derive(Clone)]
pub struct Digest(Arc<Shared>);

struct Shared {
    md: Fetched,
    /// For SHAKE, which has no length of its own from OpenSSL 3.4 on: the one that it had before.
    usual_length: Option<usize>,
    /// Reused by [`Digest::hash`]. Between calls it holds the last hash, and none of the input.
    scratch: Scratch<Option<Context>>,
}

// SAFETY: any thread may free these, once the last user has let go.
unsafe impl Send for Shared {}
// SAFETY: a fetched algorithm does not change, and `Scratch` keeps to one thread.
unsafe impl Sync for Shared {}

thread_local!(static BY_NAME: Cache<Digest> = const { Cache::new() });

impl Digest {
    /// `None` if there is no such digest; a failure if no provider offers it.
    #[inline(always)]
    pub fn find(name: &CStr) -> Result<Option<Self>> {
        cache::get(&BY_NAME, name.to_bytes(), || {
            Ok(provider::find(name, |name| Self::fetch_with(name, c""), resolve_alias)?
                .filter(|found| found.fetch_name() != provider::NULL))
        })
    }

    /// `None` unless `name` was found lately. This spares a short hash the counting of references.
    #[inline(always)]
    pub fn hash_if_cached(name: &[u8], message: &[u8]) -> Option<Result<Hash>> {
        cache::peek(&BY_NAME, name, |digest| digest.hash(message))
    }

    /// For names that the program itself supplies, such as defaults.
    pub fn named(name: &CStr) -> Result<Self> {
        Self::find(name)?.ok_or_else(|| Error::failure(format!("unknown digest {name:?}")))
    }

    /// The provider's name for it, such as `SHA2-256`.
    pub fn fetch_name(&self) -> &CStr {
        // SAFETY: a fetched digest has a name, and owns it.
        unsafe { CStr::from_ptr(EVP_MD_get0_name(self.as_ptr())) }
    }

    /// The short name, such as `SHA256`.
    pub fn name(&self) -> &str {
        let short = Some(self.type_()).filter(|&nid| nid != Nid::UNDEF).and_then(|nid| nid.short_name().ok());
        // SAFETY: the name lives as long as the digest.
        short.or_else(|| unsafe { text(self.fetch_name().as_ptr()) }).unwrap_or_default()
    }

    pub fn flags(&self) -> c_ulong {
        // SAFETY: the digest is live.
        unsafe { EVP_MD_get_flags(self.as_ptr()) }
    }

    /// The length of the hashes that this module gives.
    pub fn hash_length(&self) -> usize {
        self.0.usual_length.unwrap_or_else(|| self.size())
    }

    /// Ends the hash in `context`.
    ///
    /// # Safety
    /// `context` was started with this algorithm.
    #[inline]
    pub(super) unsafe fn finish(&self, context: *mut ffi::EVP_MD_CTX) -> Result<Hash> {
        let (mut hash, mut length) = (Hash::empty(), 0);
        // SAFETY: OpenSSL's callers all rely on `EVP_MAX_MD_SIZE` as the bound, and the usual lengths are below it.
        check(unsafe {
            match self.0.usual_length {
                None => ffi::EVP_DigestFinal_ex(context, hash.bytes.as_mut_ptr(), &mut length),
                Some(length) => ffi::EVP_DigestFinalXOF(context, hash.bytes.as_mut_ptr(), length),
            }
        })?;
        hash.length = self.0.usual_length.unwrap_or(length as usize);
        Ok(hash)
    }

    /// False for SHAKE and its kind, with which HMAC and the KDFs are not defined.
    pub fn has_fixed_size(&self) -> bool {
        const EXTENDABLE_OUTPUT: c_ulong = 0x2;
        self.flags() & EXTENDABLE_OUTPUT == 0 && self.size() > 0
    }

    /// The signature algorithm that OpenSSL pairs with this digest.
    pub fn signature_nid(&self) -> Nid {
        // SAFETY: a built-in description is static. Only those carry this field.
        self.built_in().map_or(Nid::UNDEF, |md| Nid::from_raw(unsafe { EVP_MD_get_pkey_type(md.as_ptr()) }))
    }

    /// The static description that much of the openssl crate takes. OpenSSL fetches it anew on use.
    pub fn built_in(&self) -> Result<MessageDigest> {
        MessageDigest::from_nid(self.type_()).ok_or_else(|| Error::failure(format!("{} has no OID", self.name())))
    }

    #[inline(always)]
    pub fn hash(&self, message: &[u8]) -> Result<Hash> {
        self.0.scratch.lend(|scratch| {
            let context = match scratch {
                Some(context) => context,
                None => scratch.insert(Context::empty()?),
            };
            context.restart(self)?;
            context.update(message)?;
            // SAFETY: the context was just started with this digest.
            unsafe { self.finish(context.as_ptr()) }
        })
    }

    /// For a hash that is as good as a key. [`hash`](Self::hash) would leave it in the context that it reuses.
    pub fn hash_secret(&self, parts: &[&[u8]]) -> Result<Zeroizing<Vec<u8>>> {
        let mut hasher = Hasher::new(self.clone())?;
        parts.iter().try_for_each(|part| hasher.update(part))?;
        let mut hash = hasher.hash()?;
        let secret = Zeroizing::new(hash.to_vec());
        hash.bytes.zeroize();
        Ok(secret)
    }
}

impl Provided for Digest {
    fn fetch_with(name: &CStr, properties: &CStr) -> Result<Self> {
        // SAFETY: null selects the default library context; the reference is ours.
        let md = unsafe { Fetched::from_ptr(ffi::EVP_MD_fetch(ptr::null_mut(), name.as_ptr(), properties.as_ptr()))? };
        // SAFETY: the digest is live.
        let usual_length = match Nid::from_raw(unsafe { ffi::EVP_MD_get_type(md.as_ptr()) }) {
            Nid::SHAKE128 => Some(16),
            Nid::SHAKE256 => Some(32),
            _ => None,
        };
        Ok(Self(Arc::new(Shared { md, usual_length, scratch: Scratch::new() })))
    }

    fn provider_name(&self) -> String {
        // SAFETY: a fetched algorithm has a provider, and keeps it alive.
        unsafe { provider::name_of(EVP_MD_get0_provider(self.as_ptr())) }
    }
}

impl Deref for Digest {
    type Target = MdRef;

    #[inline]
    fn deref(&self) -> &MdRef {
        // SAFETY: the pointer lives as long as `self`.
        unsafe { MdRef::from_ptr(self.0.md.as_ptr()) }
    }
}

fn resolve_alias(name: &CStr) -> Option<&'static CStr> {
    // SAFETY: the table holds static digests, whose names are static.
    unsafe {
        let md = ffi::EVP_get_digestbyname(name.as_ptr());
        (!md.is_null()).then(|| CStr::from_ptr(EVP_MD_get0_name(md)))
    }
}

/// The output of a digest or an HMAC.
pub struct Hash {
    pub(super) bytes: [u8; Self::LONGEST],
    pub(super) length: usize,
}

impl Hash {
    pub const LONGEST: usize = ffi::EVP_MAX_MD_SIZE as usize;

    #[inline]
    pub(super) fn empty() -> Self {
        Self { bytes: [0; Self::LONGEST], length: 0 }
    }
}

impl Deref for Hash {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

owned!(struct Context(ffi::EVP_MD_CTX), freed by ffi::EVP_MD_CTX_free);

impl Context {
    fn empty() -> Result<Self> {
        // SAFETY: the new context is ours.
        unsafe { Self::from_ptr(ffi::EVP_MD_CTX_new()) }
    }

    #[inline]
    fn restart(&mut self, digest: &Digest) -> Result<()> {
        // SAFETY: the context takes its own reference to the digest.
        check(unsafe { ffi::EVP_DigestInit_ex(self.as_ptr(), digest.as_ptr(), ptr::null_mut()) }).map(drop)
    }

    #[inline]
    fn update(&mut self, data: &[u8]) -> Result<()> {
        // SAFETY: every caller has started the context, and the length is a `size_t`.
        check(unsafe { ffi::EVP_DigestUpdate(self.as_ptr(), data.as_ptr().cast(), data.len()) }).map(drop)
    }
}

/// A digest in progress.
pub struct Hasher {
    digest: Digest,
    context: Context,
}

impl Hasher {
    pub fn new(digest: Digest) -> Result<Self> {
        let mut context = Context::empty()?;
        context.restart(&digest)?;
        Ok(Self { digest, context })
    }

    pub fn digest(&self) -> &Digest {
        &self.digest
    }

    pub fn reset(&mut self) -> Result<()> {
        self.context.restart(&self.digest)
    }

    #[inline]
    pub fn update(&mut self, data: &[u8]) -> Result<()> {
        self.context.update(data)
    }

    /// The hash of the input so far. More input may follow.
    pub fn hash(&self) -> Result<Hash> {
        let copy = self.copy_context()?;
        // SAFETY: a hasher's context is started with its digest.
        unsafe { self.digest.finish(copy.as_ptr()) }
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { context: self.copy_context()?, digest: self.digest.clone() })
    }

    fn copy_context(&self) -> Result<Context> {
        let context = Context::empty()?;
        // SAFETY: both contexts are live, and the source is started.
        check(unsafe { ffi::EVP_MD_CTX_copy_ex(context.as_ptr(), self.context.as_ptr()) })?;
        Ok(context)
    }
}
