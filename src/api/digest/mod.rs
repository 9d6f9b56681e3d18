//! `openssl.digest`: message digests.

mod context;
mod manual;
mod output;
mod signing;

use std::ffi::CStr;

pub use context::DigestContext;
pub use output::{FinalArguments, reply_hash};

use crate::api::{asn1, engine, provider};
use crate::bind::{Call, Data, Export, Kind, Module, Record, Reply, Setup, Value, class};
use crate::error::Result;
use crate::sys::digest::Digest;
use crate::sys::names;

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("digest")?;
    module.functions(FUNCTIONS)?;
    module.lean_functions(&[("digest", digest)])?;
    module.functions(signing::STARTERS)?;
    module.callable(&("digest", digest))
}

const FUNCTIONS: &[Export] =
    &[("fetch", |call| provider::fetch(call, Digest::find)), ("get", get), ("list", list), ("new", new)];

const METHODS: &[Export] =
    &[("digest", raw_digest), ("get_provider_name", provider::name_of::<Digest>), ("info", info), ("new", new)];

class!(Digest, "openssl.evp_digest", weight: 0, methods: [METHODS, manual::METHODS, signing::STARTERS]);

/// The digest that a name, a NID, an `asn1_object` or an `evp_digest` stands for.
#[inline(always)]
pub fn from_value(value: Value) -> Result<Digest> {
    if value.is::<Digest>() {
        return Ok(value.object::<Digest>()?.clone());
    }
    asn1::algorithm(value, "digest", Digest::find)
}

/// Like [`from_value`], with `default` for `nil`.
pub fn from_value_or(value: Value, default: &CStr) -> Result<Digest> {
    if value.is_nil() { Digest::named(default) } else { from_value(value) }
}

/// Like [`from_value`], for HMAC and the KDFs.
pub fn of_fixed_size(value: Value) -> Result<Digest> {
    let digest = from_value(value)?;
    if digest.has_fixed_size() { Ok(digest) } else { Err(value.error(format!("{} has no fixed size", digest.name()))) }
}

/// The digest in the first argument, for a call that may have an engine at `engine_position`.
#[inline(always)]
pub fn from_call(call: &Call, engine_position: i32) -> Result<Digest> {
    let digest = from_value(call.arg(1))?;
    engine::check_argument(call.arg(engine_position), || digest.type_())?;
    Ok(digest)
}

fn digest(call: &Call) -> Result<Reply> {
    let (name, message, raw) = (call.arg(1), call.arg(2), call.arg(3).flag(false));
    if (name.kind(), message.kind(), call.arg(4).kind()) == (Kind::String, Kind::String, Kind::Nil)
        && let Some(hash) = Digest::hash_if_cached(name.bytes()?, message.bytes()?)
    {
        return reply_hash(call, &hash?, raw);
    }
    reply_hash(call, &from_call(call, 4)?.hash(message.bytes()?)?, raw)
}

fn raw_digest(call: &Call) -> Result<Reply> {
    let hash = from_call(call, 3)?.hash(call.arg(2).bytes()?)?;
    call.reply(&*hash)
}

fn get(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?)
}

fn list(call: &Call) -> Result<Reply> {
    call.reply(Data::list(names::list(names::Table::Digests, call.arg(1).flag(true))))
}

fn new(call: &Call) -> Result<Reply> {
    call.reply(DigestContext::new(from_call(call, 2)?, false)?)
}

fn info(call: &Call) -> Result<Reply> {
    let digest = call.arg(1).object::<Digest>()?;
    call.reply(
        Record::new()
            .with("nid", digest.type_().as_raw())
            .with("name", digest.name())
            .with("size", digest.hash_length())
            .with("block_size", digest.block_size())
            .with("pkey_type", digest.signature_nid().as_raw())
            .with("flags", digest.flags()),
    )
}
