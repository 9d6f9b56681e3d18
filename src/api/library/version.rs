//! `openssl.version` and `openssl.implementation`.

use crate::bind::{Call, Module, Reply, Setup};
use crate::error::Result;
use crate::sys::library;

/// The lua-openssl release whose API this follows, as that release reports itself. Programs compare
/// it to choose between calling forms, so our own version would send them down old paths.
const API: (&str, u32) = ("0.11.1", 0x00b0_000f);

/// LuaJIT counts as Lua 5.1.
const LUA_MINOR: u32 = if cfg!(feature = "lua55") {
    5
} else if cfg!(feature = "lua54") {
    4
} else if cfg!(feature = "lua53") {
    3
} else if cfg!(feature = "lua52") {
    2
} else {
    1
};

pub fn register(root: &Module) -> Setup {
    root.functions(&[("version", version)])?;
    let implementation = root.child("implementation")?;
    implementation.set("vendored", cfg!(feature = "vendored"))?;
    implementation.constants(&[
        ("name", env!("CARGO_PKG_NAME")),
        ("version", env!("CARGO_PKG_VERSION")),
        ("openssl_built", env!("OPENSSL_BUILD_VERSION")),
        ("openssl_running", library::running_version()),
    ])
}

fn version(call: &Call) -> Result<Reply> {
    let (api_text, api_number) = API;
    if call.arg(1).flag(false) {
        return call.reply((api_number, 500 + LUA_MINOR, openssl::version::number()));
    }
    call.reply((api_text, format!("Lua 5.{LUA_MINOR}"), openssl::version::version()))
}
