//! An HMAC that is fed in pieces.

use std::sync::Arc;

use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::{Context, Mac};
use crate::error::{Error, Explain, Result};
use crate::sys::cache::{self, Cache};
use crate::sys::check;
use crate::sys::digest::{Digest, Hash};
use crate::sys::params::Params;
use crate::sys::provider::Provided;

pub struct Hmac {
    template: Arc<Template>,
    /// Without a key, OpenSSL 3.0.2 does not start again.
    key: Zeroizing<Box<[u8]>>,
    input: Input,
    /// `None` once a tag has used it up, which it does only if `input` can make it again.
    context: Option<Context>,
}

/// More input may follow a tag, but a copy of the context for that case costs more than a short HMAC.
#[derive(Clone)]
enum Input {
    Empty,
    OneShortPiece(Zeroizing<Box<[u8]>>),
    NotKept,
}

impl Hmac {
    const LONGEST_KEPT: usize = 256;

    pub fn new(digest: &Digest, key: &[u8]) -> Result<Self> {
        let started = Template::of(digest).and_then(|template| Ok((template.start(key)?, template)));
        let (context, template) = started.context(format_args!("cannot use {} for HMAC", digest.name()))?;
        Ok(Self { template, key: secret_copy(key)?, input: Input::Empty, context: Some(context) })
    }

    /// Starts again with the same key.
    pub fn reset(&mut self) -> Result<()> {
        match &mut self.context {
            Some(context) => context.restart(Some(&self.key), None)?,
            None => self.context = Some(self.template.start(&self.key)?),
        }
        self.input = Input::Empty;
        Ok(())
    }

    #[inline]
    pub fn update(&mut self, data: &[u8]) -> Result<()> {
        match (&self.input, &mut self.context) {
            (Input::NotKept, Some(context)) => context.update(data),
            _ => self.update_early(data),
        }
    }

    fn update_early(&mut self, data: &[u8]) -> Result<()> {
        if data.is_empty() {
            return Ok(());
        }
        let context = self.take_context()?;
        let context = self.context.insert(context);
        self.input = match self.input {
            Input::Empty if data.len() <= Self::LONGEST_KEPT => Input::OneShortPiece(secret_copy(data)?),
            _ => Input::NotKept,
        };
        context.update(data)
    }

    /// The tag of the input so far. More input may follow.
    pub fn tag(&mut self) -> Result<Hash> {
        match (&self.input, &self.context) {
            (Input::NotKept, Some(context)) => context.try_clone()?.finish_hmac(),
            _ => self.take_context()?.finish_hmac(),
        }
    }

    pub fn size(&self) -> usize {
        self.template.size
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            template: self.template.clone(),
            key: secret_copy(&self.key)?,
            input: self.input.clone(),
            context: self.context.as_ref().map(Context::try_clone).transpose()?,
        })
    }

    /// The context, with all the input so far.
    fn take_context(&mut self) -> Result<Context> {
        if let Some(context) = self.context.take() {
            return Ok(context);
        }
        let mut context = self.template.start(&self.key)?;
        match &self.input {
            Input::Empty => {}
            Input::OneShortPiece(piece) => context.update(piece)?,
            Input::NotKept => unreachable!("such input keeps its context"),
        }
        Ok(context)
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
        let set_up = || Ok(Some(Arc::new(Self::new(digest)?)));
        Ok(cache::get(&BY_DIGEST, digest.fetch_name().to_bytes(), set_up)?.expect("`set_up` never gives `None`"))
    }

    #[cold]
    fn new(digest: &Digest) -> Result<Self> {
        if !digest.has_fixed_size() {
            return Err(Error::failure("it has no fixed size"));
        }
        let (mac, mut params) = (Mac::fetch_with(c"HMAC", c"")?, Params::new());
        params.text(c"digest", digest.fetch_name());
        // SAFETY: the context is ours, and OpenSSL copies the parameters. Only copies that have a key are used.
        unsafe {
            let context = Context::from_ptr(ffi::EVP_MAC_CTX_new(mac.as_ptr()))?;
            check(ffi::EVP_MAC_CTX_set_params(context.as_ptr(), params.as_ptr()))?;
            Ok(Self { context, size: digest.size() })
        }
    }

    fn start(&self, key: &[u8]) -> Result<Context> {
        let mut context = self.context.try_clone()?;
        context.restart(Some(key), None)?;
        Ok(context)
    }
}
