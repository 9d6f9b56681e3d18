//! The class `openssl.ssl_ctx`, and the functions and constants of `openssl.ssl`.

mod cache;
mod extensions;
mod flags;
mod identity;
mod key_file;
mod new;
mod settings;
pub(super) mod verification;

use super::hooks::attach;
use crate::bind::{Call, Export, Module, Reply, Setup, Value, class};
use crate::error::Result;
use crate::sys::tls::{Context, Hook, alert_names, default_cipher_list};

class!(Context, "openssl.ssl_ctx", weight: 32 * 1024, methods: [
    cache::METHODS,
    extensions::METHODS,
    identity::METHODS,
    key_file::METHODS,
    settings::METHODS,
    verification::METHODS,
    super::manual::CONTEXT_METHODS,
    // Methods that make connections:
    super::connection::CONTEXT_METHODS,
]);

const FUNCTIONS: &[Export] = &[("alert_desc", alert_desc), ("alert_type", alert_type), ("ctx_new", new::new)];

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("ssl")?;
    module.constants(flags::OPTIONS.0)?;
    module.constants(flags::VERIFY_MODES.0)?;
    module.constants(&[("default", "TLS"), ("DEFAULT_CIPHER_LIST", default_cipher_list())])?;
    module.functions(FUNCTIONS)
}

/// A method's context. It is a reference of its own, so Lua code that runs meanwhile cannot free it.
fn this(call: &Call) -> Result<Context> {
    Ok(call.arg(1).object::<Context>()?.clone())
}

/// The argument at `position` is the function that answers `hook` from now on, or `nil`.
fn attach_function(call: &Call, hook: Hook, position: i32) -> Result<()> {
    attach(call.arg(1), hook, call.arg(position).optional(Value::callback)?.map(|function| function.value()))
}

fn alert_type(call: &Call) -> Result<Reply> {
    let [level, _] = alert_names(u16::from(call.arg(1).integer::<u8>()?) << 8, call.arg(2).flag(false));
    call.reply(level)
}

fn alert_desc(call: &Call) -> Result<Reply> {
    let [_, description] = alert_names(call.arg(1).integer()?, call.arg(2).flag(false));
    call.reply(description)
}
