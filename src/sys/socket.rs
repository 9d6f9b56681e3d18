//! What socket2 lacks: waiting for descriptors, taking one over by its number, and knowing when to close it.

use std::ffi::c_int;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use socket2::Socket;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interest {
    Read,
    Write,
}

/// A descriptor to wait for.
#[repr(transparent)]
pub struct Watch(libc::pollfd);

impl Watch {
    pub fn new(socket: &Socket, interest: Interest) -> Self {
        let events = if interest == Interest::Read { libc::POLLIN } else { libc::POLLOUT };
        Self(libc::pollfd { fd: socket.as_raw_fd(), events, revents: 0 })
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

/// Takes over a socket that the program has given up, and makes it non-blocking and close-on-exec.
/// Anything but an open stream socket is refused and left alone.
pub fn adopt(descriptor: RawFd) -> io::Result<Socket> {
    if socket_type(descriptor)? != libc::SOCK_STREAM {
        return Err(io::Error::other("not a stream socket"));
    }
    // SAFETY: the descriptor is an open socket, and the program hands it over.
    let socket = unsafe { Socket::from_raw_fd(descriptor) };
    socket.set_nonblocking(true)?;
    socket.set_cloexec(true)?;
    Ok(socket)
}

/// Not through `Socket`'s destructor: in a debug build that ends the process if the program has
/// closed the descriptor behind our back.
pub fn close(socket: Socket) {
    // SAFETY: the descriptor was the socket's, which is gone.
    unsafe { libc::close(std::os::fd::IntoRawFd::into_raw_fd(socket)) };
}

/// How many bytes a TCP peer has yet to acknowledge. Zero where the system does not tell.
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

/// A number that each fork changes, in the parent and in the child.
#[inline]
pub fn forks() -> usize {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    static WATCH: Once = Once::new();
    extern "C" fn count() {
        COUNT.fetch_add(1, Ordering::Relaxed);
    }
    // SAFETY: the handler is static, and only adds to an atomic number.
    WATCH.call_once(|| _ = unsafe { libc::pthread_atfork(Some(count), None, None) });
    COUNT.load(Ordering::Relaxed)
}

/// A thread that `start` makes gets no signals, which stay with the program's own threads.
pub fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    // SAFETY: zeros are a valid set, and the calls change only these sets and this thread's mask.
    unsafe {
        let (mut all, mut earlier) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut earlier);
        let result = start();
        libc::pthread_sigmask(libc::SIG_SETMASK, &earlier, std::ptr::null_mut());
        result
    }
}

pub fn at_exit(handler: extern "C" fn()) {
    // SAFETY: the handler is static.
    unsafe { libc::atexit(handler) };
}

/// `SOCK_STREAM`, `SOCK_DGRAM` or another. Fails for what is not an open socket.
pub(super) fn socket_type(descriptor: RawFd) -> io::Result<c_int> {
    let (mut kind, mut size) = (0 as c_int, size_of::<c_int>() as libc::socklen_t);
    // SAFETY: the system checks the descriptor, and writes at most `size` bytes to `kind`.
    if unsafe { libc::getsockopt(descriptor, libc::SOL_SOCKET, libc::SO_TYPE, (&raw mut kind).cast(), &mut size) } != 0
    {
        return Err(io::Error::last_os_error());
    }
    Ok(kind)
}
