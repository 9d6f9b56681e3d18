//! Providers that the program loads itself, and FIPS mode.

use std::ffi::{CStr, CString, c_int, c_void};
use std::path::Path;
use std::ptr::{self, NonNull};

use openssl_sys as ffi;

use super::{fips_is_in_use, is_available, name_of};
use crate::error::{Error, Explain, Result};
use crate::sys::params::schema::{self, Reading};
use crate::sys::{cache, check, error_queue};

unsafe extern "C" {
    fn OSSL_PROVIDER_do_all(
        library: *mut ffi::OSSL_LIB_CTX,
        visit: unsafe extern "C" fn(*mut ffi::OSSL_PROVIDER, *mut c_void) -> c_int,
        names: *mut c_void,
    ) -> c_int;
    fn OSSL_PROVIDER_self_test(provider: *const ffi::OSSL_PROVIDER) -> c_int;
    fn OSSL_PROVIDER_gettable_params(provider: *const ffi::OSSL_PROVIDER) -> *const ffi::OSSL_PARAM;
    fn OSSL_PROVIDER_get_params(provider: *const ffi::OSSL_PROVIDER, params: *mut ffi::OSSL_PARAM) -> c_int;
}

/// One activation of a provider, which only [`Provider::unload`] gives back. Every algorithm, key and
/// context holds its own reference to its provider's code, so it outlives any unloading.
pub struct Provider {
    name: CString,
    activation: Option<NonNull<ffi::OSSL_PROVIDER>>,
}

impl Provider {
    pub fn load(name: &CStr) -> Result<Self> {
        const KEEP_DEFAULT_PROVIDER: c_int = 1;
        let label = name.to_string_lossy();
        // Asking also makes OpenSSL activate the default provider on its own account, which no
        // unloading of ours can then undo.
        if fips_is_in_use() && Path::new(&*label).file_stem().is_some_and(|stem| stem == "legacy") {
            return Err(Error::failure("FIPS rules out the legacy provider"));
        }
        // SAFETY: null means the default library context.
        let loaded = unsafe { ffi::OSSL_PROVIDER_try_load(ptr::null_mut(), name.as_ptr(), KEEP_DEFAULT_PROVIDER) };
        let activation = NonNull::new(loaded)
            .ok_or_else(error_queue::take)
            .context(format_args!("cannot load provider '{label}'"))?;
        cache::invalidate_all();
        Ok(Self { name: name.into(), activation: Some(activation) })
    }

    pub fn name(&self) -> &CStr {
        &self.name
    }

    /// False if this activation was given back before.
    pub fn unload(&mut self) -> Result<bool> {
        let Some(activation) = self.activation.take() else { return Ok(false) };
        // SAFETY: the activation and its reference are ours, and `take` lets them go only once.
        let status = unsafe { ffi::OSSL_PROVIDER_unload(activation.as_ptr()) };
        cache::invalidate_all();
        check(status).map(|_| true)
    }

    pub fn passes_self_test(&self) -> Result<bool> {
        // SAFETY: the provider is active.
        let passed = unsafe { OSSL_PROVIDER_self_test(self.active()?) == 1 };
        // OpenSSL withdraws the algorithms of a provider that fails.
        cache::invalidate_all();
        Ok(passed)
    }

    pub fn readings(&self) -> Result<Vec<Reading>> {
        let provider = self.active()?;
        // SAFETY: the provider is active, and owns the list.
        Ok(unsafe {
            schema::read_all(OSSL_PROVIDER_gettable_params(provider), |list| OSSL_PROVIDER_get_params(provider, list))
        })
    }

    fn active(&self) -> Result<*mut ffi::OSSL_PROVIDER> {
        self.activation.map(NonNull::as_ptr).ok_or_else(|| Error::misuse("openssl.provider is unloaded"))
    }
}

/// The names of the active providers, sorted.
pub fn active_names() -> Result<Vec<String>> {
    unsafe extern "C" fn collect(provider: *mut ffi::OSSL_PROVIDER, names: *mut c_void) -> c_int {
        // SAFETY: OpenSSL passes a live provider, and the vector that `active_names` gave it.
        unsafe { (*names.cast::<Vec<String>>()).push(name_of(provider)) };
        1
    }

    let mut names: Vec<String> = Vec::new();
    // SAFETY: null means the default library context; `collect` is done when the call returns.
    check(unsafe { OSSL_PROVIDER_do_all(ptr::null_mut(), collect, (&raw mut names).cast()) })?;
    names.sort();
    Ok(names)
}

/// Without the FIPS provider nothing at all would work in FIPS mode, so the mode then stays off.
pub fn set_fips(on: bool) -> Result<()> {
    if on && !is_available(c"fips") {
        Provider::load(c"fips")?;
    }
    // SAFETY: null means the default library context.
    let status = unsafe { ffi::EVP_default_properties_enable_fips(ptr::null_mut(), on.into()) };
    cache::invalidate_all();
    check(status).map(drop)
}
