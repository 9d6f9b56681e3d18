//! Diffie-Hellman keys: the module `openssl.dh`, and the class of that name.

use std::ffi::CStr;

use openssl::nid::Nid;

use crate::api::engine;
use crate::api::pkey::finite_field::{self, FIELDS};
use crate::api::pkey::manual::fields::reply_hex;
use crate::api::pkey::numbers;
use crate::bind::{Call, Data, Export, Module, Reply, Setup, Table, Value, class};
use crate::error::{Explain, Result};
use crate::sys::params::Params;
use crate::sys::pkey::{Context, Key};

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("dh")?;
    module.functions(&[("generate_parameters", generate_parameters), ("problems", problems)])?;
    module.fields(GROUP_PROBLEMS.iter().chain(PUBLIC_VALUE_PROBLEMS).map(|&(name, bit)| (["DH_", name].concat(), bit)))
}

pub struct Dh(pub Key);

class!(Dh, "openssl.dh", weight: 2048, methods: [Dh::CLOSE, METHODS]);

const METHODS: &[Export] = &[("__index", field), ("check", check), ("generate_key", generate_key), ("parse", parse)];

const MAX_BITS: u16 = 8192;

/// RFC 7919's groups, whose generator is 2. Finding a new prime of these sizes takes minutes or hours.
const NAMED_GROUPS: &[(u16, &CStr)] =
    &[(2048, c"ffdhe2048"), (3072, c"ffdhe3072"), (4096, c"ffdhe4096"), (6144, c"ffdhe6144"), (8192, c"ffdhe8192")];

/// The bits of `DH_check`.
const GROUP_PROBLEMS: &[(&str, i32)] = &[
    ("CHECK_P_NOT_PRIME", 0x01),
    ("CHECK_P_NOT_SAFE_PRIME", 0x02),
    ("UNABLE_TO_CHECK_GENERATOR", 0x04),
    ("NOT_SUITABLE_GENERATOR", 0x08),
    ("CHECK_Q_NOT_PRIME", 0x10),
    ("CHECK_INVALID_Q_VALUE", 0x20),
    ("CHECK_INVALID_J_VALUE", 0x40),
];

/// The bits of `DH_check_pub_key`.
const PUBLIC_VALUE_PROBLEMS: &[(&str, i32)] =
    &[("CHECK_PUBKEY_TOO_SMALL", 0x01), ("CHECK_PUBKEY_TOO_LARGE", 0x02), ("CHECK_PUBKEY_INVALID", 0x04)];

fn field(call: &Call) -> Result<Reply> {
    reply_hex(call, &call.arg(1).object::<Dh>()?.0, FIELDS)
}

fn parse(call: &Call) -> Result<Reply> {
    let key = &call.arg(1).object::<Dh>()?.0.clone();
    call.reply(numbers::record(key, FIELDS).with("bits", key.bits()).with("size", key.size()))
}

fn check(call: &Call) -> Result<Reply> {
    let key = call.arg(1).object::<Dh>()?.0.clone();
    let found = match call.arg(2).optional(numbers::big_endian)? {
        Some(public) => key.dh_public_value_problems(&public)?,
        None => key.dh_group_problems()?,
    };
    call.reply((found == 0, found))
}

fn problems(call: &Call) -> Result<Reply> {
    let found: i32 = call.arg(1).integer()?;
    let known = if call.arg(2).is_truthy() { PUBLIC_VALUE_PROBLEMS } else { GROUP_PROBLEMS };
    call.reply(Data::list(known.iter().filter(|(_, bit)| found & bit != 0).map(|&(name, _)| name)))
}

/// `pkey.new("dh", bits, generator)`.
pub fn generate(call: &Call) -> Result<Key> {
    finite_field::generate_in(&new_group(call.arg(2), call.arg(3), call.arg(4))?)
}

fn generate_parameters(call: &Call) -> Result<Reply> {
    call.reply(Dh(new_group(call.arg(1), call.arg(2), call.arg(3)).context("cannot generate the group")?))
}

fn generate_key(call: &Call) -> Result<Reply> {
    let key = finite_field::generate_in(&call.arg(1).object::<Dh>()?.0).context("cannot generate the key")?;
    call.reply(Dh(key))
}

pub fn named_group(bits: u32) -> Option<&'static CStr> {
    NAMED_GROUPS.iter().find(|&&(size, _)| u32::from(size) == bits).map(|&(_, name)| name)
}

fn new_group(bits: Value, generator: Value, engine: Value) -> Result<Key> {
    engine::check_argument(engine, || Nid::DHKEYAGREEMENT)?;
    let bits = numbers::size_to_generate(bits, MAX_BITS)?;
    let generator = generator.optional(|value| value.integer_in(2..=i32::MAX))?.unwrap_or(2);
    let mut settings = Params::new();
    match named_group(bits.into()).filter(|_| generator == 2) {
        Some(group) => settings.text(c"group", group),
        None => settings
            .text(c"type", c"generator")
            .integer(c"pbits", bits.into())
            .integer(c"safeprime-generator", generator.into()),
    };
    Context::for_algorithm(c"DH")?.generate_parameters(&settings)
}

pub fn build(table: Table) -> Result<Key> {
    finite_field::build(c"DH", table)
}
