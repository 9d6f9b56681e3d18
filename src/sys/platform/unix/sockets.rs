//! What socket2 lacks, mostly for sockets that are known only by their number.

use std::ffi::c_int;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd};
use std::{io, mem};

pub use libc::{SOCK_DGRAM, SOCK_STREAM, sockaddr_storage};
use socket2::Socket;

use super::errno;
use super::process::Quiet;

#[cfg(target_vendor = "apple")]
const NO_SIGNAL: c_int = 0;
#[cfg(not(target_vendor = "apple"))]
const NO_SIGNAL: c_int = libc::MSG_NOSIGNAL;

#[cfg(target_os = "linux")]
const MORE: c_int = libc::MSG_MORE;
#[cfg(not(target_os = "linux"))]
const MORE: c_int = 0;

#[inline]
pub fn descriptor(socket: &Socket) -> c_int {
    socket.as_raw_fd()
}

/// # Safety
/// The descriptor is an open socket, and the caller hands it over.
pub unsafe fn from_descriptor(descriptor: c_int) -> Socket {
    // SAFETY: as the caller promises.
    unsafe { Socket::from_raw_fd(descriptor) }
}

/// Gives the socket up without closing it.
pub fn disown(socket: Socket) -> c_int {
    socket.into_raw_fd()
}

/// Not through `Socket`'s destructor: in a debug build that ends the process if the program has
/// closed the descriptor behind our back.
pub fn close(socket: Socket) {
    // SAFETY: the descriptor was the socket's, which is gone.
    unsafe { libc::close(disown(socket)) };
}

/// Two stream sockets that are connected to each other.
pub fn pair() -> io::Result<(Socket, Socket)> {
    std::os::unix::net::UnixStream::pair().map(|(near, far)| (near.into(), far.into()))
}

pub fn keep_from_children(socket: &Socket) -> io::Result<()> {
    socket.set_cloexec(true)
}

/// Lets a listener take a port that closed connections still hold.
pub fn allow_restart(socket: &Socket) -> io::Result<()> {
    socket.set_reuse_address(true)
}

/// How many bytes a TCP peer has yet to acknowledge. Zero where the system does not tell.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn unacknowledged(socket: &Socket) -> usize {
    #[cfg(target_os = "linux")]
    if socket.local_addr().is_ok_and(|address| address.as_socket().is_some()) {
        let mut count: c_int = 0;
        // SAFETY: this request stores one `int`, or nothing if it fails.
        unsafe { libc::ioctl(socket.as_raw_fd(), libc::TIOCOUTQ, &raw mut count) };
        return count as usize;
    }
    0
}

/// `SOCK_STREAM`, `SOCK_DGRAM` or another. Fails for what is not an open socket.
pub fn socket_type(descriptor: c_int) -> io::Result<c_int> {
    let (mut kind, mut size) = (0 as c_int, size_of::<c_int>() as libc::socklen_t);
    // SAFETY: the system checks the descriptor, and writes at most `size` bytes to `kind`.
    if unsafe { libc::getsockopt(descriptor, libc::SOL_SOCKET, libc::SO_TYPE, (&raw mut kind).cast(), &mut size) } != 0
    {
        return Err(io::Error::last_os_error());
    }
    Ok(kind)
}

pub fn peer(descriptor: c_int) -> Option<sockaddr_storage> {
    // SAFETY: the storage is plain data that fits any address, and the system checks the descriptor.
    unsafe {
        let mut peer: sockaddr_storage = mem::zeroed();
        let mut size = size_of_val(&peer) as libc::socklen_t;
        (libc::getpeername(descriptor, (&raw mut peer).cast(), &mut size) == 0).then_some(peer)
    }
}

pub fn end_output(descriptor: c_int) {
    // SAFETY: the system checks the descriptor, and refuses one that has no peer.
    unsafe { libc::shutdown(descriptor, libc::SHUT_WR) };
}

/// Comes before the first [`send`].
pub fn prepare_to_send(_descriptor: c_int) {
    #[cfg(target_vendor = "apple")]
    // SAFETY: the system checks the descriptor, and the size is that of the value.
    unsafe {
        libc::setsockopt(_descriptor, libc::SOL_SOCKET, libc::SO_NOSIGPIPE, std::ptr::from_ref(&1_i32).cast(), 4)
    };
}

/// As `read`, with the reason for a failure in `errno`.
///
/// # Safety
/// `buffer` has room for `length` bytes, which is not negative.
#[inline]
pub unsafe fn receive(descriptor: c_int, buffer: *mut u8, length: c_int) -> isize {
    // SAFETY: as the caller promises.
    unsafe { libc::read(descriptor, buffer.cast(), length as usize) }
}

/// As `write`, but without SIGPIPE. If more follows, the system may hold bytes back until [`push`].
#[inline]
pub fn send(descriptor: c_int, bytes: &[u8], more_follows: bool) -> isize {
    let flags = if more_follows { NO_SIGNAL | MORE } else { NO_SIGNAL };
    // SAFETY: pointer and length are the slice's own.
    let count = unsafe { libc::send(descriptor, bytes.as_ptr().cast(), bytes.len(), flags) };
    if count < 0 && errno::get() == libc::ENOTSOCK {
        let _quiet = Quiet::begin();
        // SAFETY: as above.
        return unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) };
    }
    count
}

/// Taking out a cork that is not there sends what is queued. One that the program has put in stays.
#[cfg(target_os = "linux")]
pub fn push(descriptor: c_int) {
    let (mut corked, mut size) = (0 as c_int, size_of::<c_int>() as libc::socklen_t);
    let reason = errno::get();
    // SAFETY: the system checks the descriptor, and `size` is that of `corked`.
    unsafe {
        let status = libc::getsockopt(descriptor, libc::SOL_TCP, libc::TCP_CORK, (&raw mut corked).cast(), &mut size);
        if status == 0 && corked == 0 {
            libc::setsockopt(descriptor, libc::SOL_TCP, libc::TCP_CORK, (&raw const corked).cast(), size);
        }
    }
    errno::set(reason);
}

#[cfg(not(target_os = "linux"))]
pub fn push(_: c_int) {}
