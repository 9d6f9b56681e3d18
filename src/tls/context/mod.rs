//! The class `openssl.ssl_ctx`.

use crate::bind::{Call, Export, Module, Reply, Setup, class};
use crate::error::Result;
use crate::sys::tls::{Context, Protocol, Role};

class!(Context, "openssl.ssl_ctx", weight: 32 * 1024, methods: [
    // Methods that make connections:
]);

pub fn register(root: &Module) -> Setup {
    root.child("ssl")?.functions(&[("ctx_new", new)])
}

fn new(call: &Call) -> Result<Reply> {
    call.reply(Context::new(Protocol::Tls, Role::Either)?)
}
