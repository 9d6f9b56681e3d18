//! The life of the library. Windows has neither signals nor forks.

use std::ptr;

use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};

/// Thread-local destructors and OpenSSL hold pointers into this library after `lua_close` has freed it.
pub fn stay_loaded() {
    static INSIDE: u16 = 0;
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is any address in the library, and is not read.
    unsafe { GetModuleHandleExW(flags, &INSIDE, &mut ptr::null_mut()) };
}

#[inline]
pub fn forks() -> usize {
    0
}

pub fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    start()
}

/// A library hears of the end only when all other threads are gone, so a handler would wait for them in vain.
pub fn at_exit(_handler: extern "C" fn()) {}

/// There is no SIGPIPE to hold back.
pub enum Quiet {}

impl Quiet {
    pub fn begin() -> Option<Self> {
        None
    }
}
