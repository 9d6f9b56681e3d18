//! Whether other code in this process calls the libssl that we do. Only then can objects pass between us.

use std::ffi::c_void;

/// cqueues does not run here.
pub fn shares_libssl(_function: *const c_void) -> bool {
    false
}

pub fn host_shares_libssl() -> bool {
    !cfg!(feature = "vendored")
}
