//! The numbers of the system's errors, as `io::Error` and OpenSSL have them.

use std::ffi::c_int;

pub use libc::{
    EAGAIN, EALREADY, EBADF, ECONNABORTED, ECONNRESET, EINPROGRESS, EINTR, EIO, ENOMEM, EPIPE, EPROTO, ETIMEDOUT,
};

#[cfg(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"))]
use libc::__errno as location;
#[cfg(target_os = "linux")]
use libc::__errno_location as location;
#[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
use libc::__error as location;

/// From a `connect` that goes on in the background.
pub const CONNECTING: c_int = EINPROGRESS;

#[inline]
pub fn get() -> c_int {
    // SAFETY: the place belongs to this thread.
    unsafe { *location() }
}

#[inline]
pub fn set(code: c_int) {
    // SAFETY: the place belongs to this thread.
    unsafe { *location() = code };
}

/// Comes before a write to one of C's streams.
#[inline]
pub fn prepare_for_stream() {}

/// Why a call on one of C's streams failed.
#[inline]
pub fn of_stream() -> c_int {
    get()
}
