//! The `evp_digest_ctx` that `signInit` and `verifyInit` give: a signature over a message in pieces.

use super::context::describe;
use super::{DigestContext, from_value};
use crate::api::engine;
use crate::api::pkey::sm2;
use crate::bind::{Call, Export, Reply, class};
use crate::error::{Error, Result};
use crate::sys::digest::{Digest, Hasher};
use crate::sys::memory;
use crate::sys::params::Params;
use crate::sys::pkey::{Family, Identity, Key, Message, Scheme};

/// These take the algorithm first, so they are both functions and methods.
pub const STARTERS: &[Export] = &[("signInit", sign_init), ("verifyInit", verify_init)];

/// A context without a key has these too, and says what it lacks.
pub const METHODS: &[Export] = &[
    ("data", no_state),
    ("sign", |call| sign(call, call.arg(2).bytes()?)),
    ("signFinal", |call| sign(call, b"")),
    ("signUpdate", update),
    ("verify", |call| verify(call, call.arg(3).bytes()?)),
    ("verifyFinal", |call| verify(call, b"")),
    ("verifyUpdate", update),
];

const DIGEST_METHODS: &[Export] = &[("info", info), ("reset", reset), ("update", update)];

struct SigningContext {
    key: Key,
    digest: Option<Digest>,
    identity: Identity,
    input: Input,
}

class!(SigningContext, "openssl.evp_digest_ctx", weight: 512, methods: [SigningContext::CLOSE, METHODS, DIGEST_METHODS]);

enum Input {
    Hashed(Hasher),
    /// For algorithms such as Ed25519, whose signature is not one over a plain hash.
    Held(Vec<u8>),
}

impl SigningContext {
    fn new(call: &Call) -> Result<Self> {
        let (named, key) = (call.arg(1).optional(from_value)?, call.arg(2).object::<Key>()?.clone());
        engine::check_argument(call.arg(3), || key.nid())?;
        let digest = key.default_digest()?.map(|default| named.unwrap_or(default));
        let input = match digest.clone().filter(|_| key.signs_hashes()) {
            Some(digest) => Input::Hashed(Hasher::new(digest)?),
            None => Input::Held(Vec::new()),
        };
        Ok(Self { identity: sm2::identity_in(&key, call.arg(4))?, key, digest, input })
    }

    fn update(&mut self, data: &[u8]) -> Result<()> {
        match &mut self.input {
            Input::Hashed(hasher) => hasher.update(data),
            Input::Held(message) => memory::append(message, data),
        }
    }

    fn reset(&mut self) -> Result<()> {
        match &mut self.input {
            Input::Hashed(hasher) => hasher.reset()?,
            Input::Held(message) => *message = Vec::new(),
        }
        Ok(())
    }

    /// Ends the message with `last`, hands it to `conclude`, and makes ready for the next.
    fn finish<T>(&mut self, last: &[u8], conclude: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        self.update(last)?;
        let outcome = conclude(self);
        self.reset()?;
        outcome
    }

    fn sign(&self) -> Result<Vec<u8>> {
        // Programs check these signatures with `key:verify(message, signature, "sm3", "")`.
        let identity = if self.identity.is_named() { self.identity.bytes() } else { Identity::EMPTY };
        let (message, scheme) = self.prepare(identity)?;
        self.key.sign(message, &scheme)
    }

    fn verify(&self, signature: &[u8]) -> Result<()> {
        let attempt = |identity| {
            let (message, scheme) = self.prepare(identity)?;
            self.key.verify(message, signature, &scheme)
        };
        let others = self.identity.accepted().skip(1).filter(|_| self.key.family() == Family::Sm2);
        others.fold(attempt(self.identity.bytes()), |verdict, identity| verdict.or_else(|_| attempt(identity)))
    }

    fn prepare<'a>(&'a self, identity: &'a [u8]) -> Result<(Message<'a>, Scheme<'a>)> {
        let message = match &self.input {
            Input::Hashed(hasher) => Message::Hashed(hasher.hash()?),
            Input::Held(message) => Message::Whole(message),
        };
        Ok((message, Scheme { digest: self.digest.clone(), settings: self.key.identify(Params::new(), identity) }))
    }
}

/// Runs `work` on the context, and lets go of it before a reply can run finalisers.
fn with<T>(call: &Call, work: impl FnOnce(&mut SigningContext) -> Result<T>) -> Result<T> {
    if call.arg(1).is::<DigestContext>() {
        return Err(call.arg(1).error("the context has no key; make it with signInit or verifyInit"));
    }
    work(&mut *call.arg(1).object_mut()?)
}

fn sign_init(call: &Call) -> Result<Reply> {
    let context = SigningContext::new(call)?;
    if !context.key.is_private() {
        return Err(call.arg(2).error("private key expected"));
    }
    call.reply(context)
}

fn verify_init(call: &Call) -> Result<Reply> {
    call.reply(SigningContext::new(call)?)
}

fn update(call: &Call) -> Result<Reply> {
    let data = call.arg(2).bytes()?;
    if with(call, |context| context.update(data).map(|()| matches!(context.input, Input::Held(_))))? {
        call.press(data.len())?;
    }
    call.reply(true)
}

fn sign(call: &Call, last: &[u8]) -> Result<Reply> {
    call.reply(with(call, |context| context.finish(last, SigningContext::sign))?)
}

fn verify(call: &Call, last: &[u8]) -> Result<Reply> {
    let signature = call.arg(2).bytes()?;
    with(call, |context| context.finish(last, |context| context.verify(signature))).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn reset(call: &Call) -> Result<Reply> {
    with(call, SigningContext::reset)?;
    call.reply(true)
}

fn info(call: &Call) -> Result<Reply> {
    let digest = with(call, |context| Ok(context.digest.clone()))?;
    call.reply(describe(digest.ok_or_else(|| Error::failure("this key's algorithm takes no digest"))?))
}

/// `context:data()`, which read and wrote the raw state while OpenSSL still exposed it.
fn no_state(_: &Call) -> Result<Reply> {
    Err(Error::failure("OpenSSL 3 does not expose the state of a digest; use clone"))
}
