//! `openssl.jws`: any bytes as a signed token. `openssl.jwt` signs and verifies through this.

pub mod from_lua;
mod key;
pub mod to_lua;

use crate::api::pkey::nothing_after;
use crate::bind::{Call, Kind, Module, Reply, Setup, Table, Value};
use crate::error::{Result, quoted};
use crate::logic::jose::algorithm::{ALGORITHMS, Algorithm};
use crate::logic::jose::compact::{self, Verified};
use crate::logic::jwk::json::Json;

#[inline]
pub fn register(root: &Module) -> Setup {
    root.child("jws")?.functions(&[("sign", sign), ("verify", verify)])
}

fn sign(call: &Call) -> Result<Reply> {
    call.reply(signed(call, call.arg(1).bytes()?, None)?)
}

fn verify(call: &Call) -> Result<Reply> {
    let Verified { header, payload } = verified(call, options(call, &["algorithms"])?)?;
    call.reply((payload, to_lua::object(&header)?))
}

/// The third and last argument.
pub fn options<'a>(call: &'a Call, known: &[&str]) -> Result<Table<'a>> {
    nothing_after(call, 3, "options go in one table")?;
    call.arg(3).options(known)
}

/// A token under the key and the options of `call`.
pub fn signed(call: &Call, payload: &[u8], default_type: Option<&str>) -> Result<Vec<u8>> {
    let options = options(call, &["alg", "header"])?;
    let algorithm = algorithm(options.field("alg")?)?;
    let mut header = options.field("header")?.optional(from_lua::object)?.unwrap_or_default();
    if let Some(name) = default_type {
        header.entry("typ".into()).or_insert_with(|| Json::from_text(name.as_bytes()));
    }
    compact::sign(header, payload, &key::from_value(call.arg(2))?, algorithm)
}

/// The parts of the token of `call`, if its signature is good.
pub fn verified(call: &Call, options: Table) -> Result<Verified> {
    let (token, allowed) = (call.arg(1).bytes()?, list(options.field("algorithms")?, algorithm)?);
    compact::verify(token, &key::from_value(call.arg(2))?, &allowed)
}

/// An array with one or more items, and nothing else.
pub fn list<T>(value: Value, convert: impl FnMut(Value) -> Result<T>) -> Result<Vec<T>> {
    let table = value.table()?;
    if !table.is_filled_array()? {
        return Err(value.error("a list of one or more strings expected"));
    }
    table.map(convert)
}

pub fn string(value: Value<'_>) -> Result<&[u8]> {
    if value.kind() == Kind::String { value.short_bytes() } else { Err(value.type_error("string")) }
}

fn algorithm(value: Value) -> Result<&'static Algorithm> {
    let name = string(value)?;
    ALGORITHMS.iter().find(|algorithm| algorithm.name.as_bytes() == name).ok_or_else(|| {
        let names: Vec<_> = ALGORITHMS.iter().map(|algorithm| algorithm.name).collect();
        value.error(format!("invalid algorithm {}; expected one of {}", quoted(name), names.join(", ")))
    })
}
