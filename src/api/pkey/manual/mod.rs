//! The calling forms, defaults and fields of the 2014 manual.

pub mod fields;

use std::ffi::CStr;

use super::export::{self, USE_OPTIONS};
use super::finite_field::FIELDS;
use super::{agreement, nothing_after, numbers, of_family, private_from_value};
use crate::bind::{Call, Export, Reply, Value};
use crate::error::Result;
use crate::logic::bn::Bn;
use crate::logic::pkey::parts;
use crate::sys::pkey::{Contents, Family, Format, Key};

pub const METHODS: &[Export] = &[("compute_key", compute_key)];

/// `key:export(only_public, raw, pem, passphrase)`. `raw` is where today's form has it.
pub(super) fn export_request<'a>(call: &'a Call, traditional: bool) -> Result<export::Request<'a>> {
    nothing_after(call, 5, USE_OPTIONS)?;
    let format = if call.arg(4).optional(Value::boolean)?.unwrap_or(true) { Format::Pem } else { Format::Der };
    Ok(export::Request { only_public: call.arg(2).is_truthy(), traditional, format, passphrase: call.arg(5) })
}

/// Envelopes were sealed with RC4 by default, which has no IV.
pub(super) fn implied_cipher(iv: &[u8]) -> Option<&'static CStr> {
    iv.is_empty().then_some(c"RC4")
}

/// `key:compute_key(peer)`, where the peer may be a bare Diffie-Hellman value.
fn compute_key(call: &Call) -> Result<Reply> {
    if call.arg(2).is::<Key>() {
        return agreement::derive(call);
    }
    let key = of_family(call.arg(1), private_from_value(call.arg(1))?, Family::Dh, "DH")?;
    let peer = dh_peer(&key, numbers::big_endian(call.arg(2))?)?;
    agreement::reply_secret(call, &key, &peer)
}

/// The key that has the value `public` in the group of `key`.
fn dh_peer(key: &Key, public: Bn) -> Result<Key> {
    let [p, q, g] = [c"p", c"q", c"g"].map(|name| key.number(name).map(Bn::from));
    parts::import(key.algorithm(), Contents::Public, FIELDS, &[p.as_ref(), q.as_ref(), g.as_ref(), Some(&public)])
}
