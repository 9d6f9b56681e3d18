//! `kdf`: any KDF that a provider offers, driven by lists of parameters.

use super::context::KdfContext;
use crate::api::param;
use crate::bind::{Call, Export, Module, Reply, Setup, Value, class};
use crate::error::{Error, Result};
use crate::sys::kdf::Kdf;

#[inline]
pub fn register(module: &Module) -> Setup {
    module.functions(FUNCTIONS)?;
    module.child("names")?.fields(NAMES.iter().map(|&name| (name, name)))
}

const FUNCTIONS: &[Export] = &[("derive", derive), ("fetch", fetch), ("iterator", each_kdf)];

const NAMES: &[&str] = &[
    "HKDF",
    "KBKDF",
    "KRB5KDF",
    "PBKDF1",
    "PBKDF2",
    "SCRYPT",
    "SSHKDF",
    "SSKDF",
    "TLS1-PRF",
    "TLS13-KDF",
    "X942KDF-ASN1",
    "X942KDF-CONCAT",
    "X963KDF",
];

const METHODS: &[Export] = &[
    ("derive", derive),
    ("description", |call| call.reply(call.arg(1).object::<Kdf>()?.description())),
    ("get_params", |call| call.reply(param::report(call.arg(1).object::<Kdf>()?.readings(), call.arg(2))?)),
    ("gettable_ctx_params", |call| call.reply(param::describe(call.arg(1).object::<Kdf>()?.gettable_in_context()))),
    ("gettable_params", gettable_params),
    ("is_a", |call| call.reply(call.arg(1).object::<Kdf>()?.is_a(call.arg(2).c_str()?))),
    ("iterator", each_name),
    ("name", |call| call.reply(call.arg(1).object::<Kdf>()?.name())),
    ("new", |call| call.reply(KdfContext::new(from_value(call.arg(1))?))),
    ("provider", |call| call.reply(call.arg(1).object::<Kdf>()?.provider_name())),
    ("settable_ctx_params", |call| call.reply(param::describe(call.arg(1).object::<Kdf>()?.settable()))),
];

class!(Kdf, "openssl.kdf", weight: 0, methods: [METHODS]);

fn from_value(value: Value) -> Result<Kdf> {
    if value.is::<Kdf>() {
        return value.object::<Kdf>()?.try_clone();
    }
    Kdf::find(value.c_str()?)?.ok_or_else(|| value.unknown("KDF"))
}

/// Programs probe with this, so an unknown name does not raise.
fn fetch(call: &Call) -> Result<Reply> {
    let name = call.arg(1).c_str()?;
    call.reply(Kdf::find(name)?.ok_or_else(|| Error::failure(format!("unknown KDF '{}'", name.to_string_lossy())))?)
}

fn derive(call: &Call) -> Result<Reply> {
    KdfContext::new(from_value(call.arg(1))?).derive(call)
}

fn each_kdf(call: &Call) -> Result<Reply> {
    let visit = call.arg(1).callback()?;
    Kdf::all().into_iter().try_for_each(|kdf| visit.invoke(kdf, |_| Ok(())))?;
    call.reply(())
}

fn each_name(call: &Call) -> Result<Reply> {
    let (names, visit) = (call.arg(1).object::<Kdf>()?.names(), call.arg(2).callback()?);
    names.into_iter().try_for_each(|name| visit.invoke(name, |_| Ok(())))?;
    call.reply(true)
}

fn gettable_params(call: &Call) -> Result<Reply> {
    let readings = call.arg(1).object::<Kdf>()?.readings();
    call.reply(param::describe(readings.into_iter().map(|reading| reading.descriptor)))
}
