//! `openssl.version` and `openssl.implementation`.

use openssl::version as running;

use crate::bind::{Call, Kind, Module, Reply, Setup};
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

type Fact = fn() -> &'static str;

/// By their names in `OpenSSL_version`.
const FACTS: &[(&[u8], Fact)] = &[
    (b"OPENSSL_VERSION", running::version),
    (b"OPENSSL_CFLAGS", running::c_flags),
    (b"OPENSSL_BUILT_ON", running::built_on),
    (b"OPENSSL_PLATFORM", running::platform),
    (b"OPENSSL_DIR", running::dir),
];

#[inline]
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
    if call.arg(1).kind() == Kind::String {
        let wanted = call.arg(1).bytes()?;
        if let Some((_, fact)) = FACTS.iter().find(|(name, _)| *name == wanted) {
            return call.reply(fact());
        }
    }
    let (api_text, api_number) = API;
    if call.arg(1).flag(false) {
        return call.reply((api_number, 500 + LUA_MINOR, running::number()));
    }
    call.reply((api_text, format!("Lua 5.{LUA_MINOR}"), running::version()))
}
