//! Link flags for a Lua module, and the check that OpenSSL is recent enough.

use std::env;
use std::path::{Path, PathBuf};

const OLDEST_OPENSSL: u64 = 0x3000_0000;

fn main() {
    println!("cargo::rerun-if-changed=src/build.rs");

    let version = env::var("DEP_OPENSSL_VERSION_NUMBER").ok().and_then(|hex| u64::from_str_radix(&hex, 16).ok());
    if version.is_none_or(|version| version < OLDEST_OPENSSL) {
        println!(
            "cargo::error=lua-openssl-rs needs OpenSSL 3.0 or later. Install it (Debian: libssl-dev), \
             point OPENSSL_DIR at it, or embed one with the `vendored` feature (FEATURES=vendored)."
        );
    }

    // The number is 0xMNN00PP0.
    let [major, minor, patch] = [28, 20, 4].map(|shift| version.unwrap_or(0) >> shift & 0xff);
    println!("cargo::rustc-env=OPENSSL_BUILD_VERSION={major}.{minor}.{patch}");
    // For tests/declarations.
    println!("cargo::rustc-env=OPENSSL_BUILD_HEADERS={}", env::var("DEP_OPENSSL_INCLUDE").unwrap_or_default());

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
        // mlua imports them from lua5x.dll, the library pins itself, and there is no run path.
        Ok("windows") => return,
        // Thread-local destructors and OpenSSL hold pointers into this library after `lua_close`.
        _ => println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete"),
    }

    // Otherwise the loader would take the system's OpenSSL in place of the one that we were built for.
    for folder in chosen_library_folders() {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-rpath,{}", folder.display());
    }
}

/// Where `openssl-sys` takes the libraries from, if the user chose the place. It reruns us when that changes.
fn chosen_library_folders() -> Vec<PathBuf> {
    match (env::var_os("OPENSSL_LIB_DIR"), env::var_os("OPENSSL_DIR")) {
        _ if env::var_os("DEP_OPENSSL_VENDORED").is_some() => Vec::new(),
        (Some(folder), _) => vec![folder.into()],
        (None, Some(prefix)) => {
            ["lib64", "lib"].iter().map(|name| Path::new(&prefix).join(name)).filter(|path| path.is_dir()).collect()
        }
        (None, None) => Vec::new(),
    }
}
