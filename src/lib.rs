//! OpenSSL for Lua. This file has only the entry points; docs/architecture.md has the map.

// On musl, `libc` warns that `time_t` may widen, which `open` checks for.
#![cfg_attr(target_env = "musl", allow(deprecated))]

mod api;
mod bind;
mod error;
mod logic;
mod sys;

// The fuzz build starts from here. Without the entry points it compiles little, and needs no Lua.
#[cfg(fuzzing)]
#[path = "../tests/fuzz/properties/mod.rs"]
pub mod properties;

use mlua::{Lua, Table};

use bind::{Module, Setup};

#[cfg_attr(not(fuzzing), mlua::lua_module(name = "openssl"))]
fn open(lua: &Lua) -> Setup<Table> {
    sys::platform::process::stay_loaded();
    // Reads the host's configuration, which a later `chroot` would hide without an error.
    openssl::init();
    if cfg!(target_pointer_width = "32") && !sys::clock::has_openssls_width() {
        return Err(mlua::Error::runtime("lua-openssl-rs and OpenSSL were built with different widths of time_t"));
    }
    Module::once(lua, api::register)
}

/// The same table, under a name that no other binding answers to.
#[cfg_attr(not(fuzzing), mlua::lua_module(name = "openssl_native"))]
fn open_native(lua: &Lua) -> Setup<Table> {
    open(lua)
}
