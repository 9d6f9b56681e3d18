//! `pkey.load`: a key by its URI.

use std::ffi::CStr;

use super::read::{Passphrase, check_powers};
use super::{Key, passphrase_from};
use crate::bind::{Call, Reply};
use crate::error::{Error, Explain, Result};
use crate::sys::pkey::Unlocker;
use crate::sys::{pbe, provider};

pub fn load(call: &Call) -> Result<Reply> {
    let key = unlock(call.arg(1).c_str()?, passphrase_from(call.arg(2))?).context("cannot load the key")?;
    if key.is_private() {
        check_powers(&key)?;
    }
    call.reply(key)
}

/// The first try shows whether a passphrase is needed, so that Lua never runs inside a provider.
fn unlock(uri: &CStr, passphrase: impl FnOnce() -> Result<Option<Passphrase>>) -> Result<Key> {
    let silent = Unlocker::new(None);
    match Key::load(uri, &silent) {
        Ok(key) if key.is_private() => return Ok(key),
        result if !silent.was_asked() => return explain_scheme(uri, result),
        _ => {}
    }
    let passphrase = passphrase()?.ok_or_else(|| Error::failure("the key is encrypted, and needs a passphrase"))?;
    let attempt = || Key::load(uri, &Unlocker::new(Some(&passphrase)));
    let result = match attempt() {
        Err(error) if lacks_cipher(&error) && provider::load_legacy() => attempt(),
        result => result,
    };
    match &result {
        Err(error) if is_wrong_passphrase(error) => result.explain(pbe::WRONG_PASSPHRASE),
        _ => result,
    }
}

/// OpenSSL takes a URI of an unknown scheme for a path, and quotes it whole, with any PIN in it.
fn explain_scheme(uri: &CStr, result: Result<Key>) -> Result<Key> {
    let uri = uri.to_string_lossy();
    let scheme = uri.split_once(':').map(|(scheme, _)| scheme).filter(|scheme| !scheme.contains('/'));
    let is_unknown = |error: &Error| error.reports().iter().any(|report| report.reason == "unregistered scheme");
    match (scheme, &result) {
        (Some(scheme), Err(error)) if is_unknown(error) && !scheme.eq_ignore_ascii_case("file") => result
            .explain(format_args!("no loader for the scheme '{}'; activate its provider", scheme.escape_default())),
        _ => result,
    }
}

/// Decoders say "unsupported" of anything that they cannot read, so the library counts too.
fn lacks_cipher(error: &Error) -> bool {
    error.reports().iter().any(|report| report.reason == "unsupported" && report.library == "digital envelope routines")
}

fn is_wrong_passphrase(error: &Error) -> bool {
    let reasons = ["bad decrypt", "error verifying pkcs12 mac"];
    pbe::is_bad_padding(error) || error.reports().iter().any(|report| reasons.contains(&&*report.reason))
}
