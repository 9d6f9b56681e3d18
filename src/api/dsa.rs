//! DSA keys: the module `openssl.dsa`, and the class of that name.

use openssl::nid::Nid;

use crate::api::engine;
use crate::api::pkey::finite_field::{self, FIELDS};
use crate::api::pkey::manual::fields::reply_hex;
use crate::api::pkey::numbers;
use crate::bind::{Call, Export, Module, Reply, Setup, Table, Value, class};
use crate::error::{Explain, Result};
use crate::sys::params::Params;
use crate::sys::pkey::{Context, Key};

#[inline]
pub fn register(root: &Module) -> Setup {
    root.child("dsa")?.functions(&[("generate_key", generate_key)])
}

pub struct Dsa(pub Key);

class!(Dsa, "openssl.dsa", weight: 2048, methods: [Dsa::CLOSE, METHODS]);

const METHODS: &[Export] =
    &[("__index", field), ("parse", parse), ("set_engine", |call| engine::set_for_key::<Dsa>(call, Nid::DSA))];

const MAX_BITS: u16 = 8192;
const LONGEST_SEED: usize = 1024;

fn field(call: &Call) -> Result<Reply> {
    reply_hex(call, &call.arg(1).object::<Dsa>()?.0, FIELDS)
}

fn parse(call: &Call) -> Result<Reply> {
    let key = &call.arg(1).object::<Dsa>()?.0.clone();
    call.reply(numbers::record(key, FIELDS).with("bits", key.bits()))
}

/// `pkey.new("dsa", bits, seed)`.
pub fn generate(call: &Call) -> Result<Key> {
    new_key(call.arg(2), Some(call.arg(3)), call.arg(4))
}

/// The seed of this call has no effect in lua-openssl, so programs pass ones that lead to no group.
fn generate_key(call: &Call) -> Result<Reply> {
    call.arg(2).optional(Value::bytes)?;
    call.reply(Dsa(new_key(call.arg(1), None, call.arg(3)).context("cannot generate the key")?))
}

fn new_key(bits: Value, seed: Option<Value>, engine: Value) -> Result<Key> {
    engine::check_argument(engine, || Nid::DSA)?;
    let bits = numbers::size_to_generate(bits, MAX_BITS)?;
    let (method, subgroup_bits) = if bits < 2048 { (c"fips186_2", 160_u16) } else { (c"fips186_4", 256) };
    let mut settings = Params::new();
    settings.text(c"type", method).integer(c"pbits", bits.into()).integer(c"qbits", subgroup_bits.into());
    let context = Context::for_algorithm(c"DSA")?;
    let group = match seed {
        Some(value) if value.optional(Value::bytes)?.is_some_and(|seed| !seed.is_empty()) => {
            let (seed, shortest) = (value.bytes()?, usize::from(subgroup_bits / 8));
            if !(shortest..=LONGEST_SEED).contains(&seed.len()) {
                return Err(value.error(format!("the seed must have {shortest} to {LONGEST_SEED} bytes")));
            }
            context.generate_parameters(settings.bytes(c"seed", seed)).explain("the seed leads to no group")?
        }
        _ => context.generate_parameters(&settings)?,
    };
    finite_field::generate_in(&group)
}

pub fn build(table: Table) -> Result<Key> {
    finite_field::build(c"DSA", table)
}
