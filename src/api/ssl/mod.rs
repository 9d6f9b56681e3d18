//! `openssl.ssl`: TLS contexts, sessions, and connections whose caller does the waiting.

pub mod arguments;
mod connection;
mod context;
pub mod endpoint;
mod handle;
pub mod hooks;
mod manual;
pub mod methods;
mod properties;
pub mod session;
mod trust;

use crate::bind::{Module, Setup};

#[inline]
pub fn register(root: &Module) -> Setup {
    context::register(root)?;
    let module = root.child("ssl")?;
    handle::register(&module)?;
    module.functions(manual::FUNCTIONS)?;
    module.functions(session::FUNCTIONS)
}
