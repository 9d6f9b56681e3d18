//! TLS: `openssl.ssl` and `openssl.tls`.

pub mod connection;
mod context;
pub mod endpoint;
pub mod hooks;
mod properties;
pub mod session;
mod trust;

pub use endpoint::Endpoint;
mod stream;

use crate::bind::{Module, Setup};

pub fn register(root: &Module) -> Setup {
    context::register(root)?;
    root.child("ssl")?.functions(session::FUNCTIONS)?;
    stream::register(root)?;
    Ok(())
}
