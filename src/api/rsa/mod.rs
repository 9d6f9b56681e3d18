//! RSA keys: the module `openssl.rsa`, and the class of that name.

mod operations;
mod padding;

use openssl::nid::Nid;

use crate::api::pkey::manual::fields::reply_hex;
use crate::api::pkey::numbers;
use crate::api::pkey::read_key;
use crate::api::{bn, engine};
use crate::bind::{Call, Export, Module, Reply, Setup, Table, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::pkey::parts::{Field, MAX_BITS};
use crate::logic::pkey::rsa::{check_public, from_numbers};
use crate::sys::params::Params;
use crate::sys::pkey::{Contents, Context, Encoding, Family, Format, Key, Structure};

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("rsa")?;
    module.functions(FUNCTIONS)?;
    module.functions(METHODS)
}

pub struct Rsa(pub Key);

class!(Rsa, "openssl.rsa", weight: 2048, methods: [Rsa::CLOSE, METHODS, &[("__index", field)]]);

const FUNCTIONS: &[Export] =
    &[("generate_key", generate_key), ("padding_add", padding::add), ("padding_check", padding::check), ("read", read)];

/// Each is also a function of the module.
const METHODS: &[Export] = &[
    ("decrypt", operations::decrypt),
    ("encrypt", operations::encrypt),
    ("export", export),
    ("isprivate", |call| call.reply(key_in(call.arg(1))?.is_private())),
    ("parse", parse),
    ("set_engine", |call| engine::set_for_key::<Rsa>(call, Nid::RSAENCRYPTION)),
    ("sign", operations::sign),
    ("size", |call| call.reply(key_in(call.arg(1))?.size())),
    ("verify", operations::verify),
];

const FIELDS: &[Field; 8] = &[
    ("n", c"n"),
    ("e", c"e"),
    ("d", c"d"),
    ("p", c"rsa-factor1"),
    ("q", c"rsa-factor2"),
    ("dmp1", c"rsa-exponent1"),
    ("dmq1", c"rsa-exponent2"),
    ("iqmp", c"rsa-coefficient1"),
];

pub fn build(table: Table) -> Result<Key> {
    let [n, e, private @ ..] = numbers::read_fields(table, FIELDS)?;
    let (n, e) = (numbers::required(table, "n", n)?, numbers::required(table, "e", e)?);
    check_public(&n, &e).map_err(|cause| table.value().error(cause))?;
    from_numbers(FIELDS, n, e, private)
}

fn key_in(value: Value) -> Result<Key> {
    Ok(value.object::<Rsa>()?.0.clone())
}

fn private_key_in(value: Value) -> Result<Key> {
    Some(key_in(value)?).filter(Key::is_private).ok_or_else(|| value.error("private key expected"))
}

/// The key in the first argument, and the half of it that the switch at `position` selects. Only a
/// switch that is left out means "all that the key has": an explicit `nil` selects the public half.
fn key_and_half(call: &Call, position: i32) -> Result<(Key, Contents)> {
    let key = key_in(call.arg(1))?;
    let private = if call.count() < position { key.is_private() } else { call.arg(position).is_truthy() };
    Ok(if private { (private_key_in(call.arg(1))?, Contents::Private) } else { (key, Contents::Public) })
}

fn field(call: &Call) -> Result<Reply> {
    reply_hex(call, &key_in(call.arg(1))?, FIELDS)
}

fn parse(call: &Call) -> Result<Reply> {
    let key = key_in(call.arg(1))?;
    call.reply(numbers::record(&key, FIELDS).with("bits", key.bits()).with("size", key.size()))
}

fn read(call: &Call) -> Result<Reply> {
    let key = read_key(call.arg(1).bytes()?, || Ok(None))?;
    if key.family() != Family::Rsa {
        return Err(Error::failure(format!("RSA key expected, got {}", key.algorithm().to_string_lossy())));
    }
    match (call.count() < 2 || call.arg(2).is_truthy(), key.is_private()) {
        (true, false) => Err(Error::failure("this is a public key, not a private key")),
        (false, true) => Err(Error::failure("this is a private key, not a public key")),
        _ => call.reply(Rsa(key)),
    }
}

fn export(call: &Call) -> Result<Reply> {
    let (key, contents) = key_and_half(call, 2)?;
    crate::api::pkey::export::require_plain_der(call)?;
    let structure = if contents == Contents::Private { Structure::Traditional } else { Structure::Standard };
    let der = key.encode(&Encoding { contents, format: Format::Der, structure, encryption: None })?;
    call.reply(&*der)
}

/// `pkey.new("rsa", bits, e, engine)`.
pub fn generate(call: &Call) -> Result<Key> {
    new_key(call.arg(2), call.arg(3), call.arg(4))
}

fn generate_key(call: &Call) -> Result<Reply> {
    call.reply(Rsa(new_key(call.arg(1), call.arg(2), call.arg(3)).context("cannot generate the key")?))
}

fn new_key(bits: Value, exponent: Value, engine: Value) -> Result<Key> {
    engine::check_argument(engine, || Nid::RSAENCRYPTION)?;
    let size = numbers::size_to_generate(bits, MAX_BITS)?;
    let mut settings = Params::new();
    settings.integer(c"bits", size.into());
    if let Some(e) = exponent.optional(bn::from_value)? {
        if e.is_negative() || e.is_even() || !(2..=256).contains(&e.num_bits()) {
            return Err(exponent.error("the exponent must be odd, at least 3, and of at most 256 bits"));
        }
        settings.big_number(c"e", &e);
    }
    let key = Context::for_algorithm(c"RSA")?.generate_key(&settings)?;
    // SP 800-56B's method, which OpenSSL picks by size and exponent, takes two primes of one length.
    if key.bits() < size.into() {
        return Err(bits.error(format!("OpenSSL would give only {} bits; ask for an even size", key.bits())));
    }
    Ok(key)
}
