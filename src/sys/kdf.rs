//! Key derivation through `EVP_KDF`.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;

use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::params::Params;
use super::params::schema::{self, Descriptor, Reading};
use super::provider::{self, NameVisitor};
use super::{check, owned, text};
use crate::error::Result;
use crate::sys::memory;

unsafe extern "C" {
    fn EVP_KDF_up_ref(kdf: *mut ffi::EVP_KDF) -> c_int;
    fn EVP_KDF_is_a(kdf: *const ffi::EVP_KDF, name: *const c_char) -> c_int;
    fn EVP_KDF_get0_name(kdf: *const ffi::EVP_KDF) -> *const c_char;
    fn EVP_KDF_get0_description(kdf: *const ffi::EVP_KDF) -> *const c_char;
    fn EVP_KDF_get0_provider(kdf: *const ffi::EVP_KDF) -> *const ffi::OSSL_PROVIDER;
    fn EVP_KDF_names_do_all(kdf: *const ffi::EVP_KDF, visit: NameVisitor, names: *mut c_void) -> c_int;
    fn EVP_KDF_do_all_provided(
        library: *mut ffi::OSSL_LIB_CTX,
        visit: unsafe extern "C" fn(*mut ffi::EVP_KDF, *mut c_void),
        all: *mut c_void,
    );
    fn EVP_KDF_gettable_params(kdf: *const ffi::EVP_KDF) -> *const ffi::OSSL_PARAM;
    fn EVP_KDF_gettable_ctx_params(kdf: *const ffi::EVP_KDF) -> *const ffi::OSSL_PARAM;
    fn EVP_KDF_settable_ctx_params(kdf: *const ffi::EVP_KDF) -> *const ffi::OSSL_PARAM;
    fn EVP_KDF_get_params(kdf: *mut ffi::EVP_KDF, params: *mut ffi::OSSL_PARAM) -> c_int;
    fn EVP_KDF_CTX_get_params(context: *mut ffi::EVP_KDF_CTX, params: *mut ffi::OSSL_PARAM) -> c_int;
    fn EVP_KDF_CTX_set_params(context: *mut ffi::EVP_KDF_CTX, params: *const ffi::OSSL_PARAM) -> c_int;
}

owned!(pub struct Kdf(ffi::EVP_KDF), freed by ffi::EVP_KDF_free);
owned!(struct Context(ffi::EVP_KDF_CTX), freed by ffi::EVP_KDF_CTX_free);

impl Kdf {
    pub fn fetch(name: &CStr) -> Result<Self> {
        // SAFETY: null selects the default library context and properties; the reference is ours.
        unsafe { Self::from_ptr(ffi::EVP_KDF_fetch(ptr::null_mut(), name.as_ptr(), ptr::null())) }
    }

    /// `None` if there is no such KDF. One of the legacy provider's loads that provider.
    pub fn find(name: &CStr) -> Result<Option<Self>> {
        provider::find(name, Self::fetch, |name| {
            [c"PBKDF1", c"PVKKDF"].into_iter().find(|legacy| legacy.to_bytes().eq_ignore_ascii_case(name.to_bytes()))
        })
    }

    /// Those of the active providers, sorted by name.
    pub fn all() -> Vec<Self> {
        unsafe extern "C" fn collect(kdf: *mut ffi::EVP_KDF, all: *mut c_void) {
            // SAFETY: OpenSSL lends a live algorithm, and passes the vector that `all` gave it.
            unsafe { (*all.cast::<Vec<Kdf>>()).extend(Kdf::share(kdf)) };
        }

        let mut all: Vec<Self> = Vec::new();
        // SAFETY: null means the default library context; `collect` is done when the call returns.
        unsafe { EVP_KDF_do_all_provided(ptr::null_mut(), collect, (&raw mut all).cast()) };
        all.sort_by(|left, right| left.name().cmp(right.name()));
        all
    }

    /// # Safety
    /// `kdf` is live.
    unsafe fn share(kdf: *mut ffi::EVP_KDF) -> Result<Self> {
        // SAFETY: the added reference is ours.
        unsafe { check(EVP_KDF_up_ref(kdf)).and_then(|_| Self::from_ptr(kdf)) }
    }

    pub fn try_clone(&self) -> Result<Self> {
        // SAFETY: we hold a reference.
        unsafe { Self::share(self.as_ptr()) }
    }

    pub fn name(&self) -> &str {
        // SAFETY: the algorithm owns its name.
        unsafe { text(EVP_KDF_get0_name(self.as_ptr())) }.unwrap_or_default()
    }

    pub fn description(&self) -> Option<&str> {
        // SAFETY: null, or text of the provider, which the algorithm keeps alive.
        unsafe { text(EVP_KDF_get0_description(self.as_ptr())) }
    }

    pub fn provider_name(&self) -> String {
        // SAFETY: the algorithm keeps its provider alive.
        unsafe { provider::name_of(EVP_KDF_get0_provider(self.as_ptr())) }
    }

    pub fn is_a(&self, name: &CStr) -> bool {
        // SAFETY: the algorithm is live.
        unsafe { EVP_KDF_is_a(self.as_ptr(), name.as_ptr()) == 1 }
    }

    pub fn names(&self) -> Vec<String> {
        // SAFETY: the call passes `names` to `visit`, and is done with both when it returns.
        provider::collect_names(|visit, names| unsafe { EVP_KDF_names_do_all(self.as_ptr(), visit, names) })
    }

    pub fn readings(&self) -> Vec<Reading> {
        let kdf = self.as_ptr();
        // SAFETY: the algorithm is live, and its provider owns the list.
        unsafe { schema::read_all(EVP_KDF_gettable_params(kdf), |list| EVP_KDF_get_params(kdf, list)) }
    }

    pub fn settable(&self) -> Vec<Descriptor> {
        // SAFETY: the provider owns the list.
        unsafe { schema::describe(EVP_KDF_settable_ctx_params(self.as_ptr())) }
    }

    pub fn gettable_in_context(&self) -> Vec<Descriptor> {
        // SAFETY: the provider owns the list.
        unsafe { schema::describe(EVP_KDF_gettable_ctx_params(self.as_ptr())) }
    }

    /// What a context reports under `params`. Fails if the provider refuses them.
    pub fn readings_in_context(&self, params: &Params) -> Result<Vec<Reading>> {
        let context = self.context()?;
        // SAFETY: the context is live, and copies the parameters. The provider owns the list.
        unsafe {
            check(EVP_KDF_CTX_set_params(context.as_ptr(), params.as_ptr()))?;
            Ok(schema::read_all(EVP_KDF_gettable_ctx_params(self.as_ptr()), |list| {
                EVP_KDF_CTX_get_params(context.as_ptr(), list)
            }))
        }
    }

    pub fn derive(&self, params: &Params, length: usize) -> Result<Zeroizing<Vec<u8>>> {
        let (context, mut key) = (self.context()?, Zeroizing::new(memory::zeroed(length)?));
        // SAFETY: OpenSSL copies the parameters, and writes `length` bytes.
        check(unsafe { ffi::EVP_KDF_derive(context.as_ptr(), key.as_mut_ptr(), length, params.as_ptr()) })?;
        Ok(key)
    }

    fn context(&self) -> Result<Context> {
        // SAFETY: the context is ours, and takes its own reference to the algorithm.
        unsafe { Context::from_ptr(ffi::EVP_KDF_CTX_new(self.as_ptr())) }
    }
}
