//! DSA keys, and the class `openssl.dsa`.

use openssl::nid::Nid;

use super::finite_field::{self, FIELDS};
use super::{Key, numbers};
use crate::bind::{Call, Export, Reply, Table, Value, class};
use crate::engine;
use crate::error::{Explain, Result};
use crate::sys::params::Params;

pub struct Dsa(pub Key);

class!(Dsa, "openssl.dsa", weight: 2048, methods: [Dsa::CLOSE, METHODS]);

const METHODS: &[Export] = &[("__index", field), ("parse", parse)];

const MAX_BITS: u16 = 8192;
const LONGEST_SEED: usize = 1024;

fn field(call: &Call) -> Result<Reply> {
    numbers::reply_hex(call, &call.arg(1).object::<Dsa>()?.0, FIELDS)
}

fn parse(call: &Call) -> Result<Reply> {
    let key = &call.arg(1).object::<Dsa>()?.0;
    call.reply(numbers::record(key, FIELDS).with("bits", key.bits()))
}

/// `pkey.new("dsa", bits, seed)`.
pub fn generate(call: &Call) -> Result<Key> {
    engine::check_argument(call.arg(4), || Nid::DSA)?;
    let bits = numbers::size_to_generate(call.arg(2), MAX_BITS)?;
    let (method, subgroup_bits) = if bits < 2048 { (c"fips186_2", 160_u16) } else { (c"fips186_4", 256) };
    let mut settings = Params::new();
    settings.text(c"type", method).integer(c"pbits", bits.into()).integer(c"qbits", subgroup_bits.into());
    if let Some(seed) = call.arg(3).optional(Value::bytes)?.filter(|seed| !seed.is_empty()) {
        let shortest = usize::from(subgroup_bits / 8);
        if !(shortest..=LONGEST_SEED).contains(&seed.len()) {
            return Err(call.arg(3).error(format!("the seed must have {shortest} to {LONGEST_SEED} bytes")));
        }
        return finite_field::generate(c"DSA", settings.bytes(c"seed", seed)).explain("the seed leads to no group");
    }
    finite_field::generate(c"DSA", &settings)
}

pub fn build(table: Table) -> Result<Key> {
    finite_field::build(c"DSA", table)
}
