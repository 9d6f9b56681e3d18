//! Message authentication through `EVP_MAC`.

mod hmac;
mod hmac_stream;

use std::ffi::{CStr, c_int, c_void};
use std::ptr;

use openssl_sys as ffi;

pub use hmac::hmac;
pub use hmac_stream::Hmac;

use super::params::Params;
use super::params::schema::{self, Descriptor, Reading};
use super::provider::{self, NameVisitor, Provided};
use super::{check, owned};
use crate::error::{Explain, Result};
use crate::sys::memory;

unsafe extern "C" {
    fn EVP_MAC_names_do_all(mac: *const ffi::EVP_MAC, visit: NameVisitor, names: *mut c_void) -> c_int;
}

owned!(pub struct Mac(ffi::EVP_MAC), freed by ffi::EVP_MAC_free);
owned!(
    /// A MAC in progress. It always has a key.
    pub struct Context(ffi::EVP_MAC_CTX), freed by ffi::EVP_MAC_CTX_free
);

impl Provided for Mac {
    fn fetch_with(name: &CStr, properties: &CStr) -> Result<Self> {
        // SAFETY: null selects the default library context; the reference is ours.
        unsafe { Self::from_ptr(ffi::EVP_MAC_fetch(ptr::null_mut(), name.as_ptr(), properties.as_ptr())) }
    }

    fn provider_name(&self) -> String {
        // SAFETY: the algorithm keeps its provider alive.
        unsafe { provider::name_of(ffi::EVP_MAC_get0_provider(self.as_ptr())) }
    }
}

impl Mac {
    pub fn is_a(&self, name: &CStr) -> bool {
        // SAFETY: the algorithm is live.
        unsafe { ffi::EVP_MAC_is_a(self.as_ptr(), name.as_ptr()) == 1 }
    }

    pub fn names(&self) -> Vec<String> {
        // SAFETY: the call passes `names` to `visit`, and is done with both when it returns.
        provider::collect_names(|visit, names| unsafe { EVP_MAC_names_do_all(self.as_ptr(), visit, names) })
    }

    pub fn settable(&self) -> Vec<Descriptor> {
        // SAFETY: the provider owns the list.
        unsafe { schema::describe(ffi::EVP_MAC_settable_ctx_params(self.as_ptr())) }
    }

    pub fn readings(&self) -> Vec<Reading> {
        let mac = self.as_ptr();
        // SAFETY: the algorithm is live, and its provider owns the list.
        unsafe { schema::read_all(ffi::EVP_MAC_gettable_params(mac), |list| ffi::EVP_MAC_get_params(mac, list)) }
    }

    pub fn start(&self, key: &[u8], params: &Params) -> Result<Context> {
        // SAFETY: the context is ours, and takes its own reference to the algorithm.
        let mut context = unsafe { Context::from_ptr(ffi::EVP_MAC_CTX_new(self.as_ptr()))? };
        context.restart(Some(key), Some(params))?;
        Ok(context)
    }
}

impl Context {
    #[inline]
    fn restart(&mut self, key: Option<&[u8]>, params: Option<&Params>) -> Result<()> {
        // Providers narrow the key's length to an `int`.
        key.map(super::int_length).transpose()?;
        // A null key keeps the old one. An empty slice is not null, so it is an empty key.
        let (key, length) = key.map_or((ptr::null(), 0), |key| (key.as_ptr(), key.len()));
        let params = params.map_or(ptr::null(), Params::as_ptr);
        // SAFETY: OpenSSL copies what it needs of the key and the parameters.
        check(unsafe { ffi::EVP_MAC_init(self.as_ptr(), key, length, params) }).map(drop)
    }

    #[inline]
    pub fn update(&mut self, data: &[u8]) -> Result<()> {
        // SAFETY: the context is started.
        check(unsafe { ffi::EVP_MAC_update(self.as_ptr(), data.as_ptr(), data.len()) }).map(drop)
    }

    /// Gives the tag's length.
    #[inline]
    fn finish_into(&mut self, tag: &mut [u8]) -> Result<usize> {
        let mut length = 0;
        // SAFETY: OpenSSL checks the tag's length against the size that it is given.
        check(unsafe { ffi::EVP_MAC_final(self.as_ptr(), tag.as_mut_ptr(), &mut length, tag.len()) })?;
        Ok(length)
    }

    /// The tag of the input so far. More input may follow, except with a GMAC that cannot be copied, as in
    /// early releases of OpenSSL 3.0 and 3.1. Once finished, that refuses more input and a second tag.
    pub fn tag(&mut self) -> Result<Vec<u8>> {
        let mut tag = memory::zeroed(self.size())?;
        let length = match self.try_clone() {
            Err(_) if self.mac()?.is_a(c"GMAC") => {
                self.finish_into(&mut tag).explain("this OpenSSL's GMAC gives only one tag")?
            }
            copy => copy?.finish_into(&mut tag)?,
        };
        tag.truncate(length);
        Ok(tag)
    }

    pub fn size(&self) -> usize {
        // SAFETY: the context is started.
        unsafe { ffi::EVP_MAC_CTX_get_mac_size(self.as_ptr()) }
    }

    pub fn try_clone(&self) -> Result<Self> {
        // SAFETY: the copy is deep, and ours.
        unsafe { Self::from_ptr(ffi::EVP_MAC_CTX_dup(self.as_ptr())) }
    }

    pub fn mac(&self) -> Result<Mac> {
        // SAFETY: the context lends its algorithm, to which we add a reference of our own.
        unsafe {
            let mac = ffi::EVP_MAC_CTX_get0_mac(self.as_ptr());
            check(ffi::EVP_MAC_up_ref(mac))?;
            Mac::from_ptr(mac)
        }
    }

    pub fn readings(&self) -> Vec<Reading> {
        let context = self.as_ptr();
        // SAFETY: the context is started, and its provider owns the list.
        unsafe {
            schema::read_all(ffi::EVP_MAC_CTX_gettable_params(context), |list| {
                ffi::EVP_MAC_CTX_get_params(context, list)
            })
        }
    }
}
