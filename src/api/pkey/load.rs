//! `pkey.load`: a key by its URI.

use std::cell::Cell;
use std::ffi::CStr;

use super::read::{Passphrase, check_powers, has_key, has_other_form, required};
use super::{passphrase_from, read_key};
use crate::bind::{Call, Reply};
use crate::error::{Error, Explain, Result};
use crate::logic::pkcs12;
use crate::logic::pkey::forms::wrong_passphrase;
use crate::logic::reader::{self, Kind, file};
use crate::sys::pkey::{Key, Source, Unlocker};
use crate::sys::{pbe, provider};

pub fn load(call: &Call) -> Result<Reply> {
    let (uri, passphrase) = (call.arg(1).c_str()?, passphrase_from(call.arg(2))?);
    let key = match local_file(uri) {
        Some(name) => file::read(name, file::LARGE).and_then(|content| match from_content(&content, passphrase) {
            Err(error) if error.to_string().ends_with(", not a key") => {
                Err(error).context("there is no key at this URI")
            }
            result => result,
        }),
        None if file::is_content(uri) => Err(Error::failure(file::shown(uri))),
        None => from_store(Source::Uri(uri), passphrase),
    };
    call.reply(key.context("cannot load the key")?)
}

/// The file that OpenSSL would open for `uri`: the URI as a path, or else the absolute path after `file:`.
fn local_file(uri: &CStr) -> Option<&CStr> {
    let after = |start: &str| {
        let bytes = uri.to_bytes();
        let is_start = bytes.get(..start.len())?.eq_ignore_ascii_case(start.as_bytes());
        (is_start && bytes.get(start.len()) == Some(&b'/')).then(|| &uri[start.len()..])
    };
    let names = match uri.to_bytes().splitn(2, |&byte| byte == b':').nth(1) {
        Some([b'/', b'/', ..]) => [after("file://localhost"), after("file://")],
        _ => [Some(uri), after("file:")],
    };
    names.into_iter().flatten().find(|name| file::path(name).exists()).filter(|name| !file::path(name).is_dir())
}

/// Where the reader finds no private key, OpenSSL may, in a provider's own format.
pub fn from_content(content: &[u8], passphrase: impl FnOnce() -> Result<Option<Passphrase>>) -> Result<Key> {
    let (unasked, was_asked) = (Cell::new(Some(passphrase)), Cell::new(false));
    let ask = || {
        was_asked.set(true);
        unasked.take().map_or(Ok(None), |passphrase| passphrase())
    };
    let own = read_key(content, ask);
    // OpenSSL would take a blob whose numbers do not fit together.
    if was_asked.get() || own.as_ref().map_or_else(|_| has_other_form(content), Key::is_private) {
        return own;
    }
    if let (Err(_), Ok(block)) = (&own, reader::first(content, &[Kind::Pkcs12])) {
        return from_pkcs12(&block.der, ask);
    }
    match from_store(Source::Content(content), ask) {
        Ok(key) if key.is_private() || own.is_err() && !has_key(content) => Ok(key),
        Err(error) if was_asked.get() => Err(error),
        _ => own,
    }
}

fn from_pkcs12(der: &[u8], passphrase: impl FnOnce() -> Result<Option<Passphrase>>) -> Result<Key> {
    let is_locked = |error: &Error| error.to_string().starts_with("wrong password");
    let contents = match pkcs12::file::open(der, b"") {
        Err(error) if is_locked(&error) => pkcs12::file::open(der, &required(passphrase()?)?),
        result => result,
    };
    let key =
        contents.map_err(|error| if is_locked(&error) { wrong_passphrase() } else { error })?.keys.into_iter().next();
    let key = key.ok_or_else(|| Error::failure("this is a PKCS#12 file with certificates alone, not a key"))?;
    read_key(&key.der, || Ok(None))
}

fn from_store(source: Source, passphrase: impl FnOnce() -> Result<Option<Passphrase>>) -> Result<Key> {
    let key = unlock(source, passphrase)?;
    if key.is_private() {
        check_powers(&key)?;
    }
    key.refuse_infinity()
}

/// The first try shows whether a passphrase is needed, so that Lua never runs inside a provider.
fn unlock(source: Source, passphrase: impl FnOnce() -> Result<Option<Passphrase>>) -> Result<Key> {
    let silent = Unlocker::new(None);
    match Key::load(source, &silent) {
        Ok(key) if key.is_private() => return Ok(key),
        result if !silent.was_asked() => return result,
        _ => {}
    }
    let passphrase = required(passphrase()?)?;
    let attempt = || Key::load(source, &Unlocker::new(Some(&passphrase)));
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

/// One in 256 leaves good padding, and then noise to decode.
fn is_wrong_passphrase(error: &Error) -> bool {
    let reasons = ["bad decrypt", "error verifying pkcs12 mac", "decode error"];
    pbe::is_bad_padding(error) || error.reports().iter().any(|report| reasons.contains(&&*report.reason))
}
