//! `x509_verify_param`: settings for the check of a chain, as an object.

use std::ffi::CStr;

use super::access::{answer, change};
use super::tables::purpose_from_value;
use crate::bind::{Call, Export, Kind, Reply, Value, class};
use crate::error::Result;
use crate::sys::clock;
pub use crate::sys::x509::parameters::Parameters;

class!(Parameters, "openssl.x509_verify_param", weight: 256, methods: [METHODS]);

pub(super) const FUNCTIONS: &[Export] = &[("new", |call| call.reply(Parameters::new()?))];

const METHODS: &[Export] = &[
    ("add_host", add_host),
    ("auth_level", auth_level),
    ("depth", depth),
    ("inherit", inherit),
    ("set_email", set_email),
    ("set_host", set_host),
    ("set_ip", set_ip),
    ("set_purpose", set_purpose),
    ("set_time", set_time),
];

/// A copy, which later changes to the object do not reach.
pub fn from_value(value: Value) -> Result<Parameters> {
    Parameters::copy_of(value.object::<Parameters>()?.view())
}

/// OpenSSL skips the check for an empty one.
fn name(value: Value<'_>) -> Result<&CStr> {
    Some(value.c_str()?).filter(|name| !name.is_empty()).ok_or_else(|| value.error("the name is empty"))
}

fn set_host(call: &Call) -> Result<Reply> {
    let host = call.arg(2).optional(name)?;
    change(call, |parameters: &mut Parameters| parameters.set_host(host))
}

fn add_host(call: &Call) -> Result<Reply> {
    let host = name(call.arg(2))?;
    change(call, |parameters: &mut Parameters| parameters.add_host(host))
}

fn set_email(call: &Call) -> Result<Reply> {
    let address = name(call.arg(2))?;
    change(call, |parameters: &mut Parameters| parameters.set_email(address))
}

fn set_ip(call: &Call) -> Result<Reply> {
    let address = call.arg(2).c_str()?;
    change(call, |parameters: &mut Parameters| parameters.set_ip(address))
}

fn set_purpose(call: &Call) -> Result<Reply> {
    let purpose = purpose_from_value(call.arg(2))?;
    change(call, |parameters: &mut Parameters| parameters.set_purpose(purpose))
}

fn set_time(call: &Call) -> Result<Reply> {
    let time = clock::to_time_t(call.arg(2).integer()?).map_err(|fault| call.arg(2).error(fault))?;
    call.arg(1).object_mut::<Parameters>()?.edit().set_time(time);
    call.reply(true)
}

fn depth(call: &Call) -> Result<Reply> {
    let Some(depth) = call.arg(2).optional(|depth| depth.integer_in(-1..=i32::MAX))? else {
        return answer(call, |parameters: &Parameters| Ok(parameters.depth()));
    };
    call.arg(1).object_mut::<Parameters>()?.edit().set_depth(depth);
    call.reply(true)
}

fn auth_level(call: &Call) -> Result<Reply> {
    let Some(level) = call.arg(2).optional(|level| level.integer_in(-1..=i32::MAX))? else {
        return answer(call, |parameters: &Parameters| Ok(parameters.security_level()));
    };
    call.arg(1).object_mut::<Parameters>()?.edit().set_auth_level(level);
    call.reply(true)
}

fn inherit(call: &Call) -> Result<Reply> {
    let given = call.arg(2);
    let source = match given.kind() {
        Kind::String => Parameters::preset(given.c_str()?)?.ok_or_else(|| given.error("unknown param preset"))?,
        _ => from_value(given)?,
    };
    change(call, |parameters: &mut Parameters| parameters.inherit(source.view()))
}
