//! `openssl.engine`. The build script sets `engines` if this OpenSSL has them.

#[cfg_attr(engines, path = "object.rs")]
#[cfg_attr(not(engines), path = "absent.rs")]
mod object;

use openssl::nid::Nid;

use crate::bind::{Module, Setup, Value};
use crate::error::Result;

pub fn register(root: &Module) -> Setup {
    root.functions(&[("engine", object::find)])
}

/// For the optional engine argument of the older calls. Algorithms are fetched from providers, so an
/// engine that has its own code for `algorithm` is refused rather than passed over.
#[inline]
pub fn check_argument(engine: Value, algorithm: impl FnOnce() -> Nid) -> Result<()> {
    if engine.is_nil() { Ok(()) } else { object::refuse_if_offered(engine, algorithm()) }
}
