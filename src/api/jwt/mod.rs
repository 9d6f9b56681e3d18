//! `openssl.jwt`: signed claims.

use crate::api::jws::{self, from_lua, to_lua};
use crate::bind::{Call, Data, Kind, Module, Reply, Setup, Value};
use crate::error::Result;
use crate::logic::jose;
use crate::logic::jose::claims::{Expectation, Registered};
use crate::logic::jwk::json;
use crate::sys::clock;

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("jwt")?;
    module.set("null", Data::JsonNull)?;
    module.functions(&[("array", array), ("sign", sign), ("verify", verify)])
}

fn sign(call: &Call) -> Result<Reply> {
    let claims = from_lua::object(call.arg(1))?;
    Registered::of(&claims).map_err(|fault| call.arg(1).error(fault))?;
    call.reply(jws::signed(call, &json::encode(&claims)?, Some("JWT"))?)
}

fn verify(call: &Call) -> Result<Reply> {
    let options = jws::options(call, &["algorithms", "issuer", "audience", "leeway", "time"])?;
    let expected = Expectation {
        issuers: names(options.field("issuer")?)?,
        audiences: names(options.field("audience")?)?,
        time: options.field("time")?.optional(seconds)?.unwrap_or_else(|| clock::now() as f64),
        leeway: options.field("leeway")?.optional(seconds)?.unwrap_or(0.0),
    };
    let token = jws::verified(call, options)?;
    let claims = jose::object("payload", &token.payload)?;
    Registered::of(&claims)?.check(&expected)?;
    call.reply((to_lua::object(&claims)?, to_lua::object(&token.header)?))
}

fn array(call: &Call) -> Result<Reply> {
    let Some(table) = call.arg(1).optional(Value::table)? else { return call.reply(Data::JsonArray(Vec::new())) };
    match table.metatable()? {
        None => table.mark_as_array()?,
        Some(metatable) if metatable.field("__jsontype")?.bytes().is_ok_and(|kind| kind == b"array") => {}
        Some(_) => return Err(call.arg(1).error("the table has a metatable already")),
    }
    call.reply(table)
}

fn names(value: Value) -> Result<Vec<Vec<u8>>> {
    let name = |value: Value| jws::string(value).map(<[u8]>::to_vec);
    match value.kind() {
        Kind::Nil => Ok(Vec::new()),
        Kind::Table => jws::list(value, name),
        _ => Ok(vec![name(value)?]),
    }
}

fn seconds(value: Value) -> Result<f64> {
    let number = value.number()?;
    if number.is_finite() && number >= 0.0 { Ok(number) } else { Err(value.error("must be finite, and not negative")) }
}
