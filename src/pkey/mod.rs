//! `openssl.pkey`: public and private keys.

use crate::bind::{Call, Export, Module, Reply, Setup, Value, class};
use crate::error::Result;
pub use crate::sys::pkey::{Contents, Key};

pub fn register(root: &Module) -> Setup {
    root.child("pkey")?.functions(FUNCTIONS)
}

const FUNCTIONS: &[Export] = &[("is_private", is_private)];

class!(Key, "openssl.evp_pkey", weight: 2048, methods: [Key::CLOSE, FUNCTIONS]);

/// The key in an `evp_pkey`.
pub fn from_value(value: Value) -> Result<Key> {
    Ok(value.object::<Key>()?.clone())
}

/// Like [`from_value`], for operations that need the private half.
pub fn private_from_value(value: Value) -> Result<Key> {
    Some(from_value(value)?).filter(Key::is_private).ok_or_else(|| value.error("private key expected"))
}

fn is_private(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?.is_private())
}
