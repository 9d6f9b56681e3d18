//! The steps of an SRP exchange, with the checks that OpenSSL leaves to its caller.

use std::cell::Ref;
use std::ops::RangeInclusive;

use openssl::bn::{BigNum, BigNumRef, MsbOption};

use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Error, Result};
use crate::logic::bn::Bn;
use crate::sys::srp::{self, Group, Secret};

/// RFC 5054 asks for at least this many.
const DEFAULT_SECRET_BITS: i32 = 256;
const SECRET_BITS: RangeInclusive<i32> = 128..=8192;
const SALT_BITS: i32 = 160;

pub const FUNCTIONS: &[Export] = &[("calc_x", |call| call.reply(password_key(call, 1)?)), ("get_default_gN", group)];

const METHODS: &[Export] = &[
    ("calc_a", client_pair),
    ("calc_b", server_pair),
    ("calc_client_key", client_key),
    ("calc_server_key", server_key),
    ("calc_u", scrambler),
    ("calc_x", |call| this(call).and_then(|_| call.reply(password_key(call, 2)?))),
    ("create_verifier", create_verifier),
];

class!(Group, "openssl.srp_gn", weight: 0, methods: [METHODS]);

fn this(call: &Call) -> Result<Group> {
    Ok(*call.arg(1).object()?)
}

fn group(call: &Call) -> Result<Reply> {
    let unknown = || Error::failure("unknown SRP group; expected 1024, 1536, 2048, 3072, 4096, 6144 or 8192");
    call.reply(Group::named(call.arg(1).c_str()?).ok_or_else(unknown)?)
}

/// From the salt, name and password that start at argument `first`.
fn password_key(call: &Call, first: i32) -> Result<Bn> {
    let salt = call.arg(first).object::<Bn>()?;
    if !is_positive(&salt) {
        return Err(Error::failure("the salt must be positive"));
    }
    Ok(srp::password_key(&salt, call.arg(first + 1).c_str()?, call.arg(first + 2).c_str()?)?.into())
}

fn create_verifier(call: &Call) -> Result<Reply> {
    // With its top bit set, the salt keeps its length as bytes.
    let (group, salt) = (this(call)?, random(SALT_BITS)?);
    let x = Bn::from(srp::password_key(&salt, call.arg(2).c_str()?, call.arg(3).c_str()?)?);
    call.reply((salt, Bn::from(group.power(&Secret::copy(&x)?)?)))
}

fn client_pair(call: &Call) -> Result<Reply> {
    let (group, a) = (this(call)?, new_secret(call.arg(2))?);
    call.reply((Bn::from(group.power(&Secret::copy(&a)?)?), a))
}

fn server_pair(call: &Call) -> Result<Reply> {
    let group = this(call)?;
    let (verifier, b) = (element(group, call.arg(2), "the verifier")?, new_secret(call.arg(3))?);
    call.reply((Bn::from(group.server_value(&Secret::copy(&b)?, &verifier)?), b))
}

fn scrambler(call: &Call) -> Result<Reply> {
    let group = this(call)?;
    let (client, server) = (element(group, call.arg(2), "A")?, element(group, call.arg(3), "B")?);
    call.reply(Bn::from(group.scrambler(&client, &server)?))
}

fn server_key(call: &Call) -> Result<Reply> {
    let group = this(call)?;
    let (client, verifier) = (element(group, call.arg(2), "A")?, element(group, call.arg(3), "the verifier")?);
    let (u, b) = (exponent(call.arg(4), "u")?, exponent(call.arg(5), "b")?);
    call.reply(Bn::from(group.server_key(&client, &verifier, &u, &Secret::copy(&b)?)?))
}

fn client_key(call: &Call) -> Result<Reply> {
    let group = this(call)?;
    let (server, x) = (element(group, call.arg(2), "B")?, exponent(call.arg(3), "x")?);
    let (a, u) = (exponent(call.arg(4), "a")?, exponent(call.arg(5), "u")?);
    call.reply(Bn::from(group.client_key(&server, &Secret::copy(&x)?, &Secret::copy(&a)?, &u)?))
}

/// A multiple of N in place of A would fix the key at zero, and admit a client without the password.
fn element<'a>(group: Group, value: Value<'a>, name: &str) -> Result<Ref<'a, Bn>> {
    let number = value.object::<Bn>()?;
    if !is_positive(&number) || **number >= *group.prime {
        return Err(Error::failure(format!("{name} must be from 1 to N - 1")));
    }
    Ok(number)
}

/// A u of zero would take the password out of the key.
fn exponent<'a>(value: Value<'a>, name: &str) -> Result<Ref<'a, Bn>> {
    let (number, most) = (value.object::<Bn>()?, *SECRET_BITS.end());
    if !is_positive(&number) || number.num_bits() > most {
        return Err(Error::failure(format!("{name} must be positive, with at most {most} bits")));
    }
    Ok(number)
}

fn is_positive(number: &BigNumRef) -> bool {
    number.num_bits() > 0 && !number.is_negative()
}

fn new_secret(bits: Value) -> Result<Bn> {
    random(bits.optional(|bits| bits.integer_in(SECRET_BITS))?.unwrap_or(DEFAULT_SECRET_BITS))
}

fn random(bits: i32) -> Result<Bn> {
    let mut number = BigNum::new()?;
    number.rand(bits, MsbOption::ONE, false)?;
    Ok(number.into())
}
