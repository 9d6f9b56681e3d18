//! The Lua boundary. A function of the module is safe Rust with one signature:
//!
//! ```text
//! const FUNCTIONS: &[Export] = &[("reverse", reverse)];
//!
//! fn reverse(call: &Call) -> Result<Reply> {
//!     let mut bytes = call.arg(1).bytes()?.to_vec();
//!     bytes.reverse();
//!     call.reply(bytes)
//! }
//! ```
//!
//! mlua loads the module and builds its tables. Calls then work on the Lua stack directly, which
//! lets them borrow strings, raise plain strings, and run callbacks on the calling coroutine.
//!
//! The `unsafe` code here rests on three rules:
//!
//! 1. A Lua API call that can raise runs under [`Call::protect`], or in `entry` once no Rust value
//!    with a destructor is left. Every call that allocates can raise.
//! 2. A stack slot stays as it is while the [`Call`] that it belongs to is alive. [`Value`]s and
//!    the strings and objects that they lend borrow from that `Call`.
//! 3. A userdata is one of ours only if its size and its tag both say so. Metatables are visible,
//!    so they prove nothing.
#![allow(unsafe_code)]

mod anchor;
mod call;
mod callback;
mod class;
mod collector;
mod data;
mod entry;
mod handle;
mod hot;
pub mod json;
mod last_failure;
mod module;
mod push;
mod table;
#[cfg(all(test, feature = "lua54"))]
mod tests;
mod value;

pub use anchor::Anchor;
pub use call::{Call, Reply};
pub use callback::{Callback, Results};
pub(crate) use class::class;
pub use class::{Class, ClassInfo, Lifecycle, metatable};
pub use data::{Data, Many, Record, ToData, Values};
pub use entry::Export;
pub(crate) use hot::hot;
pub use hot::{Body, Hot};
pub use last_failure::take_last_failure;
pub use module::{Module, Setup};
pub use table::Table;
pub use value::{Kind, Value};

#[cfg(not(panic = "unwind"))]
compile_error!("build with panic = \"unwind\": otherwise a panic would end the host process");

type State = *mut mlua::ffi::lua_State;
