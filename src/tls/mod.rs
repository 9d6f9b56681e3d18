//! TLS: `openssl.ssl` and `openssl.tls`.

mod arguments;
mod connection;
mod context;
mod endpoint;
mod hooks;
mod methods;
mod properties;
mod session;
mod stream;
mod trust;

use crate::bind::{Module, Setup};

pub fn register(root: &Module) -> Setup {
    context::register(root)?;
    root.child("ssl")?.functions(session::FUNCTIONS)?;
    stream::register(root)
}
