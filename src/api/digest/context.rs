//! `evp_digest_ctx`: a digest that is fed in pieces.

use super::{FinalArguments, reply_hash, signing};
use crate::bind::{Call, Export, Record, Reply, class, hot};
use crate::error::Result;
use crate::sys::digest::{Digest, Hasher};

pub struct DigestContext {
    hasher: Hasher,
    /// Whether `final` gives binary, and not hex, when it is not told.
    raw_by_default: bool,
}

class!(
    DigestContext, "openssl.evp_digest_ctx", weight: 256,
    methods: [DigestContext::CLOSE, METHODS, signing::METHODS], lean: [DigestContext::QUIET_GC],
    hot: [hot!("update", update)],
);

const METHODS: &[Export] = &[("clone", clone), ("final", finish), ("info", info), ("reset", reset)];

impl DigestContext {
    pub fn new(digest: Digest, raw_by_default: bool) -> Result<Self> {
        Ok(Self { hasher: Hasher::new(digest)?, raw_by_default })
    }

    pub fn hasher(&self) -> &Hasher {
        &self.hasher
    }

    #[inline]
    pub fn hasher_mut(&mut self) -> &mut Hasher {
        &mut self.hasher
    }
}

#[inline(always)]
fn update(call: &Call) -> Result<Reply> {
    call.self_mut::<DigestContext>()?.hasher.update(call.arg(2).bytes()?)?;
    call.reply(true)
}

fn finish(call: &Call) -> Result<Reply> {
    let mut context = call.arg(1).object_mut::<DigestContext>()?;
    let FinalArguments { last, raw } = FinalArguments::read(call, context.raw_by_default)?;
    context.hasher.update(last)?;
    reply_hash(call, &context.hasher.hash()?, raw)
}

fn reset(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<DigestContext>()?.hasher.reset()?;
    call.reply(true)
}

fn clone(call: &Call) -> Result<Reply> {
    let context = call.arg(1).object::<DigestContext>()?;
    call.reply(DigestContext { hasher: context.hasher.try_clone()?, ..*context })
}

fn info(call: &Call) -> Result<Reply> {
    let digest = call.arg(1).object::<DigestContext>()?.hasher.digest().clone();
    call.reply(describe(digest))
}

pub(super) fn describe(digest: Digest) -> Record<'static> {
    Record::new()
        .with("block_size", digest.block_size())
        .with("size", digest.hash_length())
        .with("type", digest.type_().as_raw())
        .with("digest", digest)
}
