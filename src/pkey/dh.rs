//! Diffie-Hellman keys, and the class `openssl.dh`.

use std::ffi::CStr;

use openssl::nid::Nid;

use super::finite_field::{self, FIELDS};
use super::{Contents, Key, numbers};
use crate::bind::{Call, Export, Reply, Table, class};
use crate::bn::Bn;
use crate::engine;
use crate::error::Result;
use crate::sys::params::Params;
use crate::sys::pkey::Context;

pub struct Dh(pub Key);

class!(Dh, "openssl.dh", weight: 2048, methods: [Dh::CLOSE, METHODS]);

const METHODS: &[Export] = &[("__index", field), ("parse", parse)];

const MAX_BITS: u16 = 8192;

/// RFC 7919's groups, whose generator is 2. Finding a new prime of these sizes takes minutes or hours.
const NAMED_GROUPS: &[(u16, &CStr)] =
    &[(2048, c"ffdhe2048"), (3072, c"ffdhe3072"), (4096, c"ffdhe4096"), (6144, c"ffdhe6144"), (8192, c"ffdhe8192")];

fn field(call: &Call) -> Result<Reply> {
    numbers::reply_hex(call, &call.arg(1).object::<Dh>()?.0, FIELDS)
}

fn parse(call: &Call) -> Result<Reply> {
    let key = &call.arg(1).object::<Dh>()?.0;
    call.reply(numbers::record(key, FIELDS).with("bits", key.bits()).with("size", key.size()))
}

/// `pkey.new("dh", bits, generator)`.
pub fn generate(call: &Call) -> Result<Key> {
    engine::check_argument(call.arg(4), || Nid::DHKEYAGREEMENT)?;
    let bits = numbers::size_to_generate(call.arg(2), MAX_BITS)?;
    let generator = call.arg(3).optional(|value| value.integer_in(2..=i32::MAX))?.unwrap_or(2);
    let mut settings = Params::new();
    if let Some((_, group)) = NAMED_GROUPS.iter().find(|&&(size, _)| size == bits && generator == 2) {
        return Context::for_algorithm(c"DH")?.generate_key(settings.text(c"group", group));
    }
    settings.text(c"type", c"generator").integer(c"pbits", bits.into());
    finite_field::generate(c"DH", settings.integer(c"safeprime-generator", generator.into()))
}

pub fn build(table: Table) -> Result<Key> {
    finite_field::build(c"DH", table)
}

/// The key that has the value `public` in the group of `key`.
pub fn peer(key: &Key, public: Bn) -> Result<Key> {
    let [p, q, g] = [c"p", c"q", c"g"].map(|name| key.number(name).map(Bn::from));
    numbers::import(key.algorithm(), Contents::Public, FIELDS, &[p.as_ref(), q.as_ref(), g.as_ref(), Some(&public)])
}
