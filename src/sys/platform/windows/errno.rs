//! The numbers of the system's errors, as `io::Error` and OpenSSL have them: those of `GetLastError`, which
//! Winsock shares. They go by the names of Unix.

use std::ffi::c_int;
use std::io::{self, ErrorKind};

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

/// C's words for an error. Programs match them, and Windows has others for each language.
pub fn usual_words(error: &io::Error) -> Option<&'static str> {
    Some(match (error.raw_os_error()?, error.kind()) {
        (EBADF, _) => "Bad file descriptor",
        (EIO, _) => "Input/output error",
        (EPIPE, _) | (_, ErrorKind::BrokenPipe) => "Broken pipe",
        (winsock::WSAENOTSOCK, _) => "Socket operation on non-socket",
        (_, ErrorKind::AddrInUse) => "Address already in use",
        (_, ErrorKind::AddrNotAvailable) => "Cannot assign requested address",
        (_, ErrorKind::AlreadyExists) => "File exists",
        (_, ErrorKind::ConnectionAborted) => "Software caused connection abort",
        (_, ErrorKind::ConnectionRefused) => "Connection refused",
        (_, ErrorKind::ConnectionReset) => "Connection reset by peer",
        (_, ErrorKind::HostUnreachable) => "No route to host",
        (_, ErrorKind::NetworkUnreachable) => "Network is unreachable",
        (_, ErrorKind::NotConnected) => "Transport endpoint is not connected",
        (_, ErrorKind::NotFound) => "No such file or directory",
        (_, ErrorKind::PermissionDenied) => "Permission denied",
        (_, ErrorKind::StorageFull) => "No space left on device",
        (_, ErrorKind::TimedOut) => "Connection timed out",
        (_, ErrorKind::WouldBlock) => "Resource temporarily unavailable",
        _ => return None,
    })
}
