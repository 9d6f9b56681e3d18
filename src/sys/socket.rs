//! Sockets that the library owns.

use std::ffi::c_int;
use std::io;

use socket2::Socket;

pub use super::platform::poll::{Watch, wait};
use super::platform::sockets::{SOCK_STREAM, from_descriptor, keep_from_children, socket_type};
pub use super::platform::sockets::{allow_restart, close, descriptor, disown, pair, unacknowledged};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interest {
    Read,
    Write,
}

pub fn require_stream(descriptor: c_int) -> io::Result<()> {
    if socket_type(descriptor)? == SOCK_STREAM { Ok(()) } else { Err(io::Error::other("not a stream socket")) }
}

/// Takes over a socket that the program has given up, and makes it non-blocking and close-on-exec.
/// Anything but an open stream socket is refused and left alone.
pub fn adopt(descriptor: c_int) -> io::Result<Socket> {
    require_stream(descriptor)?;
    // SAFETY: the descriptor is an open socket, and the program hands it over.
    let socket = unsafe { from_descriptor(descriptor) };
    socket.set_nonblocking(true)?;
    keep_from_children(&socket)?;
    Ok(socket)
}
