//! HMAC, with a fast path for short messages.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Context, Mac};
use crate::error::{Error, Explain, Result};
use crate::sys::cache::{self, Cache};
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
        let context = if digest.has_fixed_size() {
            Mac::fetch_with(c"HMAC", c"")?.start(key, Params::new().text(c"digest", digest.fetch_name()))
        } else {
            Err(Error::failure("it has no fixed size"))
        };
        context.context(format_args!("cannot use {} for HMAC", digest.name()))
    }

    #[inline]
    pub(super) fn finish_hmac(&mut self) -> Result<Hash> {
        let mut tag = Hash::empty();
        tag.length = self.finish_into(&mut tag.bytes)?;
        Ok(tag)
    }
}
