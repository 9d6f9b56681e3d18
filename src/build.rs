//! Link flags for a Lua module, and the check that OpenSSL is recent enough.

use std::env;

const OLDEST_OPENSSL: u64 = 0x3000_0000;

fn main() {
    println!("cargo::rerun-if-changed=src/build.rs");

    let version = env::var("DEP_OPENSSL_VERSION_NUMBER").ok().and_then(|hex| u64::from_str_radix(&hex, 16).ok());
    if version.is_none_or(|version| version < OLDEST_OPENSSL) {
        println!(
            "cargo::error=lua-openssl-rs needs OpenSSL 3.0 or later. Install it (Debian: libssl-dev), \
             point OPENSSL_DIR at it, or build with the `vendored` feature."
        );
    }

    // The number is 0xMNN00PP0.
    let [major, minor, patch] = [28, 20, 4].map(|shift| version.unwrap_or(0) >> shift & 0xff);
    println!("cargo::rustc-env=OPENSSL_BUILD_VERSION={major}.{minor}.{patch}");

    let left_out = env::var("DEP_OPENSSL_CONF").unwrap_or_default();
    let has_deprecated =
        |switch| !left_out.split(',').any(|name| [switch, "OPENSSL_NO_DEPRECATED_3_0"].contains(&name));
    println!("cargo::rustc-check-cfg=cfg(engines, srp)");
    if major < 4 && has_deprecated("OPENSSL_NO_ENGINE") {
        println!("cargo::rustc-cfg=engines");
    }
    if has_deprecated("OPENSSL_NO_SRP") {
        println!("cargo::rustc-cfg=srp");
    }

    match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // Lua's symbols come from the host at load time.
        Ok("macos") => println!("cargo::rustc-cdylib-link-arg=-Wl,-undefined,dynamic_lookup"),
        Ok("windows") => {}
        // Thread-local destructors and OpenSSL hold pointers into this library after `lua_close`.
        _ => println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete"),
    }
}
