//! `openssl.kdf`: keys from passwords, and from other keys.

mod algorithm;
mod context;

use std::ffi::CStr;

use crate::logic::kdf::limits;
use crate::logic::kdf::limits::{LONGEST_INFO, LONGEST_OUTPUT, MOST_MEMORY};
use crate::logic::param::LONGEST_INPUT;
use crate::sys::digest::Digest;

use crate::api::digest;
use crate::api::param::at_most;
use crate::bind::{Call, Export, Module, Reply, Setup, Table, Value};
use crate::error::{Explain, Result};
use crate::sys::kdf::Kdf;
use crate::sys::params::Params;

pub fn register(root: &Module) -> Setup {
    let module = root.child("kdf")?;
    module.functions(FUNCTIONS)?;
    algorithm::register(&module)
}

const FUNCTIONS: &[Export] = &[("argon2id", argon2id), ("hkdf", hkdf), ("pbkdf2", pbkdf2), ("scrypt", scrypt)];

fn pbkdf2(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(&["password", "salt", "iterations", "digest", "length"])?;
    let (digest, length) = (fixed_size_digest(options)?, length(options, 1, LONGEST_OUTPUT)?);
    let salt = input(options.field("salt")?)?;
    limits::check_rehashing(salt.len(), length, digest.size())?;
    let mut params = Params::new();
    params
        .bytes(c"pass", input(options.field("password")?)?)
        .bytes(c"salt", salt)
        .integer(c"iter", options.field("iterations")?.integer_in(limits::iterations(length, digest.size()))?)
        .text(c"digest", digest.fetch_name());
    derive(call, c"PBKDF2", &params, length)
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
    limits::explain_long_info(derive(call, c"HKDF", &params, length), info.map_or(0, <[u8]>::len))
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
    limits::check_scrypt_rehashing(salt.len(), r, p, length)?;
    let mut params = Params::new();
    params
        .bytes(c"pass", input(options.field("password")?)?)
        .bytes(c"salt", salt)
        .integer(c"n", n)
        .integer(c"r", r)
        .integer(c"p", p)
        // OpenSSL's own bound is lower than ours, and it counts a few more blocks.
        .integer(c"maxmem_bytes", 2 * MOST_MEMORY);
    derive(call, c"SCRYPT", &params, length)
}

fn argon2id(call: &Call) -> Result<Reply> {
    const SHORTEST_SALT: usize = 8;
    let known = ["password", "salt", "iterations", "memory", "lanes", "secret", "ad", "length"];
    let options = call.arg(1).options(&known)?;
    let lanes = options.field("lanes")?.optional(|lanes| lanes.integer_in(limits::ARGON2_LANES))?.unwrap_or(1);
    let memory = options.field("memory")?.integer_in(limits::argon2_memory(lanes))?;
    let salt = options.field("salt")?;
    if input(salt)?.len() < SHORTEST_SALT {
        return Err(salt.error(format!("must have at least {SHORTEST_SALT} bytes")));
    }
    let mut params = Params::new();
    params
        .bytes(c"pass", input(options.field("password")?)?)
        .bytes(c"salt", input(salt)?)
        .integer(c"iter", options.field("iterations")?.integer_in(limits::argon2_iterations(memory))?)
        .integer(c"lanes", lanes)
        .integer(c"memcost", memory);
    for (field, name) in [("secret", c"secret"), ("ad", c"ad")] {
        if let Some(bytes) = options.field(field)?.optional(input)? {
            params.bytes(name, bytes);
        }
    }
    let length = length(options, 4, LONGEST_OUTPUT)?;
    let kdf = Kdf::fetch(c"ARGON2ID").explain(
        "Argon2id is unavailable: it needs the default provider of OpenSSL 3.2 or later. \
         Upgrade OpenSSL, or build this module with the `vendored` feature",
    )?;
    call.reply(&*kdf.derive(&params, length)?)
}

fn derive(call: &Call, name: &CStr, params: &Params, length: usize) -> Result<Reply> {
    call.reply(&*Kdf::fetch(name)?.derive(params, length).context(name.to_string_lossy())?)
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
