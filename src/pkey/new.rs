//! `pkey.new`: generates a key, builds one from its numbers, or wraps one that `parse` gave.

use super::Key;
use super::dh::{self, Dh};
use super::dsa::{self, Dsa};
use super::ec::{self, EcKey};
use super::rsa::{self, Rsa};
use crate::bind::{Call, Kind, Reply, Table, Value};
use crate::error::{Explain, Result};

#[derive(Clone, Copy)]
struct Algorithm {
    generate: fn(&Call) -> Result<Key>,
    build: fn(Table) -> Result<Key>,
}

const RSA: Algorithm = Algorithm { generate: rsa::generate, build: rsa::build };

const ALGORITHMS: &[(&str, Algorithm)] = &[
    ("rsa", RSA),
    ("dsa", Algorithm { generate: dsa::generate, build: dsa::build }),
    ("dh", Algorithm { generate: dh::generate, build: dh::build }),
    ("ec", Algorithm { generate: ec::generate, build: ec::build }),
];

pub fn new(call: &Call) -> Result<Reply> {
    let first = call.arg(1);
    call.reply(match first.kind() {
        Kind::Nil | Kind::String => (algorithm(first)?.generate)(call).context("cannot generate the key")?,
        Kind::Table if super::raw::request::is_made_by(first)? => super::raw::request::build(first)?,
        Kind::Table => (algorithm(first.member("alg")?)?.build)(first.table()?)?,
        _ if first.is::<Rsa>() => first.object::<Rsa>()?.0.clone(),
        _ if first.is::<Dsa>() => first.object::<Dsa>()?.0.clone(),
        _ if first.is::<Dh>() => first.object::<Dh>()?.0.clone(),
        _ if first.is::<EcKey>() => first.object::<EcKey>()?.0.clone(),
        _ => return Err(first.type_error("string or table")),
    })
}

fn algorithm(name: Value) -> Result<Algorithm> {
    if name.is_nil() { Ok(RSA) } else { name.choice(ALGORITHMS) }
}
