//! Message authentication codes: `openssl.hmac`, and `openssl.mac` for all that providers offer.

mod context;

use crate::api::hmac;
use crate::api::{param, provider};
use crate::bind::{Call, Data, Export, Kind, Module, Reply, Setup, Value, class};
use crate::error::Result;
use crate::sys::mac::Mac;
use crate::sys::provider::Query;

#[inline]
pub fn register(root: &Module) -> Setup {
    root.child("mac")?.functions(FUNCTIONS)
}

const FUNCTIONS: &[Export] = &[("ctx", context::new), ("mac", hmac::hmac), ("new", new)];

const METHODS: &[Export] =
    &[("get_params", get_params), ("is_a", is_a), ("names", names), ("provider", provider::name_of::<Mac>)];

class!(Mac, "openssl.mac", weight: 0, methods: [METHODS]);

fn new(call: &Call) -> Result<Reply> {
    // lua-openssl skips its first argument, so programs write `mac:new(name)` or `mac.new(nil, name)`.
    let first = if call.arg(1).kind() == Kind::String || call.count() < 2 { 1 } else { 2 };
    let query = Query { provider: None, properties: call.arg(first + 1).optional(Value::c_str)? };
    call.reply(query.fetch::<Mac>(call.arg(first).c_str()?)?)
}

fn is_a(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Mac>()?.is_a(call.arg(2).c_str()?))
}

fn names(call: &Call) -> Result<Reply> {
    call.reply(Data::list(call.arg(1).object::<Mac>()?.names()))
}

fn get_params(call: &Call) -> Result<Reply> {
    call.reply(param::report(call.arg(1).object::<Mac>()?.readings(), call.arg(2))?)
}
