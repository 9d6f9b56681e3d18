//! Finding an algorithm among the providers, and loading the legacy provider when that takes it.

mod handle;
mod query;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;

use openssl_sys as ffi;

pub use handle::{Provider, active_names, set_fips};
pub use query::{Provided, Query};

use super::text;
use crate::error::{Explain, Result};

unsafe extern "C" {
    fn OSSL_PROVIDER_available(library: *mut ffi::OSSL_LIB_CTX, name: *const c_char) -> c_int;
    fn OSSL_PROVIDER_get0_name(provider: *const ffi::OSSL_PROVIDER) -> *const c_char;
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

fn fips_is_in_use() -> bool {
    is_available(c"fips") || fips_is_on()
}

/// # Safety
/// `provider` is live.
pub(super) unsafe fn name_of(provider: *const ffi::OSSL_PROVIDER) -> String {
    // SAFETY: the provider owns its name.
    unsafe { text(OSSL_PROVIDER_get0_name(provider)) }.unwrap_or_default().into()
}

pub(super) type NameVisitor = unsafe extern "C" fn(*const c_char, *mut c_void);

/// Gathers what one of OpenSSL's `names_do_all` functions reports.
pub(super) fn collect_names(names_do_all: impl FnOnce(NameVisitor, *mut c_void) -> c_int) -> Vec<String> {
    unsafe extern "C" fn collect(name: *const c_char, names: *mut c_void) {
        // SAFETY: OpenSSL passes a C string, and the vector that `collect_names` gave it.
        unsafe { (*names.cast::<Vec<String>>()).extend(text(name).map(String::from)) };
    }

    let mut names: Vec<String> = Vec::new();
    names_do_all(collect, (&raw mut names).cast());
    names
}

/// Loads the legacy provider for the life of the process, and says whether it is there. Call it
/// only once a name or a file has asked for a legacy algorithm.
pub fn load_legacy() -> bool {
    !fips_is_in_use() && (is_available(c"legacy") || Provider::load(c"legacy").is_ok())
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
        false if fips_is_on() && !is_legacy(known) => "FIPS mode does not allow it",
        false if fips_is_in_use() => "FIPS rules out the legacy provider",
        false => "it needs OpenSSL's legacy provider, which could not be loaded",
    };
    fetch(known).map(Some).explain(format_args!("{} is unavailable: {reason}", name.to_string_lossy()))
}

/// Only words an error: the provider itself cannot be asked where it must not load.
fn is_legacy(name: &CStr) -> bool {
    const FAMILIES: &[&str] =
        &["BF", "CAST", "DES", "IDEA", "MD2", "MD4", "MDC2", "PBKDF1", "PVK", "RC2", "RC4", "RC5", "SEED", "WHIRLPOOL"];
    let name = name.to_string_lossy().to_ascii_uppercase();
    FAMILIES.iter().any(|family| name.starts_with(family)) && !name.starts_with("DES-EDE")
}
