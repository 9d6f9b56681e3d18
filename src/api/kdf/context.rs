//! `kdf_ctx`: a KDF with the parameters that it has been given so far.

use std::ffi::CStr;

use crate::api::param;
use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::logic::kdf::limits::{self, LONGEST_OUTPUT};
use crate::logic::kdf::unused;
use crate::logic::param::Settings;
use crate::sys::kdf::Kdf;
use crate::sys::params::schema::Reading;

/// The parameters stay here, and each use makes a fresh OpenSSL context. So the limits see every cost,
/// a refused list changes nothing, and copying works where OpenSSL has no `dup`.
pub struct KdfContext {
    kdf: Kdf,
    settings: Settings,
}

const METHODS: &[Export] = &[
    ("derive", |call| call.arg(1).object_mut::<KdfContext>()?.derive(call)),
    ("dup", dup),
    ("get_params", |call| call.reply(param::report(readings(call)?, call.arg(2))?)),
    ("gettable_params", |call| call.reply(param::describe(kdf(call)?.gettable_in_context()))),
    ("kdf", |call| call.reply(kdf(call)?)),
    ("reset", reset),
    ("set_params", set_params),
    ("settable_params", |call| call.reply(param::describe(kdf(call)?.settable()))),
    ("size", size),
];

class!(KdfContext, "openssl.kdf_ctx", weight: 512, methods: [KdfContext::CLOSE, METHODS]);

impl KdfContext {
    pub fn new(kdf: Kdf) -> Self {
        Self { kdf, settings: Settings::default() }
    }

    /// Takes `[params [, length]]` from the second argument on.
    pub fn derive(&mut self, call: &Call) -> Result<Reply> {
        const DEFAULT_LENGTH: usize = 16;
        let settings = self.settings_with(call.arg(2))?;
        let length = call.arg(3).optional(|length| length.integer_in(1..=LONGEST_OUTPUT))?.unwrap_or(DEFAULT_LENGTH);
        limits::check(&self.kdf, &settings, length)?;
        unused::refuse(&self.kdf, &settings)?;
        let mut key = self.kdf.derive(&settings.params(), length).context(self.kdf.name());
        if self.kdf.is_a(c"HKDF") {
            key = limits::explain_long_info(key, settings.length(c"info"));
        }
        let key = key?;
        self.settings = settings;
        call.reply(&*key)
    }

    /// A new value replaces the old as it does in OpenSSL, where the TLS PRF's seeds add up and some
    /// KDFs have two names for their secret.
    fn settings_with(&self, list: Value) -> Result<Settings> {
        const SECRET: [&CStr; 2] = [c"key", c"secret"];
        let settable = self.kdf.settable();
        let newer = param::read_settings(list, &settable, param::kdf_type)?;
        let has_both_names = SECRET.iter().all(|&name| settable.iter().any(|known| *known.name == *name));
        self.settings.followed_by(&newer, |name| match name {
            _ if name == c"seed" && self.kdf.is_a(c"TLS1-PRF") => false,
            _ if has_both_names && SECRET.contains(&name) => SECRET.iter().any(|name| newer.has(name)),
            _ => newer.has(name),
        })
    }
}

fn kdf(call: &Call) -> Result<Kdf> {
    call.arg(1).object::<KdfContext>()?.kdf.try_clone()
}

fn readings(call: &Call) -> Result<Vec<Reading>> {
    let context = call.arg(1).object::<KdfContext>()?;
    context.kdf.readings_in_context(&context.settings.params())
}

fn set_params(call: &Call) -> Result<Reply> {
    let mut context = call.arg(1).object_mut::<KdfContext>()?;
    let settings = context.settings_with(call.arg(2).table()?.value())?;
    context.kdf.readings_in_context(&settings.params()).context(context.kdf.name())?;
    context.settings = settings;
    call.reply(true)
}

fn size(call: &Call) -> Result<Reply> {
    let size = readings(call)?.into_iter().find(|reading| *reading.descriptor.name == *c"size");
    match size.and_then(|reading| reading.value) {
        Some(size) => call.reply(size),
        None => call.reply(0),
    }
}

fn reset(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<KdfContext>()?.settings = Settings::default();
    call.reply(call.arg(1))
}

fn dup(call: &Call) -> Result<Reply> {
    let context = call.arg(1).object::<KdfContext>()?;
    call.reply(KdfContext { kdf: context.kdf.try_clone()?, settings: context.settings.clone() })
}
