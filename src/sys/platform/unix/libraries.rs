//! Whether other code in this process calls the libssl that we do. Only then can objects pass between us.

use std::ffi::{c_char, c_void};
use std::{mem, ptr};

/// Whether the library, or with null the program, has our libssl. `None` if it has none.
unsafe fn has_ours(file: *const c_char) -> Option<bool> {
    // SAFETY: the name is null or a C string. Nothing is loaded, and the added reference is given up.
    unsafe {
        let library = libc::dlopen(file, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        if library.is_null() {
            return None;
        }
        let theirs = libc::dlsym(library, c"SSL_new".as_ptr());
        libc::dlclose(library);
        (!theirs.is_null()).then(|| ptr::eq(theirs, openssl_sys::SSL_new as *const c_void))
    }
}

/// For the library that holds `function`, which stays loaded from here on: freeing a connection calls the
/// library that gave it a transport, and a closing Lua state may have unloaded that by then.
pub fn shares_libssl(function: *const c_void) -> bool {
    // SAFETY: `Dl_info` is plain data, the address is only compared, and nothing is loaded.
    unsafe {
        let mut place: libc::Dl_info = mem::zeroed();
        if libc::dladdr(function, &mut place) == 0 {
            return false;
        }
        // This reference is never given up.
        libc::dlopen(place.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        has_ours(place.dli_fname).or_else(|| has_ours(ptr::null())).unwrap_or(false)
    }
}

pub fn host_shares_libssl() -> bool {
    // SAFETY: null stands for the program.
    !cfg!(feature = "vendored") && unsafe { has_ours(ptr::null()) }.unwrap_or(true)
}
