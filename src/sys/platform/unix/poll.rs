//! Waiting for sockets.

use std::ffi::c_int;
use std::io;
use std::os::fd::AsRawFd;
use std::time::Duration;

use socket2::Socket;

use crate::sys::socket::Interest;

/// A descriptor to wait for.
#[repr(transparent)]
pub struct Watch(libc::pollfd);

impl Watch {
    pub fn new(socket: &Socket, interest: Interest) -> Self {
        let events = if interest == Interest::Read { libc::POLLIN } else { libc::POLLOUT };
        Self(libc::pollfd { fd: socket.as_raw_fd(), events, revents: 0 })
    }

    /// For the outcome of `connect`.
    pub fn connecting(socket: &Socket) -> Self {
        Self::new(socket, Interest::Write)
    }

    /// An error or a hang-up counts, since the next operation reports it.
    pub fn is_ready(&self) -> bool {
        self.0.revents != 0
    }
}

/// False if the time ran out. A signal ends the wait early with nothing ready. Unlike `select`,
/// this takes descriptors of any number.
pub fn wait(watches: &mut [Watch], limit: Option<Duration>) -> io::Result<bool> {
    let milliseconds =
        limit.map_or(-1, |limit| c_int::try_from(limit.as_nanos().div_ceil(1_000_000)).unwrap_or(c_int::MAX));
    // SAFETY: a `Watch` is a `pollfd`, and the length is the slice's.
    match unsafe { libc::poll(watches.as_mut_ptr().cast(), watches.len() as libc::nfds_t, milliseconds) } {
        0 => Ok(milliseconds == c_int::MAX),
        1.. => Ok(true),
        _ => match io::Error::last_os_error() {
            error if error.kind() == io::ErrorKind::Interrupted => Ok(true),
            error => Err(error),
        },
    }
}
