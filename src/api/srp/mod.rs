//! `openssl.srp`. The build script sets `srp` if this OpenSSL has it.

#[cfg_attr(srp, path = "exchange.rs")]
#[cfg_attr(not(srp), path = "absent.rs")]
mod exchange;

use crate::bind::{Module, Setup};

#[inline]
pub fn register(root: &Module) -> Setup {
    root.child("srp")?.functions(exchange::FUNCTIONS)
}
