//! The numbers of the system's errors, as `io::Error` and OpenSSL have them: those of `GetLastError`, which
//! Winsock shares. They go by the names of Unix.

use std::ffi::c_int;

use windows_sys::Win32::Foundation::{self as win32, GetLastError, SetLastError};
use windows_sys::Win32::Networking::WinSock as winsock;

pub const EAGAIN: c_int = winsock::WSAEWOULDBLOCK;
pub const EALREADY: c_int = winsock::WSAEALREADY;
pub const EBADF: c_int = winsock::WSAEBADF;
pub const ECONNABORTED: c_int = winsock::WSAECONNABORTED;
pub const ECONNRESET: c_int = winsock::WSAECONNRESET;
pub const EINPROGRESS: c_int = winsock::WSAEINPROGRESS;
pub const EINTR: c_int = winsock::WSAEINTR;
pub const EIO: c_int = win32::ERROR_IO_DEVICE as c_int;
pub const ENOMEM: c_int = win32::ERROR_NOT_ENOUGH_MEMORY as c_int;
pub const EPIPE: c_int = winsock::WSAESHUTDOWN;
pub const EPROTO: c_int = winsock::WSAENETRESET;
pub const ETIMEDOUT: c_int = winsock::WSAETIMEDOUT;

/// From a `connect` that goes on in the background.
pub const CONNECTING: c_int = EAGAIN;

#[inline]
pub fn get() -> c_int {
    // SAFETY: the number belongs to this thread.
    unsafe { GetLastError() as c_int }
}

#[inline]
pub fn set(code: c_int) {
    // SAFETY: the number belongs to this thread.
    unsafe { SetLastError(code as u32) };
}

/// Comes before a write to one of C's streams.
#[inline]
pub fn prepare_for_stream() {
    set(0);
}

/// Why a call on one of C's streams failed. OpenSSL's `errno` may be out of reach, but only a stream that
/// is not open that way fails without asking the system.
pub fn of_stream() -> c_int {
    match get() {
        0 => EBADF,
        code => code,
    }
}
