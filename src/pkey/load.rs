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
    call.reply(key.refuse_infinity()?)
}

/// The first try shows whether a passphrase is needed, so that Lua never runs inside a provider.
fn unlock(uri: &CStr, passphrase: impl FnOnce() -> Result<Option<Passphrase>>) -> Result<Key> {
    let silent = Unlocker::new(None);
    match Key::load(uri, &silent) {
        Ok(key) if key.is_private() => return Ok(key),
        result if !silent.was_asked() => return result,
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

/// Decoders say "unsupported" of anything that they cannot read, so the library counts too.
fn lacks_cipher(error: &Error) -> bool {
    error.reports().iter().any(|report| report.reason == "unsupported" && report.library == "digital envelope routines")
}

fn is_wrong_passphrase(error: &Error) -> bool {
    let reasons = ["bad decrypt", "error verifying pkcs12 mac"];
    pbe::is_bad_padding(error) || error.reports().iter().any(|report| reasons.contains(&&*report.reason))
}
