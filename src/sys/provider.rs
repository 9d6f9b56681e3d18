//! Finding an algorithm among the providers, and loading the legacy provider when that takes it.

use std::ffi::{CStr, c_char, c_int};
use std::ptr;

use openssl_sys as ffi;

use super::{cache, error_queue};
use crate::error::{Explain, Result};

unsafe extern "C" {
    fn OSSL_PROVIDER_available(library: *mut ffi::OSSL_LIB_CTX, name: *const c_char) -> c_int;
}

/// The name of a digest under which a signature fits every message, and of a cipher that copies its
/// input. Names often come from the message, so both count as unknown.
pub const NULL: &CStr = c"NULL";

pub fn is_available(name: &CStr) -> bool {
    // SAFETY: null means the default library context.
    unsafe { OSSL_PROVIDER_available(ptr::null_mut(), name.as_ptr()) == 1 }
}

pub fn fips_is_on() -> bool {
    // SAFETY: null means the default library context.
    unsafe { ffi::EVP_default_properties_is_fips_enabled(ptr::null_mut()) == 1 }
}

/// Loads the legacy provider for the life of the process, and says whether it is there. Call it
/// only once a name or a file has asked for a legacy algorithm.
pub fn load_legacy() -> bool {
    if fips_is_on() || is_available(c"fips") {
        return false;
    }
    if is_available(c"legacy") {
        return true;
    }
    const KEEP_DEFAULT_PROVIDER: c_int = 1;
    // SAFETY: null means the default library context. The handle is never unloaded.
    let provider = unsafe { ffi::OSSL_PROVIDER_try_load(ptr::null_mut(), c"legacy".as_ptr(), KEEP_DEFAULT_PROVIDER) };
    error_queue::clear();
    cache::invalidate_all();
    !provider.is_null()
}

/// Fetches an algorithm by a provider's name for it, or by an older alias that `resolve_alias` knows.
/// `None` means that OpenSSL has never heard of the name; a failure, that no provider offers it.
pub fn find<T>(
    name: &CStr,
    fetch: impl Fn(&CStr) -> Result<T>,
    resolve_alias: impl FnOnce(&CStr) -> Option<&'static CStr>,
) -> Result<Option<T>> {
    if let Ok(algorithm) = fetch(name) {
        return Ok(Some(algorithm));
    }
    let Some(known) = resolve_alias(name) else { return Ok(None) };
    if let Ok(algorithm) = fetch(known) {
        return Ok(Some(algorithm));
    }
    let reason = match load_legacy() {
        true => "no loaded provider offers it",
        false if fips_is_on() || is_available(c"fips") => "FIPS rules out the legacy provider",
        false => "it needs OpenSSL's legacy provider, which could not be loaded",
    };
    fetch(known).map(Some).explain(format_args!("{} is unavailable: {reason}", name.to_string_lossy()))
}
