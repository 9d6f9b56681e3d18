//! What socket2 lacks, mostly for sockets that are known only by their number. Handles fit 32 bits, and
//! OpenSSL too keeps them in an `int`.

use std::ffi::c_int;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::os::windows::io::{AsRawSocket, FromRawSocket, IntoRawSocket};
use std::{io, mem};

use socket2::Socket;
use windows_sys::Win32::Networking::WinSock::{self as winsock, SOCKADDR_STORAGE, SOCKET};
pub use windows_sys::Win32::Networking::WinSock::{SOCK_DGRAM, SOCK_STREAM};

#[inline]
pub fn descriptor(socket: &Socket) -> c_int {
    socket.as_raw_socket() as c_int
}

/// # Safety
/// The descriptor is an open socket, and the caller hands it over.
pub unsafe fn from_descriptor(descriptor: c_int) -> Socket {
    // SAFETY: as the caller promises.
    unsafe { Socket::from_raw_socket(descriptor as _) }
}

/// Gives the socket up without closing it.
pub fn disown(socket: Socket) -> c_int {
    socket.into_raw_socket() as c_int
}

pub fn close(socket: Socket) {
    drop(socket);
}

/// Two stream sockets that are connected to each other.
pub fn pair() -> io::Result<(Socket, Socket)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let near = TcpStream::connect(listener.local_addr()?)?;
    loop {
        let (far, address) = listener.accept()?;
        if address == near.local_addr()? {
            return Ok((near.into(), far.into()));
        }
    }
}

pub fn keep_from_children(socket: &Socket) -> io::Result<()> {
    socket.set_no_inherit(true)
}

/// Windows allows that anyway. Its `SO_REUSEADDR` would share the port with another listener.
pub fn allow_restart(_: &Socket) -> io::Result<()> {
    Ok(())
}

/// Windows does not tell. So a byte and the end of the stream count as under way until the peer ends its own.
/// The socket must not block.
pub fn unacknowledged(socket: &Socket) -> usize {
    match socket.peek(&mut [mem::MaybeUninit::uninit()]) {
        Ok(0) => 0,
        Err(error) if error.kind() != io::ErrorKind::WouldBlock => 0,
        _ => 2,
    }
}

/// `SOCK_STREAM`, `SOCK_DGRAM` or another. Fails for what is not an open socket.
pub fn socket_type(descriptor: c_int) -> io::Result<c_int> {
    let (mut kind, mut size) = (0 as c_int, size_of::<c_int>() as c_int);
    // SAFETY: the system checks the descriptor, and writes at most `size` bytes to `kind`.
    let status = unsafe {
        winsock::getsockopt(
            descriptor as SOCKET,
            winsock::SOL_SOCKET,
            winsock::SO_TYPE,
            (&raw mut kind).cast(),
            &mut size,
        )
    };
    match status {
        0 => Ok(kind),
        // A process that has not started Winsock has no sockets.
        _ if super::errno::get() == winsock::WSANOTINITIALISED => {
            Err(io::Error::from_raw_os_error(winsock::WSAENOTSOCK))
        }
        _ => Err(io::Error::last_os_error()),
    }
}

pub fn peer(descriptor: c_int) -> Option<SOCKADDR_STORAGE> {
    // SAFETY: the storage is plain data that fits any address, and the system checks the descriptor.
    unsafe {
        let mut peer: SOCKADDR_STORAGE = mem::zeroed();
        let mut size = size_of_val(&peer) as c_int;
        (winsock::getpeername(descriptor as SOCKET, (&raw mut peer).cast(), &mut size) == 0).then_some(peer)
    }
}

pub fn end_output(descriptor: c_int) {
    // SAFETY: the system checks the descriptor, and refuses one that has no peer.
    unsafe { winsock::shutdown(descriptor as SOCKET, winsock::SD_SEND) };
}

pub fn prepare_to_send(_: c_int) {}

/// As `read`, with the reason for a failure in `errno`.
///
/// # Safety
/// `buffer` has room for `length` bytes, which is not negative.
#[inline]
pub unsafe fn receive(descriptor: c_int, buffer: *mut u8, length: c_int) -> isize {
    // SAFETY: as the caller promises.
    unsafe { winsock::recv(descriptor as SOCKET, buffer, length, 0) as isize }
}

/// As `write`. Nothing is held back.
#[inline]
pub fn send(descriptor: c_int, bytes: &[u8], _more_follows: bool) -> isize {
    let length = c_int::try_from(bytes.len()).unwrap_or(c_int::MAX);
    // SAFETY: the slice has at least that length.
    unsafe { winsock::send(descriptor as SOCKET, bytes.as_ptr(), length, 0) as isize }
}

pub fn push(_: c_int) {}
