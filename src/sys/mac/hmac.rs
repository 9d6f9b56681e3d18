//! HMAC, with a fast path for short messages.

use std::cell::RefCell;
use std::rc::Rc;

use openssl_sys as ffi;

use super::{Context, Mac};
use crate::error::{Error, Explain, Result};
use crate::sys::cache::{self, Cache};
use crate::sys::check;
use crate::sys::digest::{Digest, Hash};
use crate::sys::params::Params;
use crate::sys::provider::Provided;

// Setting a context up costs more than the HMAC of a short message. One that is reused holds its
// last key until the next HMAC with that digest, or until the cache or the thread ends.
thread_local!(static BY_DIGEST: Cache<Rc<RefCell<Context>>> = const { Cache::new() });

#[inline]
pub fn hmac(digest: &Digest, key: &[u8], message: &[u8]) -> Result<Hash> {
    let set_up = || Ok(Some(Rc::new(RefCell::new(Context::hmac(digest, key)?))));
    let shared = cache::get(&BY_DIGEST, digest.fetch_name().to_bytes(), set_up)?;
    let shared = shared.expect("`set_up` never gives `None`");
    let mut hmac = shared.borrow_mut();
    hmac.restart(Some(key), None)?;
    hmac.update(message)?;
    hmac.finish_hmac()
}

impl Context {
    pub fn hmac(digest: &Digest, key: &[u8]) -> Result<Self> {
        let context = Self::keyless_hmac(digest).and_then(|mut new| new.restart(Some(key), None).map(|()| new));
        context.context(format_args!("cannot use {} for HMAC", digest.name()))
    }

    /// It must be given a key before any input.
    pub(super) fn keyless_hmac(digest: &Digest) -> Result<Self> {
        if !digest.has_fixed_size() {
            return Err(Error::failure("it has no fixed size"));
        }
        let (mac, mut params) = (Mac::fetch_with(c"HMAC", c"")?, Params::new());
        params.text(c"digest", digest.fetch_name());
        // SAFETY: the context is ours, and OpenSSL copies the parameters.
        unsafe {
            let context = Self::from_ptr(ffi::EVP_MAC_CTX_new(mac.as_ptr()))?;
            check(ffi::EVP_MAC_CTX_set_params(context.as_ptr(), params.as_ptr()))?;
            Ok(context)
        }
    }

    #[inline]
    pub(super) fn finish_hmac(&mut self) -> Result<Hash> {
        let mut tag = Hash::empty();
        tag.length = self.finish_into(&mut tag.bytes)?;
        Ok(tag)
    }
}
