//! Random bytes, and the seed of their generator. Each request goes to OpenSSL, which notices a
//! `fork`; bytes kept in a buffer here would come out in both processes.

use std::ffi::CString;

use openssl::rand::rand_bytes;
use zeroize::{Zeroize, Zeroizing};

use crate::bind::{Call, Export, Module, Reply, Setup, Value};
use crate::error::{Explain, Result};
use crate::sys::memory;
use crate::sys::random;

#[inline]
pub fn register(root: &Module) -> Setup {
    root.functions(FUNCTIONS)
}

const FUNCTIONS: &[Export] =
    &[("rand_add", add), ("rand_load", load), ("rand_status", status), ("rand_write", write), ("random", bytes)];

/// The most that one call makes, or reads from a seed file.
const MOST_BYTES: i32 = 1 << 30;

fn bytes(call: &Call) -> Result<Reply> {
    let length = call.arg(1).integer_in(0..=MOST_BYTES as usize)?;
    // Keys and nonces need no allocation.
    let (mut short, mut long) = ([0; 64], Zeroizing::new(Vec::new()));
    let buffer = match short.get_mut(..length) {
        Some(buffer) => buffer,
        None => {
            *long = memory::zeroed(length)?;
            &mut long
        }
    };
    rand_bytes(buffer)?;
    // An unasked second result would slip into the next argument of `f(random(16))`.
    let reply = if call.arg(2).is_nil() { call.reply(&*buffer) } else { call.reply((&*buffer, true)) };
    short.zeroize();
    reply
}

fn add(call: &Call) -> Result<Reply> {
    let seed = call.arg(1).bytes()?;
    let length = seed.len() as f64;
    let entropy = call.arg(2).optional(Value::number)?.unwrap_or(length);
    if entropy.is_nan() || entropy < 0.0 {
        return Err(call.arg(2).error("entropy must be 0 or more"));
    }
    random::add(seed, entropy.min(length))?;
    call.reply(())
}

fn status(call: &Call) -> Result<Reply> {
    call.reply(random::is_seeded())
}

fn load(call: &Call) -> Result<Reply> {
    let path = seed_file(call.arg(1))?;
    let most = call.arg(2).optional(|most| most.integer_in(-1..=MOST_BYTES))?.unwrap_or(2048);
    call.reply((true, random::load(&path, most).context("cannot read the seed file")?))
}

fn write(call: &Call) -> Result<Reply> {
    call.reply((true, random::write(&seed_file(call.arg(1))?).context("cannot write the seed file")?))
}

fn seed_file(value: Value) -> Result<CString> {
    value.optional(Value::c_str)?.map_or_else(random::default_seed_file, |path| Ok(path.into()))
}
