//! HMAC, with a fast path for short messages.

use std::cell::RefCell;
use std::rc::Rc;

use zeroize::Zeroizing;

use super::nested::{self, Key};
use super::{Context, Mac};
use crate::error::{Error, Explain, Result};
use crate::sys::cache::{self, Cache};
use crate::sys::digest::{Digest, Hash, Hasher};
use crate::sys::memory;
use crate::sys::params::Params;
use crate::sys::provider::Provided;

// Setting a context up costs more than the HMAC of a short message. One that is reused holds its
// last key until the next HMAC with that digest, or until the cache or the thread ends.
thread_local!(static BY_DIGEST: Cache<Rc<RefCell<Reused>>> = const { Cache::new() });

enum Reused {
    Nested(Hasher),
    Provided(Context),
}

#[inline]
pub fn hmac(digest: &Digest, key: &[u8], message: &[u8]) -> Result<Hash> {
    let set_up = || {
        let reused = match nested::digest_for(digest) {
            Some(digest) => Reused::Nested(Hasher::new(digest)?),
            None => Reused::Provided(Context::hmac(digest, key)?),
        };
        Ok(Some(Rc::new(RefCell::new(reused))))
    };
    let shared = cache::get(&BY_DIGEST, digest.fetch_name().to_bytes(), set_up)?;
    match &mut *shared.expect("`set_up` never gives `None`").borrow_mut() {
        Reused::Nested(hasher) => {
            let mut block = Key::EMPTY;
            block.set(hasher, key)?;
            block.begin(hasher)?;
            hasher.update(message)?;
            block.finish(hasher)
        }
        Reused::Provided(hmac) => {
            hmac.restart(Some(key), None)?;
            hmac.update(message)?;
            hmac.finish_hmac()
        }
    }
}

impl Context {
    pub fn hmac(digest: &Digest, key: &[u8]) -> Result<Self> {
        let context = if digest.has_fixed_size() {
            Mac::fetch_with(c"HMAC", c"")?.start(key, Params::new().text(c"digest", digest.fetch_name()))
        } else {
            Err(Error::failure("it has no fixed size"))
        };
        context.context(unusable(digest))
    }

    #[inline]
    fn finish_hmac(&mut self) -> Result<Hash> {
        let mut tag = Hash::empty();
        tag.length = self.finish_into(&mut tag.bytes)?;
        Ok(tag)
    }
}

fn unusable(digest: &Digest) -> String {
    format!("cannot use {} for HMAC", digest.name())
}

/// An HMAC in progress.
pub struct Hmac(Progress);

enum Progress {
    Nested(Hasher, Box<Key>),
    /// Without the key, OpenSSL 3.0.2 does not start again.
    Provided(Context, Zeroizing<Vec<u8>>),
}

impl Hmac {
    pub fn new(digest: &Digest, key: &[u8]) -> Result<Self> {
        let Some(digest) = nested::digest_for(digest) else {
            return Ok(Self(Progress::Provided(Context::hmac(digest, key)?, memory::copy(key)?.into())));
        };
        let (mut hasher, mut block) = (Hasher::new(digest)?, Box::new(Key::EMPTY));
        block.set(&mut hasher, key).or_else(|error| Err(error).context(unusable(hasher.digest())))?;
        block.begin(&mut hasher)?;
        Ok(Self(Progress::Nested(hasher, block)))
    }

    /// Starts again with the same key.
    pub fn reset(&mut self) -> Result<()> {
        match &mut self.0 {
            Progress::Nested(hasher, key) => key.begin(hasher),
            Progress::Provided(context, key) => context.restart(Some(key), None),
        }
    }

    #[inline]
    pub fn update(&mut self, data: &[u8]) -> Result<()> {
        match &mut self.0 {
            Progress::Nested(hasher, _) => hasher.update(data),
            Progress::Provided(context, _) => context.update(data),
        }
    }

    /// The tag of the input so far. More input may follow.
    pub fn tag(&self) -> Result<Hash> {
        match &self.0 {
            Progress::Nested(hasher, key) => key.finish(&mut hasher.try_clone()?),
            Progress::Provided(context, _) => context.try_clone()?.finish_hmac(),
        }
    }

    pub fn size(&self) -> usize {
        match &self.0 {
            Progress::Nested(hasher, _) => hasher.digest().size(),
            Progress::Provided(context, _) => context.size(),
        }
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self(match &self.0 {
            Progress::Nested(hasher, key) => Progress::Nested(hasher.try_clone()?, key.clone()),
            Progress::Provided(context, key) => Progress::Provided(context.try_clone()?, memory::copy(key)?.into()),
        }))
    }
}
