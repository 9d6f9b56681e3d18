//! `openssl.cipher`: symmetric encryption.

mod context;
mod ctrl;
pub mod lengths;

use std::ffi::CStr;

pub use context::CipherContext;

use crate::api::{asn1, digest, engine, provider};
use crate::bind::{Call, Data, Export, Kind, Module, Record, Reply, Setup, Value, class};
use crate::error::Result;
use crate::logic::cipher::message;
use crate::sys::cipher::{Cipher, Direction};
use crate::sys::names;

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("cipher")?;
    module.functions(FUNCTIONS)?;
    module.functions(STARTERS)?;
    module.lean_functions(ONE_SHOTS)?;
    module.constants(ctrl::CONSTANTS)?;
    module.callable(&("cipher", cipher))
}

const FUNCTIONS: &[Export] = &[
    ("allow_key_fitting", lengths::allow_key_fitting),
    ("fetch", |call| provider::fetch(call, Cipher::find)),
    ("get", get),
    ("list", list),
];

// These two take the algorithm first, so they are both functions and methods.
const ONE_SHOTS: &[Export] = &[
    ("cipher", cipher),
    ("decrypt", |call| one_shot(call, Direction::Decrypt, 2)),
    ("encrypt", |call| one_shot(call, Direction::Encrypt, 2)),
];
const STARTERS: &[Export] = &[
    ("decrypt_new", |call| open_context(call, Direction::Decrypt, 2)),
    ("encrypt_new", |call| open_context(call, Direction::Encrypt, 2)),
    ("new", |call| open_context(call, direction(call.arg(2)), 3)),
];

const METHODS: &[Export] =
    &[("BytesToKey", bytes_to_key), ("get_provider_name", provider::name_of::<Cipher>), ("info", info)];

class!(Cipher, "openssl.evp_cipher", weight: 0, methods: [STARTERS, METHODS], lean: [ONE_SHOTS]);

/// The cipher that a name, a NID, an `asn1_object` or an `evp_cipher` stands for.
#[inline(always)]
pub fn from_value(value: Value) -> Result<Cipher> {
    if value.is::<Cipher>() {
        return Ok(value.object::<Cipher>()?.clone());
    }
    asn1::algorithm(value, "cipher", Cipher::find)
}

/// Like [`from_value`], with `default` for `nil`.
pub fn from_value_or(value: Value, default: &CStr) -> Result<Cipher> {
    if value.is_nil() { Cipher::named(default) } else { from_value(value) }
}

fn direction(encrypt: Value) -> Direction {
    if encrypt.is_truthy() { Direction::Encrypt } else { Direction::Decrypt }
}

/// `pad, engine` from `position` on, in either order: `encrypt_new` and `decrypt_new` have the engine first.
#[inline]
fn pads(call: &Call, position: i32, cipher: &Cipher) -> Result<bool> {
    let (pad, engine) = match (call.arg(position), call.arg(position + 1)) {
        (first, second) if first.kind() == Kind::Userdata => (second, first),
        (first, second) if first.is_nil() && second.kind() != Kind::Userdata => (second, first),
        in_order => in_order,
    };
    engine::check_argument(engine, || cipher.nid())?;
    Ok(pad.flag(true))
}

/// An IV or associated data, where `nil` is the same as nothing.
#[inline]
pub fn bytes_or_empty(value: Value<'_>) -> Result<&[u8]> {
    Ok(value.optional(Value::bytes)?.unwrap_or_default())
}

fn cipher(call: &Call) -> Result<Reply> {
    one_shot(call, direction(call.arg(2)), 3)
}

/// `input, key [, iv [, pad]]`, from position `first` on.
#[inline]
fn one_shot(call: &Call, direction: Direction, first: i32) -> Result<Reply> {
    let cipher = from_value(call.arg(1))?;
    let (input, key, iv) = (call.arg(first).bytes()?, call.arg(first + 1), call.arg(first + 2));
    if cipher.mode().is_aead() {
        return Err(call.arg(1).error(format!("{} needs a tag: use openssl.aead, or a context", cipher.label())));
    }
    let key = lengths::key(&cipher, key, cipher.key_length())?;
    let iv = lengths::iv(&cipher, iv, bytes_or_empty(iv)?)?;
    call.reply(message::crypt(&cipher, direction, &key, &iv, pads(call, first + 3, &cipher)?, input)?)
}

/// `[key [, iv [, pad]]]`, from position `first` on.
fn open_context(call: &Call, direction: Direction, first: i32) -> Result<Reply> {
    let cipher = from_value(call.arg(1))?;
    let pads = pads(call, first + 2, &cipher)?;
    let mut context = CipherContext::new(cipher, direction, pads);
    let (key, iv) = (call.arg(first), call.arg(first + 1));
    if key.is_nil() {
        context.hold_iv(iv)?;
    } else {
        context.begin(key, iv)?;
    }
    call.reply(context)
}

fn get(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?)
}

fn list(call: &Call) -> Result<Reply> {
    call.reply(Data::list(names::list(names::Table::Ciphers, call.arg(1).flag(true))))
}

fn info(call: &Call) -> Result<Reply> {
    let cipher = call.arg(1).object::<Cipher>()?;
    call.reply(describe(&cipher, cipher.key_length(), cipher.iv_length()))
}

fn describe(cipher: &Cipher, key_length: usize, iv_length: usize) -> Record<'_> {
    Record::new()
        .with("name", cipher.name())
        .with("nid", cipher.nid().as_raw())
        .with("block_size", cipher.block_size())
        .with("key_length", key_length)
        .with("iv_length", iv_length)
        .with("flags", cipher.flags())
        .with("mode", cipher.mode_number())
}

fn bytes_to_key(call: &Call) -> Result<Reply> {
    const MOST_ITERATIONS: i32 = 10_000_000;
    let (cipher, password) = (from_value(call.arg(1))?, call.arg(2).bytes()?);
    let salt = call.arg(3).optional(|salt| {
        salt.bytes()?.first_chunk().ok_or_else(|| salt.error("salt must not be shorter than 8 bytes"))
    })?;
    let count = call.arg(5).if_truthy(|count| count.integer_in(0..=MOST_ITERATIONS))?.unwrap_or(1);
    let (key, iv) =
        cipher.iterated_bytes_to_key(&digest::from_value_or(call.arg(4), c"sha256")?, password, salt, count)?;
    call.reply((&*key, iv))
}
