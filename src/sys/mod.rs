//! Safe wrappers for what the openssl crate lacks.
#![allow(unsafe_code)]

pub mod asn1;
pub mod bio;
pub mod cache;
pub mod cipher;
pub mod clock;
pub mod cms;
pub mod config;
pub mod decoder;
pub mod digest;
pub mod ec;
#[cfg(engines)]
pub mod engine;
pub mod error_queue;
mod importer;
pub mod kdf;
pub mod library;
pub mod mac;
pub mod memory;
pub mod names;
pub mod ocsp;
pub mod params;
pub mod pbe;
pub mod pkcs12;
pub mod pkcs7;
pub mod pkey;
pub mod platform;
pub mod provider;
pub mod random;
mod scratch;
pub mod socket;
#[cfg(srp)]
pub mod srp;
mod structure;
pub mod tls;
pub mod ts;
pub mod x509;

use std::ffi::{CStr, c_char, c_int, c_void};

pub use structure::stack_of;

use crate::error::{Error, Result};

unsafe extern "C" {
    fn CRYPTO_clear_free(memory: *mut c_void, length: usize, file: *const c_char, line: c_int);
}

/// For functions that return a positive number on success.
#[inline]
pub fn check(status: c_int) -> Result<c_int> {
    if status > 0 { Ok(status) } else { Err(error_queue::take()) }
}

#[inline]
pub fn non_null<T>(pointer: *mut T) -> Result<*mut T> {
    if pointer.is_null() { Err(error_queue::take()) } else { Ok(pointer) }
}

/// A length for a function that takes an `int`. Too much is refused, never cut.
#[inline]
pub fn int_length(bytes: &[u8]) -> Result<c_int> {
    c_int::try_from(bytes.len()).map_err(|_| Error::failure("input is too long: OpenSSL takes less than 2 GiB here"))
}

/// # Safety
/// `text` is null, or a C string that lives for `'a`.
pub unsafe fn text<'a>(text: *const c_char) -> Option<&'a str> {
    // SAFETY: as the caller promises.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?.to_str().ok()
}

/// Declares the owner of one reference to a C object, so that freeing is written once.
macro_rules! owned {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident($c_type:ty), freed by $free:path) => {
        $(#[$meta])*
        $visibility struct $name(std::ptr::NonNull<$c_type>);

        impl $name {
            /// A null pointer gives OpenSSL's error.
            ///
            /// # Safety
            /// `pointer` is null, or a reference that the caller owns and hands over.
            #[inline]
            pub(in crate::sys) unsafe fn from_ptr(pointer: *mut $c_type) -> $crate::error::Result<Self> {
                std::ptr::NonNull::new(pointer).map(Self).ok_or_else($crate::sys::error_queue::take)
            }

            #[inline]
            pub(in crate::sys) fn as_ptr(&self) -> *mut $c_type {
                self.0.as_ptr()
            }
        }

        impl Drop for $name {
            fn drop(&mut self) {
                // SAFETY: `from_ptr` took over this reference, and nothing else frees it.
                unsafe { $free(self.as_ptr()) };
            }
        }
    };
}
use owned;
