//! What the module tells of itself and of OpenSSL: versions, algorithm names and the last failure.

pub mod encoding;
mod failure;
pub mod random;
mod shortcut;
mod version;

use openssl::memcmp;

use crate::bind::{Call, Data, Export, Module, Reply, Setup};
use crate::error::Result;
use crate::sys::{library, names};

#[inline]
pub fn register(root: &Module) -> Setup {
    root.functions(FUNCTIONS)?;
    root.functions(failure::FUNCTIONS)?;
    root.private_function(&shortcut::EXPORT)?;
    encoding::register(root)?;
    random::register(root)?;
    version::register(root)
}

const FUNCTIONS: &[Export] = &[("equals", equals), ("handles_tls_extension", handles_tls_extension), ("list", list)];

/// The time depends on the lengths, and on nothing else.
fn equals(call: &Call) -> Result<Reply> {
    let (left, right) = (call.arg(1).bytes()?, call.arg(2).bytes()?);
    call.reply(left.len() == right.len() && memcmp::eq(left, right))
}

fn handles_tls_extension(call: &Call) -> Result<Reply> {
    call.reply(library::handles_tls_extension(call.arg(1).integer_in(0..=u32::from(u16::MAX))?))
}

type Lister = fn() -> Vec<String>;

const LISTS: &[(&str, Lister)] = &[
    ("digests", || names::list(names::Table::Digests, true)),
    ("ciphers", || names::list(names::Table::Ciphers, true)),
    ("pkeys", library::key_types),
    ("comps", library::compression_methods),
    ("curves", library::curves),
];

fn list(call: &Call) -> Result<Reply> {
    call.reply(Data::list(call.arg(1).choice(LISTS)?()))
}
