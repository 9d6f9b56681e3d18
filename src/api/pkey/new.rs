//! `pkey.new`: generates a key, builds one from its numbers, or wraps one that `parse` gave.

use std::ffi::CStr;

use crate::api::dh::{self, Dh};
use crate::api::dsa::{self, Dsa};
use crate::api::ec::{self, EcKey};
use crate::api::rsa::{self, Rsa};
use crate::bind::{Call, Kind, Reply, Table, Value};
use crate::error::{Explain, Result};
use crate::sys::library::running_version;
use crate::sys::params::Params;
use crate::sys::pkey::{Context, Key};

#[derive(Clone, Copy)]
enum Algorithm {
    /// Takes a size or a group, and can be built from numbers.
    Classic { generate: fn(&Call) -> Result<Key>, build: fn(Table) -> Result<Key> },
    /// The name says everything.
    Fixed(&'static CStr),
    /// Likewise, but only OpenSSL 3.5 and later have it.
    PostQuantum(&'static CStr),
}

const RSA: Algorithm = Algorithm::Classic { generate: rsa::generate, build: rsa::build };

const ALGORITHMS: &[(&str, Algorithm)] = &[
    ("rsa", RSA),
    ("dsa", Algorithm::Classic { generate: dsa::generate, build: dsa::build }),
    ("dh", Algorithm::Classic { generate: dh::generate, build: dh::build }),
    ("ec", Algorithm::Classic { generate: ec::generate, build: ec::build }),
    ("ed25519", Algorithm::Fixed(c"ED25519")),
    ("ed448", Algorithm::Fixed(c"ED448")),
    ("x25519", Algorithm::Fixed(c"X25519")),
    ("x448", Algorithm::Fixed(c"X448")),
    ("ml-dsa-44", Algorithm::PostQuantum(c"ML-DSA-44")),
    ("ml-dsa-65", Algorithm::PostQuantum(c"ML-DSA-65")),
    ("ml-dsa-87", Algorithm::PostQuantum(c"ML-DSA-87")),
    ("ml-kem-512", Algorithm::PostQuantum(c"ML-KEM-512")),
    ("ml-kem-768", Algorithm::PostQuantum(c"ML-KEM-768")),
    ("ml-kem-1024", Algorithm::PostQuantum(c"ML-KEM-1024")),
];

pub fn new(call: &Call) -> Result<Reply> {
    let first = call.arg(1);
    call.reply(match first.kind() {
        Kind::Nil | Kind::String => generate(call).context("cannot generate the key")?,
        Kind::Table if super::raw_request::is_made_by(first)? => super::raw_request::build(first)?,
        Kind::Table => build(first.table()?)?,
        _ if first.is::<Rsa>() => first.object::<Rsa>()?.0.clone(),
        _ if first.is::<Dsa>() => first.object::<Dsa>()?.0.clone(),
        _ if first.is::<Dh>() => first.object::<Dh>()?.0.clone(),
        _ if first.is::<EcKey>() => first.object::<EcKey>()?.0.clone(),
        _ => return Err(first.type_error("string or table")),
    })
}

fn generate(call: &Call) -> Result<Key> {
    let unsized_context = |name: &CStr| match call.args_from(2).find(|argument| !argument.is_nil()) {
        Some(extra) => Err(extra.error(format!("{} keys take no size or options", name.to_string_lossy()))),
        None => Context::for_algorithm(name),
    };
    let context = match algorithm(call.arg(1))? {
        Algorithm::Classic { generate, .. } => return generate(call),
        Algorithm::Fixed(name) => unsized_context(name)?,
        Algorithm::PostQuantum(name) => unsized_context(name).explain(format_args!(
            "{} is not offered by OpenSSL {}; use 3.5 or later, or build this module with the `vendored` feature",
            name.to_string_lossy(),
            running_version()
        ))?,
    };
    context.generate_key(&Params::new())
}

fn build(numbers: Table) -> Result<Key> {
    let name = numbers.field("alg")?;
    match algorithm(name)? {
        Algorithm::Classic { build, .. } => build(numbers),
        _ => Err(name.error("only RSA, DSA, DH and EC keys are made of numbers")),
    }
}

fn algorithm(name: Value) -> Result<Algorithm> {
    if name.is_nil() { Ok(RSA) } else { name.choice(ALGORITHMS) }
}
