//! `openssl.provider`, `openssl.FIPS_mode`, and the `fetch` that digests and ciphers share.

use std::ffi::CStr;

use crate::bind::{Call, Class, Data, Export, Module, Record, Reply, Setup, Value, class};
use crate::error::{Error, Result};
use crate::sys::provider::{self, Provided, Provider, Query};

#[inline]
pub fn register(root: &Module) -> Setup {
    root.functions(&[("FIPS_mode", fips_mode)])?;
    root.child("provider")?.functions(FUNCTIONS)
}

const FUNCTIONS: &[Export] = &[("get", get), ("list", list), ("load", load)];

const METHODS: &[Export] = &[
    ("__tostring", describe),
    ("available", available),
    ("get_params", get_params),
    ("name", name),
    ("self_test", self_test),
    ("unload", unload),
];

class!(Provider, "openssl.provider", weight: 0, methods: [METHODS]);

/// `fetch(name [, { provider, properties }])`. Programs probe with it, so an unknown name does not raise.
pub fn fetch<T: Provided + Class>(call: &Call, find: fn(&CStr) -> Result<Option<T>>) -> Result<Reply> {
    let name = call.arg(1).c_str()?;
    let Some(options) = call.arg(2).optional(|options| options.options(&["provider", "properties"]))? else {
        let unknown = || Error::failure(format!("unknown algorithm '{}'", name.to_string_lossy()));
        return call.reply(find(name)?.ok_or_else(unknown)?);
    };
    let query = Query {
        provider: options.field("provider")?.optional(Value::c_str)?,
        properties: options.field("properties")?.optional(Value::c_str)?,
    };
    call.reply(query.fetch::<T>(name)?)
}

/// The method that tells where an algorithm comes from.
pub fn name_of<T: Provided + Class>(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<T>()?.provider_name())
}

fn fips_mode(call: &Call) -> Result<Reply> {
    let Some(on) = call.arg(1).optional(Value::boolean)? else { return call.reply(provider::fips_is_on()) };
    provider::set_fips(on)?;
    call.reply(true)
}

fn load(call: &Call) -> Result<Reply> {
    call.reply(Provider::load(call.arg(1).c_str()?)?)
}

fn get(call: &Call) -> Result<Reply> {
    let name = call.arg(1).c_str()?;
    call.reply(provider::is_available(name).then(|| Provider::load(name)).transpose()?)
}

fn list(call: &Call) -> Result<Reply> {
    call.reply(Data::list(provider::active_names()?))
}

fn name(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Provider>()?.name().to_bytes())
}

fn available(call: &Call) -> Result<Reply> {
    call.reply(provider::is_available(call.arg(1).object::<Provider>()?.name()))
}

fn get_params(call: &Call) -> Result<Reply> {
    let wanted = call.arg(2).table()?.map(|name| Ok(name.c_str()?.to_owned()))?;
    let mut values = Record::new();
    for reading in call.arg(1).object::<Provider>()?.readings()? {
        if wanted.contains(&reading.descriptor.name) {
            values.set(reading.descriptor.name.into_bytes(), reading.value);
        }
    }
    call.reply(values)
}

fn self_test(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Provider>()?.passes_self_test()?)
}

fn unload(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object_mut::<Provider>()?.unload()?)
}

fn describe(call: &Call) -> Result<Reply> {
    let provider = call.arg(1).object::<Provider>()?;
    call.reply(format!("openssl.provider: {} ({:#x})", provider.name().to_string_lossy(), call.arg(1).address()))
}
