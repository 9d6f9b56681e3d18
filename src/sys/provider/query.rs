//! Fetching from a chosen provider, or by properties.

use std::ffi::{CStr, CString, c_char, c_int};

use openssl_sys as ffi;

use super::{NULL, is_available};
use crate::error::{Error, Explain, Result};
use crate::sys::{check, owned};

unsafe extern "C" {
    fn EVP_set_default_properties(library: *mut ffi::OSSL_LIB_CTX, query: *const c_char) -> c_int;
}

owned!(struct Library(ffi::OSSL_LIB_CTX), freed by ffi::OSSL_LIB_CTX_free);

/// An algorithm that providers offer.
pub trait Provided: Sized {
    fn fetch_with(name: &CStr, properties: &CStr) -> Result<Self>;
    fn provider_name(&self) -> String;
}

pub struct Query<'a> {
    pub provider: Option<&'a CStr>,
    pub properties: Option<&'a CStr>,
}

impl Query<'_> {
    pub fn fetch<T: Provided>(&self, name: &CStr) -> Result<T> {
        let label = name.to_string_lossy();
        if name.to_bytes().eq_ignore_ascii_case(NULL.to_bytes()) {
            return Err(Error::failure(format!("unknown algorithm '{label}'")));
        }
        self.properties.map(check_syntax).transpose()?;
        let properties = self.properties.unwrap_or_default();
        let fetch = |properties: &CStr| T::fetch_with(name, properties).context(format_args!("cannot fetch {label}"));
        let Some(provider) = self.provider else { return fetch(properties) };

        let wanted = provider.to_string_lossy();
        if !is_available(provider) {
            return Err(Error::failure(format!("provider '{wanted}' is not available")));
        }
        // The `provider` property is only a convention, so it is the result that is checked.
        let separator: &[u8] = if properties.is_empty() { b"" } else { b"," };
        let narrowed = CString::new([properties.to_bytes(), separator, b"provider=", provider.to_bytes()].concat());
        [properties, &narrowed.unwrap_or_default()]
            .into_iter()
            .find_map(|properties| fetch(properties).ok().filter(|found| found.provider_name() == wanted))
            .ok_or_else(|| Error::failure(format!("provider '{wanted}' offers no matching {label}")))
    }
}

/// A fetch ignores a query that it cannot parse, so a slip in `fips=yes` would select anything.
fn check_syntax(properties: &CStr) -> Result<()> {
    // SAFETY: the new library context is ours alone, so its defaults affect nothing.
    let status = unsafe {
        let scratch = Library::from_ptr(ffi::OSSL_LIB_CTX_new())?;
        check(EVP_set_default_properties(scratch.as_ptr(), properties.as_ptr()))
    };
    status.map(drop).context("invalid properties")
}
