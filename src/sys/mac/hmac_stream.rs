//! An HMAC that is fed in pieces.

use std::sync::Arc;

use zeroize::Zeroizing;

use super::Context;
use crate::error::{Error, Explain, Result};
use crate::sys::cache::{self, Cache};
use crate::sys::digest::{Digest, Hash};

pub struct Hmac {
    template: Arc<Template>,
    /// Without a key, OpenSSL 3.0.2 does not start again.
    key: Zeroizing<Box<[u8]>>,
    state: State,
}

enum State {
    Live {
        context: Context,
        is_new: bool,
    },
    /// The whole input, whose tag has used the context up. It is smaller than the context, and can make it again.
    Spent(Zeroizing<Box<[u8]>>),
}

impl Hmac {
    const LONGEST_KEPT: usize = 256;

    pub fn new(digest: &Digest, key: &[u8]) -> Result<Self> {
        let started = Template::of(digest).and_then(|template| Ok((template.start(key)?, template)));
        let (context, template) = started.context(format_args!("cannot use {} for HMAC", digest.name()))?;
        Ok(Self { template, key: secret_copy(key)?, state: State::Live { context, is_new: true } })
    }

    /// Starts again with the same key.
    pub fn reset(&mut self) -> Result<()> {
        if let State::Live { context, .. } = &mut self.state {
            return context.restart(Some(&self.key), None);
        }
        self.state = State::Live { context: self.template.start(&self.key)?, is_new: false };
        Ok(())
    }

    #[inline]
    pub fn update(&mut self, data: &[u8]) -> Result<()> {
        self.context()?.update(data)
    }

    /// Adds `last`, and gives the tag of the input so far. More input may follow, but a copy of the context for that
    /// case costs more than a short HMAC.
    pub fn tag(&mut self, last: &[u8]) -> Result<Hash> {
        if let State::Live { context, is_new: true } = &mut self.state
            && last.len() <= Self::LONGEST_KEPT
        {
            let input = secret_copy(last)?;
            let tag = context.update(last).and_then(|()| context.finish_hmac());
            self.state = State::Spent(input);
            return tag;
        }
        let context = self.context()?;
        context.update(last)?;
        context.try_clone()?.finish_hmac()
    }

    pub fn size(&self) -> usize {
        self.template.size
    }

    pub fn try_clone(&self) -> Result<Self> {
        let state = match &self.state {
            State::Live { context, is_new } => State::Live { context: context.try_clone()?, is_new: *is_new },
            State::Spent(input) => State::Spent(secret_copy(input)?),
        };
        Ok(Self { template: self.template.clone(), key: secret_copy(&self.key)?, state })
    }

    /// The context, with all the input so far and about to get more.
    #[inline]
    fn context(&mut self) -> Result<&mut Context> {
        if let State::Spent(input) = &self.state {
            self.state = State::Live { context: self.replay(input)?, is_new: false };
        }
        let State::Live { context, is_new } = &mut self.state else { unreachable!("it was just made") };
        *is_new = false;
        Ok(context)
    }

    #[cold]
    fn replay(&self, input: &[u8]) -> Result<Context> {
        let mut context = self.template.start(&self.key)?;
        context.update(input).map(|()| context)
    }
}

fn secret_copy(bytes: &[u8]) -> Result<Zeroizing<Box<[u8]>>> {
    // With room to spare, the box could be another allocation, and leave the first one unwiped.
    let mut copy = Vec::new();
    copy.try_reserve_exact(bytes.len()).map_err(|_| Error::failure("not enough memory"))?;
    copy.extend_from_slice(bytes);
    Ok(Zeroizing::new(copy.into_boxed_slice()))
}

/// A context with a digest and no key. To copy one spares two fetches by name.
struct Template {
    context: Context,
    size: usize,
}

// SAFETY: any thread may free a context, once the last user has let go.
unsafe impl Send for Template {}
// SAFETY: a template is only copied, which does not change it.
unsafe impl Sync for Template {}

thread_local!(static BY_DIGEST: Cache<Arc<Template>> = const { Cache::new() });

impl Template {
    fn of(digest: &Digest) -> Result<Arc<Self>> {
        let set_up = || Ok(Some(Arc::new(Self { context: Context::keyless_hmac(digest)?, size: digest.size() })));
        Ok(cache::get(&BY_DIGEST, digest.fetch_name().to_bytes(), set_up)?.expect("`set_up` never gives `None`"))
    }

    fn start(&self, key: &[u8]) -> Result<Context> {
        let mut context = self.context.try_clone()?;
        context.restart(Some(key), None)?;
        Ok(context)
    }
}
