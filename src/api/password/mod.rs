//! `openssl.password`: hashes to store in place of passwords.

use crate::bind::{Call, Export, Module, Reply, Setup, Value};
use crate::error::Result;
use crate::logic::kdf::argon2::Argon2;
use crate::logic::password::{self, Prf, Scheme, Stored};

#[inline]
pub fn register(root: &Module) -> Setup {
    root.child("password")?.functions(FUNCTIONS)
}

const FUNCTIONS: &[Export] = &[("hash", hash), ("needs_rehash", needs_rehash), ("verify", verify)];

fn hash(call: &Call) -> Result<Reply> {
    call.reply(password::hash(call.arg(1).short_bytes()?, scheme(call.arg(2))?)?)
}

fn verify(call: &Call) -> Result<Reply> {
    let (hash, password) = (call.arg(1).bytes()?, call.arg(2).short_bytes()?);
    Stored::read(hash)?.verify(password)?;
    call.reply(true)
}

/// A hash that cannot be read needs replacing too: `nil` would pass for "keep it".
fn needs_rehash(call: &Call) -> Result<Reply> {
    let (hash, wanted) = (call.arg(1).bytes()?, scheme(call.arg(2))?);
    call.reply(!Stored::read(hash).is_ok_and(|stored| stored.is_made_with(wanted)))
}

#[derive(Clone, Copy)]
enum Algorithm {
    Argon2id,
    Bcrypt,
    Pbkdf2,
    Scrypt,
}

/// Each with the options that it takes.
const ALGORITHMS: &[(&str, (Algorithm, &[&str]))] = &[
    ("argon2id", (Algorithm::Argon2id, &["algorithm", "memory", "iterations", "lanes"])),
    ("bcrypt", (Algorithm::Bcrypt, &["algorithm", "cost"])),
    ("pbkdf2", (Algorithm::Pbkdf2, &["algorithm", "iterations", "digest"])),
    ("scrypt", (Algorithm::Scrypt, &["algorithm", "n", "r", "p"])),
];

const PRFS: &[(&str, Prf)] = &[("sha256", Prf::Sha256), ("sha512", Prf::Sha512)];

fn scheme(argument: Value) -> Result<Scheme> {
    let options = argument.optional(Value::table)?;
    let given = |name| options.map_or(Ok(None), |table| table.field(name)?.optional(Ok));
    let cost = |name, default: i64| -> Result<i64> { given(name)?.map_or(Ok(default), Value::integer) };

    let named = given("algorithm")?.map(|name| name.choice(ALGORITHMS)).transpose()?;
    let (mut algorithm, known) = named.unwrap_or(ALGORITHMS[0].1);
    argument.optional(|table| table.options(known))?;
    // Costs without an algorithm are Argon2id's under FIPS too: its iterations are far too few for PBKDF2.
    let mut is_empty = true;
    for name in known {
        is_empty &= given(name)?.is_none();
    }
    if is_empty && password::only_pbkdf2_is_allowed() {
        algorithm = Algorithm::Pbkdf2;
    }

    let scheme = match algorithm {
        Algorithm::Argon2id => {
            Scheme::Argon2(Argon2::id(cost("memory", 64 << 10)?, cost("iterations", 3)?, cost("lanes", 1)?))
        }
        Algorithm::Bcrypt => Scheme::Bcrypt { cost: cost("cost", 12)? },
        Algorithm::Pbkdf2 => Scheme::Pbkdf2 {
            prf: given("digest")?.map_or(Ok(Prf::Sha256), |name| name.choice(PRFS))?,
            iterations: cost("iterations", 600_000)?,
        },
        Algorithm::Scrypt => Scheme::Scrypt { n: cost("n", 1 << 17)?, r: cost("r", 8)?, p: cost("p", 1)? },
    };
    scheme.check(scheme.digest_length()).map_err(|cause| argument.error(cause))?;
    Ok(scheme)
}
