//! OpenSSL for Lua. This file only assembles the module table; docs/architecture.md has the map.

// On musl, `libc` warns that `time_t` may widen, which `open` checks for.
#![cfg_attr(target_env = "musl", allow(deprecated))]

mod asn1;
mod bind;
mod bio;
mod bn;
mod cipher;
mod cms;
mod codec;
mod digest;
mod encoding;
mod engine;
mod error;
mod filter;
mod kdf;
mod lhash;
mod library;
mod mac;
mod memory;
mod ocsp;
mod param;
mod pkcs12;
mod pkcs7;
mod pkey;
mod provider;
mod random;
mod reader;
mod smime;
mod srp;
mod sys;
mod tls;
mod ts;
mod x509;

// The fuzz build starts from here. Without the entry points it compiles little, and needs no Lua.
#[cfg(fuzzing)]
#[path = "../tests/fuzz/properties/mod.rs"]
pub mod properties;

use mlua::{Lua, Table};

use bind::{Module, Setup};

const TOPICS: &[fn(&Module) -> Setup] = &[
    asn1::register,
    bio::register,
    bn::register,
    cipher::register,
    cms::register,
    digest::register,
    encoding::register,
    engine::register,
    filter::register,
    kdf::register,
    lhash::register,
    library::register,
    mac::register,
    ocsp::register,
    param::register,
    pkcs12::register,
    pkcs7::register,
    pkey::register,
    provider::register,
    random::register,
    srp::register,
    tls::register,
    ts::register,
    x509::register,
];

#[cfg_attr(not(fuzzing), mlua::lua_module(name = "openssl"))]
fn open(lua: &Lua) -> Setup<Table> {
    sys::platform::process::stay_loaded();
    openssl::init();
    if cfg!(target_pointer_width = "32") && !sys::clock::has_openssls_width() {
        return Err(mlua::Error::runtime("lua-openssl-rs and OpenSSL were built with different widths of time_t"));
    }
    Module::once(lua, |root| TOPICS.iter().try_for_each(|register| register(root)))
}

/// The same table, under a name that no other binding answers to.
#[cfg_attr(not(fuzzing), mlua::lua_module(name = "openssl_native"))]
fn open_native(lua: &Lua) -> Setup<Table> {
    open(lua)
}
