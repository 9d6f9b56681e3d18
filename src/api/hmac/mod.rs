//! `openssl.hmac`.

mod manual;

use crate::api::digest::{self, FinalArguments, reply_hash};
use crate::bind::{Call, Export, Module, Reply, Setup, class, hot};
use crate::error::Result;
use crate::sys::mac::{self, Hmac};

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("hmac")?;
    module.functions(FUNCTIONS)?;
    module.lean_functions(LEAN_FUNCTIONS)?;
    module.lean_functions(manual::LEAN_FUNCTIONS)?;
    module.callable(&("hmac", hmac))
}

const FUNCTIONS: &[Export] = &[("new", new)];
const LEAN_FUNCTIONS: &[Export] = &[("hmac", hmac)];

const METHODS: &[Export] = &[("clone", clone), ("final", finish), ("reset", reset), ("size", size)];

class!(
    Hmac, "openssl.hmac_ctx", weight: 1024,
    methods: [Hmac::CLOSE, METHODS], lean: [Hmac::QUIET_GC], hot: [hot!("update", update)],
);

/// `hmac(digest, message, key [, raw [, engine]])`.
pub fn hmac(call: &Call) -> Result<Reply> {
    let (raw, engine_position) = manual::hmac_options(call).unwrap_or_else(|| (call.arg(4).flag(false), 5));
    let digest = digest::from_call(call, engine_position)?;
    let (message, key) = (call.arg(2).bytes()?, call.arg(3).bytes()?);
    reply_hash(call, &mac::hmac(&digest, key, message)?, raw)
}

fn new(call: &Call) -> Result<Reply> {
    call.reply(Hmac::new(&digest::from_call(call, 3)?, call.arg(2).bytes()?)?)
}

#[inline(always)]
fn update(call: &Call) -> Result<Reply> {
    call.self_mut::<Hmac>()?.update(call.arg(2).bytes()?)?;
    call.reply(true)
}

fn finish(call: &Call) -> Result<Reply> {
    let mut hmac = call.arg(1).object_mut::<Hmac>()?;
    let FinalArguments { last, raw } = FinalArguments::read(call, false)?;
    reply_hash(call, &hmac.tag(last)?, raw)
}

fn reset(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<Hmac>()?.reset()?;
    call.reply(true)
}

fn clone(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Hmac>()?.try_clone()?)
}

fn size(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Hmac>()?.size())
}
