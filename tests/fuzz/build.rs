//! What the sources need of the product's build script.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=OPENSSL_BUILD_VERSION=unknown");
    // cargo-fuzz sets this too, but clippy does not.
    println!("cargo::rustc-cfg=fuzzing");
}
