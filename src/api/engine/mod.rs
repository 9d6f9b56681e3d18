//! `openssl.engine`. The build script sets `engines` if this OpenSSL has them.

#[cfg_attr(engines, path = "object.rs")]
#[cfg_attr(not(engines), path = "absent.rs")]
mod object;

use openssl::nid::Nid;

use crate::bind::{Call, Class, Module, Reply, Setup, Value};
use crate::error::Result;
use crate::sys::error_queue;

#[inline]
pub fn register(root: &Module) -> Setup {
    root.functions(&[("engine", object::find)])
}

/// For the optional engine argument of the older calls. Algorithms are fetched from providers, so an
/// engine that has its own code for `algorithm` is refused rather than passed over.
#[inline]
pub fn check_argument(engine: Value, algorithm: impl FnOnce() -> Nid) -> Result<()> {
    if engine.is_nil() { Ok(()) } else { error_queue::tidily(|| object::refuse_if_offered(engine, algorithm())) }
}

/// The `set_engine` method of a class of keys, under the rule of [`check_argument`].
pub fn set_for_key<T: Class>(call: &Call, algorithm: Nid) -> Result<Reply> {
    call.arg(1).object::<T>()?;
    object::refuse_if_offered(call.arg(2), algorithm)?;
    call.reply(true)
}
