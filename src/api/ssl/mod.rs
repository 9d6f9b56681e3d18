//! `openssl.ssl`: TLS contexts, sessions, and connections whose caller does the waiting.

pub mod arguments;
mod connection;
mod context;
pub mod endpoint;
pub mod hooks;
pub mod methods;
mod properties;
pub mod session;
mod trust;

use crate::bind::{Module, Setup};

pub fn register(root: &Module) -> Setup {
    context::register(root)?;
    root.child("ssl")?.functions(session::FUNCTIONS)
}
