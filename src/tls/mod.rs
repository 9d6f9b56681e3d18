//! TLS: `openssl.ssl` and `openssl.tls`.

mod context;
pub mod hooks;
mod stream;

use crate::bind::{Module, Setup};

pub fn register(root: &Module) -> Setup {
    context::register(root)?;
    stream::register(root)?;
    Ok(())
}
