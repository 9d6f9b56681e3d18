//! Waiting for sockets. `WSAPoll` would not tell of a failed `connect` before Windows 10 version 2004,
//! and `select` here takes any number of sockets.

use std::os::windows::io::AsRawSocket;
use std::time::Duration;
use std::{io, iter, ptr, thread};

use socket2::Socket;
use windows_sys::Win32::Networking::WinSock::{FD_SET, SOCKET, TIMEVAL, select};

use crate::sys::socket::Interest;

/// A socket to wait for.
pub struct Watch {
    socket: SOCKET,
    interest: Interest,
    is_connecting: bool,
    is_ready: bool,
}

impl Watch {
    pub fn new(socket: &Socket, interest: Interest) -> Self {
        Self { socket: socket.as_raw_socket() as SOCKET, interest, is_connecting: false, is_ready: false }
    }

    /// For the outcome of `connect`.
    pub fn connecting(socket: &Socket) -> Self {
        Self { is_connecting: true, ..Self::new(socket, Interest::Write) }
    }

    /// An error or a hang-up counts, since the next operation reports it.
    pub fn is_ready(&self) -> bool {
        self.is_ready
    }
}

/// An `FD_SET` of any size: a count, padded to a word, and the sockets.
struct Set(Vec<SOCKET>);

impl Set {
    fn of(watches: &[Watch], belongs: impl Fn(&Watch) -> bool) -> Self {
        let sockets = watches.iter().filter(|watch| belongs(watch)).map(|watch| watch.socket);
        let mut words: Vec<_> = iter::once(0).chain(sockets).collect();
        words[0] = words.len() - 1;
        Self(words)
    }

    fn as_ptr(&mut self) -> *mut FD_SET {
        if self.0[0] == 0 { ptr::null_mut() } else { self.0.as_mut_ptr().cast() }
    }

    fn has(&self, socket: SOCKET) -> bool {
        self.0[1..=self.0[0]].contains(&socket)
    }
}

/// False if the time ran out.
pub fn wait(watches: &mut [Watch], limit: Option<Duration>) -> io::Result<bool> {
    const LONGEST: Duration = Duration::from_secs(24 * 3600);
    // Windows would round down, and return before the time.
    let span =
        Duration::from_millis(limit.map_or(LONGEST, |limit| limit.min(LONGEST)).as_nanos().div_ceil(1_000_000) as u64);
    let goes_on = limit.is_none_or(|limit| limit > LONGEST);
    if watches.is_empty() {
        thread::sleep(span);
        return Ok(goes_on);
    }
    let mut reading = Set::of(watches, |watch| watch.interest == Interest::Read);
    let mut writing = Set::of(watches, |watch| watch.interest == Interest::Write);
    // On a connected socket this set would stand for urgent data, which nobody reads.
    let mut failing = Set::of(watches, |watch| watch.is_connecting);
    let time = TIMEVAL { tv_sec: span.as_secs() as i32, tv_usec: span.subsec_micros() as i32 };
    // SAFETY: each set has as many sockets as its count says, and the call can only lower that.
    let count = unsafe { select(0, reading.as_ptr(), writing.as_ptr(), failing.as_ptr(), &time) };
    if count < 0 {
        return Err(io::Error::last_os_error());
    }
    for watch in watches {
        watch.is_ready = count > 0 && [&reading, &writing, &failing].iter().any(|set| set.has(watch.socket));
    }
    Ok(count > 0 || goes_on)
}
