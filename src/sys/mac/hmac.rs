//! HMAC, with a fast path for short messages.

use std::cell::RefCell;
use std::rc::Rc;

use zeroize::Zeroizing;

use super::{Context, Mac};
use crate::error::{Error, Explain, Result};
use crate::sys::cache::{self, Cache};
use crate::sys::digest::{Digest, Hash};
use crate::sys::memory;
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
        let context = if digest.has_fixed_size() {
            Mac::fetch_with(c"HMAC", c"")?.start(key, Params::new().text(c"digest", digest.fetch_name()))
        } else {
            Err(Error::failure("it has no fixed size"))
        };
        context.context(format_args!("cannot use {} for HMAC", digest.name()))
    }

    #[inline]
    fn finish_hmac(&mut self) -> Result<Hash> {
        let mut tag = Hash::empty();
        tag.length = self.finish_into(&mut tag.bytes)?;
        Ok(tag)
    }
}

/// An HMAC in progress.
pub struct Hmac {
    context: Context,
    /// Without a key, OpenSSL 3.0.2 does not start again.
    key: Zeroizing<Vec<u8>>,
}

impl Hmac {
    pub fn new(digest: &Digest, key: &[u8]) -> Result<Self> {
        Ok(Self { context: Context::hmac(digest, key)?, key: memory::copy(key)?.into() })
    }

    /// Starts again with the same key.
    pub fn reset(&mut self) -> Result<()> {
        self.context.restart(Some(&self.key), None)
    }

    #[inline]
    pub fn update(&mut self, data: &[u8]) -> Result<()> {
        self.context.update(data)
    }

    /// The tag of the input so far. More input may follow.
    pub fn tag(&self) -> Result<Hash> {
        self.context.try_clone()?.finish_hmac()
    }

    pub fn size(&self) -> usize {
        self.context.size()
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { context: self.context.try_clone()?, key: memory::copy(&self.key)?.into() })
    }
}
