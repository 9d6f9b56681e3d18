//! `openssl.pkey`: public and private keys.

mod agreement;
mod context;
mod encryption;
mod envelope;
pub mod export;
pub mod finite_field;
pub mod jwk_table;
mod load;
pub mod manual;
mod new;
pub mod numbers;
mod pkcs8;
pub mod prehashed;
pub mod raw_request;
pub mod read;
mod signature;
pub mod sm2;
mod types;

use crate::api::{dh, dsa, ec, engine, rsa};
use crate::bind::{Call, Export, Kind, Module, Record, Reply, Setup, Value, class};
use crate::error::{Error, Result};
use crate::sys::pkey::{Family, Key};
pub use load::from_content;
pub use read::{passphrase_from, read_dh, read_key};

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("pkey")?;
    module.functions(FUNCTIONS)?;
    module.functions(&[("ctx_new", context::for_algorithm)])?;
    module.functions(envelope::IN_PIECES)?;
    types::register(&module)?;
    module.functions(METHODS)
}

const FUNCTIONS: &[Export] = &[("load", load::load), ("new", new::new), ("read", read::read)];

/// Each is also a function of the module.
const METHODS: &[Export] = &[
    ("bits", bits),
    ("decapsulate", agreement::decapsulate),
    ("decrypt", encryption::decrypt),
    ("derive", agreement::derive),
    ("encapsulate", agreement::encapsulate),
    ("encrypt", encryption::encrypt),
    ("export", export::export),
    ("get_public", get_public),
    ("is_private", is_private),
    ("open", envelope::open),
    ("parse", parse),
    ("seal", envelope::seal),
    ("set_engine", set_engine),
    ("sign", signature::sign),
    ("verify", signature::verify),
];

/// The misspelling is lua-openssl's.
const ONLY_METHODS: &[Export] = &[
    ("__eq", same),
    ("ctx", context::for_key),
    ("default_digest", default_digest),
    ("missing_paramaters", lacks_parameters),
    ("replace", replace),
];

class!(Key, "openssl.evp_pkey", weight: 2048, methods: [Key::CLOSE, METHODS, ONLY_METHODS, manual::METHODS]);

/// The key in an `evp_pkey`.
pub fn from_value(value: Value) -> Result<Key> {
    Ok(value.object::<Key>()?.clone())
}

/// Like [`from_value`], for operations that need the private half.
pub fn private_from_value(value: Value) -> Result<Key> {
    Some(from_value(value)?).filter(Key::is_private).ok_or_else(|| value.error("private key expected"))
}

/// Like [`from_value`], and also the content of a key file that has no passphrase.
pub fn from_value_or_text(value: Value) -> Result<Key> {
    if value.kind() == Kind::String { read_key(value.bytes()?, || Ok(None)) } else { from_value(value) }
}

/// `key`, which came from `value`, if it belongs to `family`.
fn of_family(value: Value, key: Key, family: Family, name: &str) -> Result<Key> {
    if key.family() == family { Ok(key) } else { Err(wrong_algorithm(value, &key, name)) }
}

pub fn wrong_algorithm(value: Value, key: &Key, expected: &str) -> Error {
    value.error(format!("{expected} key expected, got {}", key.algorithm().to_string_lossy()))
}

/// Refuses options that would have no effect.
fn only_for(case: &str, applies: bool, options: &[Value]) -> Result<()> {
    match options.iter().find(|option| !applies && !option.is_nil()) {
        Some(option) => Err(option.error(format!("applies only to {case}"))),
        None => Ok(()),
    }
}

/// Refuses arguments after `last`, where a passphrase, a padding or a digest would go unnoticed.
pub fn nothing_after(call: &Call, last: i32, advice: &str) -> Result<()> {
    match call.args_from(last + 1).find(|extra| extra.is_truthy()) {
        Some(extra) => Err(extra.error(format!("unexpected argument; {advice}"))),
        None => Ok(()),
    }
}

/// `==` may meet an object of any class.
fn same(call: &Call) -> Result<Reply> {
    let keys = (from_value(call.arg(1)), from_value(call.arg(2)));
    call.reply(matches!(keys, (Ok(left), Ok(right)) if left.is_same(&right)))
}

fn bits(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?.bits())
}

fn default_digest(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?.default_digest()?.map(|digest| digest.name().to_string()))
}

/// Only this object changes. Certificates and contexts hold the key itself, and so keep the old one.
fn replace(call: &Call) -> Result<Reply> {
    let other = from_value(call.arg(2))?;
    *call.arg(1).object_mut::<Key>()? = other;
    call.reply(true)
}

fn get_public(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?.to_public()?)
}

fn is_private(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?.is_private())
}

fn lacks_parameters(call: &Call) -> Result<Reply> {
    call.reply(from_value(call.arg(1))?.lacks_parameters())
}

/// Keys are shared and never change, so only an engine that would change nothing is accepted.
fn set_engine(call: &Call) -> Result<Reply> {
    engine::set_for_key::<Key>(call, from_value(call.arg(1))?.nid()).map_err(Error::into_rejection)
}

fn parse(call: &Call) -> Result<Reply> {
    let key = from_value(call.arg(1))?;
    let details = Record::new()
        .with("bits", key.bits())
        .with("size", key.size())
        .with("type", key.algorithm().to_bytes().to_vec());
    call.reply(match key.family() {
        Family::Rsa => details.with("rsa", rsa::Rsa(key)),
        Family::Dsa => details.with("dsa", dsa::Dsa(key)),
        Family::Dh => details.with("dh", dh::Dh(key)),
        Family::Ec => details.with("ec", ec::EcKey::from(key)),
        Family::Sm2 => details.with("sm2", ec::EcKey::from(key)),
        Family::Other => details,
    })
}
