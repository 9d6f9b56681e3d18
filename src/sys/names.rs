//! OpenSSL's tables of digest and cipher names.

use std::ffi::{c_char, c_int, c_void};
use std::ptr;

use openssl_sys as ffi;

use super::text;

#[derive(Clone, Copy)]
pub enum Table {
    Digests = 1,
    Ciphers = 2,
}

/// `OBJ_NAME`.
#[repr(C)]
struct Entry {
    table: c_int,
    alias: c_int,
    name: *const c_char,
    data: *const c_char,
}

unsafe extern "C" {
    fn OPENSSL_init_crypto(options: u64, settings: *const ffi::OPENSSL_INIT_SETTINGS) -> c_int;
    fn OBJ_NAME_do_all_sorted(table: c_int, visit: unsafe extern "C" fn(*const Entry, *mut c_void), names: *mut c_void);
}

/// Sorted. Like `openssl list`, this includes algorithms whose provider is not loaded.
pub fn list(table: Table, with_aliases: bool) -> Vec<String> {
    const ADD_ALL_CIPHERS_AND_DIGESTS: u64 = 0x04 | 0x08;

    unsafe extern "C" fn collect(entry: *const Entry, names: *mut c_void) {
        // SAFETY: OpenSSL passes a live entry, and the vector that `list` gave it.
        unsafe {
            let names = &mut *names.cast::<Vec<(String, bool)>>();
            names.extend(text((*entry).name).map(|name| (name.into(), (*entry).alias != 0)));
        }
    }

    let mut names: Vec<(String, bool)> = Vec::new();
    // SAFETY: the settings may be null, and `collect` is done with `names` when the call returns.
    unsafe {
        OPENSSL_init_crypto(ADD_ALL_CIPHERS_AND_DIGESTS, ptr::null());
        OBJ_NAME_do_all_sorted(table as c_int, collect, (&raw mut names).cast());
    }
    names.into_iter().filter(|&(_, alias)| with_aliases || !alias).map(|(name, _)| name).collect()
}
