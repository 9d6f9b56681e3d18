//! Answers OpenSSL's questions with the Lua functions that hang on a connection and its context.

use crate::bind::{Class, Table, Value};
use crate::error::Result;
use crate::sys::tls::Hooks;

/// Among a connection's attachments: the context object that made it.
pub const CONTEXT: &str = "context";
/// The context object that SNI, or the program, switched it to.
pub const SWITCHED_CONTEXT: &str = "switched context";
/// A table of context objects by server name, which goes before the context's own.
pub const SERVER_NAMES: &str = "server names";
/// True if a name that is not in that table ends the handshake.
pub const STRICT_SERVER_NAMES: &str = "strict server names";

/// Does nothing until a question comes.
pub struct LuaHooks<'a> {
    owner: Value<'a>,
    attachments: for<'v> fn(Value<'v>) -> Result<Table<'v>>,
}

impl<'a> LuaHooks<'a> {
    /// `owner` is a connection object of class `T`.
    pub fn new<T: Class>(owner: Value<'a>) -> Self {
        Self { owner, attachments: |owner| owner.attachments::<T>() }
    }
}

impl Hooks for LuaHooks<'_> {}
