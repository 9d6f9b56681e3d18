//! TCP within a time limit: looking names up, connecting and binding.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use socket2::{Domain, Socket, Type};

use super::timeout::{Limits, TIMEOUT, Timer};
use crate::error::{Error, Explain, Result};
use crate::sys::platform::errno;
use crate::sys::socket::{self, Watch};

/// The system lowers this to its own limit.
const BACKLOG: i32 = 4096;

pub fn resolve(host: &str, port: u16, timer: &mut Timer) -> Result<Vec<SocketAddr>> {
    if let Ok(address) = host.parse::<IpAddr>() {
        return Ok(vec![(address, port).into()]);
    }
    let name = host.to_owned();
    let found = within(timer.allowance(), move || (name, port).to_socket_addrs())?;
    Ok(found.context(host)?.collect())
}

/// The system's resolver cannot be interrupted, so it gets a thread that may be left to finish alone.
fn within<T: Send + 'static>(limit: Option<Duration>, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let Some(limit) = limit else { return Ok(work()) };
    let (sender, receiver) = mpsc::sync_channel(1);
    let worker = thread::Builder::new().spawn(move || drop(sender.send(work())))?;
    let result = receiver.recv_timeout(limit).map_err(|_| Error::failure(TIMEOUT))?;
    // No thread is left behind to hold a lock when the program forks.
    let _ = worker.join();
    Ok(result)
}

/// Each address gets an equal share of the time left, so one that never answers hides no other.
pub fn connect(addresses: &[SocketAddr], timer: &mut Timer) -> Result<Socket> {
    let mut left = addresses.len() as u32;
    first_success(addresses, |address| {
        let share = timer.allowance().map(|time| time / left);
        left -= 1;
        connect_to(address, Timer::new(Limits::of(share)))
    })
}

fn connect_to(address: SocketAddr, mut timer: Timer) -> io::Result<Socket> {
    let socket = open(address)?;
    match socket.connect(&address.into()) {
        Err(error) if error.raw_os_error() == Some(errno::CONNECTING) => {}
        immediate => return immediate.map(|()| socket),
    }
    let mut watch = [Watch::connecting(&socket)];
    while !watch[0].is_ready() {
        if !socket::wait(&mut watch, timer.allowance())? {
            return Err(ErrorKind::TimedOut.into());
        }
    }
    socket.take_error()?.map_or(Ok(socket), Err)
}

pub fn listen(addresses: &[SocketAddr]) -> Result<Socket> {
    first_success(addresses, |address| {
        let socket = open(address)?;
        socket::allow_restart(&socket)?;
        if address.is_ipv6() {
            // Systems differ in their default, and some do not allow both families on one socket.
            let _ = socket.set_only_v6(false);
        }
        socket.bind(&address.into())?;
        socket.listen(BACKLOG)?;
        Ok(socket)
    })
}

/// socket2 makes it close-on-exec. Records are written whole, so Nagle's algorithm would only add
/// delay; accepted sockets inherit that setting.
fn open(address: SocketAddr) -> io::Result<Socket> {
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    socket.set_nonblocking(true)?;
    socket.set_tcp_nodelay(true)?;
    Ok(socket)
}

fn first_success(
    addresses: &[SocketAddr],
    mut attempt: impl FnMut(SocketAddr) -> io::Result<Socket>,
) -> Result<Socket> {
    let mut outcome = Err(Error::failure("the name has no address"));
    for &address in addresses {
        outcome = match attempt(address) {
            Ok(socket) => return Ok(socket),
            Err(error) if error.kind() == ErrorKind::TimedOut => Err(Error::failure(TIMEOUT)),
            Err(error) => Err(error).context(address),
        };
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bound() -> (Socket, SocketAddr) {
        let address = SocketAddr::from(([127, 0, 0, 1], 0));
        let socket = open(address).unwrap();
        socket.bind(&address.into()).unwrap();
        let address = socket.local_addr().unwrap().as_socket().unwrap();
        (socket, address)
    }

    fn timer(milliseconds: u64) -> Timer {
        Timer::new(Limits::of(Some(Duration::from_millis(milliseconds))))
    }

    #[test]
    fn a_lookup_that_hangs_is_left_behind() {
        let (_release, blocked) = mpsc::channel::<()>();
        let result = within(Some(Duration::from_millis(10)), move || blocked.recv());
        assert_eq!(result.unwrap_err().to_string(), TIMEOUT);
    }

    /// Linux ignores new connections to a listener whose queue is full.
    #[cfg(target_os = "linux")]
    #[test]
    fn addresses_that_refuse_or_stay_silent_hide_no_other() {
        let [(_refusing, refused), (full, silent), (listener, good)] = [bound(), bound(), bound()];
        full.listen(0).unwrap();
        listener.listen(1).unwrap();
        let _queued = connect(&[silent], &mut timer(5000)).unwrap();
        assert_eq!(connect(&[silent], &mut timer(20)).unwrap_err().to_string(), TIMEOUT);
        let socket = connect(&[refused, silent, good], &mut timer(1000)).unwrap();
        assert_eq!(socket.peer_addr().unwrap().as_socket(), Some(good));
    }
}
