//! HMAC through `EVP_MAC`.

use std::cell::RefCell;
use std::ptr;
use std::rc::Rc;

use openssl_sys as ffi;

use super::cache::{self, Cache};
use super::digest::{Digest, Hash};
use super::params::Params;
use super::{check, owned};
use crate::error::{Explain, Result};

owned!(struct Algorithm(ffi::EVP_MAC), freed by ffi::EVP_MAC_free);
owned!(struct Context(ffi::EVP_MAC_CTX), freed by ffi::EVP_MAC_CTX_free);

// Setting a context up costs more than the HMAC of a short message. One that is reused holds its
// last key until the next HMAC with that digest, or until the cache or the thread ends.
thread_local!(static BY_DIGEST: Cache<Rc<RefCell<Hmac>>> = const { Cache::new() });

#[inline]
pub fn hmac(digest: &Digest, key: &[u8], message: &[u8]) -> Result<Hash> {
    let set_up = || Ok(Some(Rc::new(RefCell::new(Hmac::new(digest, key)?))));
    let shared = cache::get(&BY_DIGEST, digest.fetch_name().to_bytes(), set_up)?;
    let shared = shared.expect("`set_up` never gives `None`");
    let mut hmac = shared.borrow_mut();
    hmac.start(Some(key), None)?;
    hmac.update(message)?;
    hmac.finish()
}

/// An HMAC in progress.
pub struct Hmac(Context);

impl Hmac {
    pub fn new(digest: &Digest, key: &[u8]) -> Result<Self> {
        // SAFETY: null selects the default library context and properties. Both results are ours,
        // and the context takes its own reference to the algorithm.
        let mut hmac = unsafe {
            let algorithm = Algorithm::from_ptr(ffi::EVP_MAC_fetch(ptr::null_mut(), c"HMAC".as_ptr(), ptr::null()))?;
            Self(Context::from_ptr(ffi::EVP_MAC_CTX_new(algorithm.as_ptr()))?)
        };
        hmac.start(Some(key), Some(Params::new().text(c"digest", digest.fetch_name())))
            .context(format_args!("cannot use {} for HMAC", digest.name()))?;
        Ok(hmac)
    }

    /// Starts again with the same key.
    pub fn reset(&mut self) -> Result<()> {
        self.start(None, None)
    }

    #[inline]
    fn start(&mut self, key: Option<&[u8]>, params: Option<&Params>) -> Result<()> {
        // The provider narrows the key's length to an `int`.
        key.map(super::int_length).transpose()?;
        // A null key keeps the old one. An empty slice is not null, so it is an empty key.
        let (key, length) = key.map_or((ptr::null(), 0), |key| (key.as_ptr(), key.len()));
        let params = params.map_or(ptr::null(), Params::as_ptr);
        // SAFETY: OpenSSL copies what it needs of the key and the parameters.
        check(unsafe { ffi::EVP_MAC_init(self.0.as_ptr(), key, length, params) }).map(drop)
    }

    #[inline]
    pub fn update(&mut self, data: &[u8]) -> Result<()> {
        // SAFETY: `new` has started the context.
        check(unsafe { ffi::EVP_MAC_update(self.0.as_ptr(), data.as_ptr(), data.len()) }).map(drop)
    }

    #[inline]
    fn finish(&mut self) -> Result<Hash> {
        let mut tag = Hash::empty();
        // SAFETY: OpenSSL checks the tag's length against the size that it is given.
        check(unsafe { ffi::EVP_MAC_final(self.0.as_ptr(), tag.bytes.as_mut_ptr(), &mut tag.length, Hash::LONGEST) })?;
        Ok(tag)
    }

    /// The tag of the input so far. More input may follow.
    pub fn tag(&self) -> Result<Hash> {
        self.try_clone()?.finish()
    }

    pub fn size(&self) -> usize {
        // SAFETY: `new` has started the context.
        unsafe { ffi::EVP_MAC_CTX_get_mac_size(self.0.as_ptr()) }
    }

    pub fn try_clone(&self) -> Result<Self> {
        // SAFETY: the copy is deep, and ours.
        unsafe { Context::from_ptr(ffi::EVP_MAC_CTX_dup(self.0.as_ptr())).map(Self) }
    }
}
