//! OpenSSL passes over a parameter that a KDF has no use for. The key would then lack a secret, a
//! context or a cost that the caller counts on.

use std::ffi::CStr;

use crate::error::{Error, Result};
use crate::logic::param::Settings;
use crate::sys::kdf::Kdf;

const COSTS: &[&CStr] = &[c"iter", c"lanes", c"memcost", c"n", c"p", c"r"];

/// What is left out without loss, such as PBKDF2's `mac` or a secret under a second name, passes.
pub fn refuse(kdf: &Kdf, settings: &Settings) -> Result<()> {
    let settable = kdf.settable();
    let is_listed = |name: &CStr| settable.iter().any(|known| *known.name == *name);
    let is_used = |name: &CStr| match name.to_bytes() {
        b"salt" if kdf.is_a(c"X963KDF") => false,
        b"salt" if kdf.is_a(c"SSKDF") => settings.has(c"mac"),
        // Where both are listed they name one secret.
        b"key" if is_listed(c"secret") && settings.has(c"secret") => false,
        _ => is_listed(name),
    };
    // One list can serve several KDFs, each with a cost of its own.
    let has_own_cost =
        COSTS.iter().any(|&name| is_listed(name) && settings.integer(name) > Some(1)) && !kdf.is_a(c"KBKDF");
    let matters = |name: &CStr| match settings.bytes(name) {
        Some([]) => false,
        Some(bytes) => !settings.names().any(|other| is_used(other) && settings.bytes(other) == Some(bytes)),
        None if name == c"digest" => {
            !(kdf.is_a(c"SCRYPT") && settings.digest().is_some_and(|md| md.name() == "SHA256"))
        }
        // The counter's width, which OpenSSL 3.0 cannot change.
        None if name == c"r" && kdf.is_a(c"KBKDF") => settings.integer(name) != Some(32),
        None => !has_own_cost && COSTS.contains(&name) && settings.integer(name) > Some(1),
    };
    match settings.names().find(|name| !is_used(name) && matters(name)) {
        Some(name) => Err(Error::failure(format!("{} would ignore the parameter {name:?}", kdf.name()))),
        None => Ok(()),
    }
}
