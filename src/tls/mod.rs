//! TLS: `openssl.ssl` and `openssl.tls`.

mod context;
pub mod hooks;

use crate::bind::{Module, Setup};

pub fn register(root: &Module) -> Setup {
    context::register(root)?;
    Ok(())
}
