//! `openssl.kdf`: keys from passwords, and from other keys.

mod algorithm;
mod context;

use crate::logic::kdf::argon2::{Argon2, Inputs, SHORTEST_SALT};
use crate::logic::kdf::limits::{self, LONGEST_INFO, LONGEST_OUTPUT};
use crate::logic::kdf::stretch;
use crate::logic::param::LONGEST_INPUT;
use crate::sys::digest::Digest;

use crate::api::digest;
use crate::api::param::at_most;
use crate::bind::{Call, Export, Module, Reply, Setup, Table, Value};
use crate::error::{Explain, Result};
use crate::sys::kdf::Kdf;
use crate::sys::params::Params;

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("kdf")?;
    module.functions(FUNCTIONS)?;
    algorithm::register(&module)
}

const FUNCTIONS: &[Export] = &[("argon2id", argon2id), ("hkdf", hkdf), ("pbkdf2", pbkdf2), ("scrypt", scrypt)];

fn pbkdf2(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(&["password", "salt", "iterations", "digest", "length"])?;
    let (digest, length) = (fixed_size_digest(options)?, length(options, 1, LONGEST_OUTPUT)?);
    let (salt, password) = (input(options.field("salt")?)?, input(options.field("password")?)?);
    let iterations = options.field("iterations")?.integer_in(limits::iterations(length, digest.size()))?;
    call.reply(&*stretch::pbkdf2(password, salt, &digest, iterations, length)?)
}

fn hkdf(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(&["key", "salt", "info", "digest", "length"])?;
    let digest = fixed_size_digest(options)?;
    let mut params = Params::new();
    params.text(c"digest", digest.fetch_name()).bytes(c"key", input(options.field("key")?)?);
    if let Some(salt) = options.field("salt")?.optional(input)? {
        params.bytes(c"salt", salt);
    }
    let info = options.field("info")?.optional(|info| at_most(info, LONGEST_INFO))?;
    if let Some(info) = info {
        params.bytes(c"info", info);
    }
    let length = length(options, 1, 255 * digest.size())?;
    call.reply(&*limits::explain_long_info(stretch::derive(c"HKDF", &params, length), info.map_or(0, <[u8]>::len))?)
}

fn scrypt(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(&["password", "salt", "n", "r", "p", "length"])?;
    let r = options.field("r")?.integer_in(limits::SCRYPT_R)?;
    let cost = options.field("n")?;
    let n: i64 = cost.integer_in(limits::scrypt_n(r))?;
    if n.count_ones() != 1 {
        return Err(cost.error(format!("must be a power of two, got {n}")));
    }
    let p = options.field("p")?.integer_in(limits::scrypt_p(r, n))?;
    let (salt, length) = (input(options.field("salt")?)?, length(options, 1, LONGEST_OUTPUT)?);
    call.reply(&*stretch::scrypt(input(options.field("password")?)?, salt, n, r, p, length)?)
}

/// Only OpenSSL's: a program that turns to another KDF where this one fails must keep getting the same keys.
fn argon2id(call: &Call) -> Result<Reply> {
    let known = ["password", "salt", "iterations", "memory", "lanes", "secret", "ad", "length"];
    let options = call.arg(1).options(&known)?;
    let lanes = options.field("lanes")?.optional(|lanes| lanes.integer_in(limits::ARGON2_LANES))?.unwrap_or(1);
    let memory = options.field("memory")?.integer_in(limits::argon2_memory(lanes))?;
    let salt = options.field("salt")?;
    if input(salt)?.len() < SHORTEST_SALT {
        return Err(salt.error(format!("must have at least {SHORTEST_SALT} bytes")));
    }
    let argon2 = Argon2::id(memory, options.field("iterations")?.integer_in(limits::argon2_iterations(memory))?, lanes);
    let inputs = Inputs {
        password: input(options.field("password")?)?,
        salt: input(salt)?,
        secret: options.field("secret")?.optional(input)?,
        ad: options.field("ad")?.optional(input)?,
    };
    let length = length(options, 4, LONGEST_OUTPUT)?;
    let kdf = Kdf::fetch(argon2.openssl_name()).explain(
        "Argon2id is unavailable: it needs the default provider of OpenSSL 3.2 or later. \
         Upgrade OpenSSL, or build this module with the `vendored` feature",
    )?;
    call.reply(&*argon2.derive_with(&kdf, &inputs, length)?)
}

fn length(options: Table, least: usize, most: usize) -> Result<usize> {
    options.field("length")?.integer_in(least..=most)
}

fn fixed_size_digest(options: Table) -> Result<Digest> {
    options.field("digest")?.optional(digest::of_fixed_size)?.map_or_else(|| Digest::named(c"sha256"), Ok)
}

fn input(value: Value<'_>) -> Result<&[u8]> {
    at_most(value, LONGEST_INPUT)
}
