//! Sends on a descriptor. OpenSSL writes record by record, and TCP would make a trip through the
//! network stack for each. Told that more follows, it fills its segments first, with no buffer of
//! ours between what a write reports and what the system has.

use std::cell::Cell;
use std::ffi::c_int;

use crate::sys::platform::sockets;

pub struct Sender {
    pub descriptor: c_int,
    /// How many more bytes are expected at once. A wrong guess costs only a system call.
    expected: Cell<usize>,
    /// Whether the system may be keeping a segment back for them.
    is_holding: Cell<bool>,
}

impl Sender {
    pub fn new(descriptor: c_int) -> Self {
        sockets::prepare_to_send(descriptor);
        Self { descriptor, expected: Cell::new(0), is_holding: Cell::new(false) }
    }

    /// Zero lets go of what is held back.
    pub fn expect(&self, length: usize) {
        self.expected.set(length);
        if length == 0 {
            self.release();
        }
    }

    /// As `write`, with the reason for a failure in `errno`.
    pub fn send(&self, bytes: &[u8]) -> isize {
        let more_follows = self.expected.get() > bytes.len();
        let count = sockets::send(self.descriptor, bytes, more_follows);
        if let Ok(count) = usize::try_from(count) {
            self.expected.set(self.expected.get().saturating_sub(count));
            self.is_holding.set(more_follows);
        }
        count
    }

    /// Must come before any wait, since the peer may answer only to what is held back.
    pub fn release(&self) {
        if self.is_holding.take() {
            sockets::push(self.descriptor);
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::net::{TcpListener, TcpStream};
    use std::os::fd::AsRawFd;

    use socket2::SockRef;

    use super::*;

    fn connected() -> (TcpStream, TcpListener) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let stream = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        stream.set_nodelay(true).unwrap();
        (stream, listener)
    }

    fn held_back(stream: &TcpStream) -> c_int {
        let mut count = 0;
        // SAFETY: this request stores one `int`.
        assert_eq!(unsafe { libc::ioctl(stream.as_raw_fd(), libc::SIOCOUTQNSD as _, &raw mut count) }, 0);
        count
    }

    #[test]
    fn bytes_wait_only_for_those_that_are_expected() {
        let (stream, _listener) = connected();
        let sender = Sender::new(stream.as_raw_fd());
        sender.expect(6);
        assert_eq!((sender.send(b"abc"), held_back(&stream)), (3, 3));
        assert_eq!((sender.send(b"def"), held_back(&stream)), (3, 0));
    }

    #[test]
    fn a_guess_that_was_too_high_leaves_nothing_behind() {
        let (stream, _listener) = connected();
        let sender = Sender::new(stream.as_raw_fd());
        sender.expect(100);
        assert_eq!((sender.send(b"abc"), held_back(&stream)), (3, 3));
        sender.expect(0);
        assert_eq!(held_back(&stream), 0);
    }

    #[test]
    fn the_cork_of_the_program_stays() {
        let (stream, _listener) = connected();
        SockRef::from(&stream).set_tcp_cork(true).unwrap();
        let sender = Sender::new(stream.as_raw_fd());
        sender.expect(100);
        sender.send(b"abc");
        sender.release();
        assert!(SockRef::from(&stream).tcp_cork().unwrap());
    }
}
