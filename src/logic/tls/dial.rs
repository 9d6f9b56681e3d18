//! TCP within a time limit: connecting and binding.

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use socket2::{Domain, Socket, Type};

use super::lookup::{self, Lookup};
use super::timeout::{TIMEOUT, Timer};
use crate::error::{Error, Explain, Result};
use crate::sys::platform::errno;
use crate::sys::socket::{self, Interest, Watch};

/// The system lowers this to its own limit.
const BACKLOG: i32 = 4096;

const NO_ADDRESS: &str = "the name has no address";

/// A connection in the making, which goes on in [`advance`](Self::advance).
pub struct Dial {
    stage: Stage,
    queue: Queue,
}

enum Stage {
    Lookup(Lookup),
    Attempt(Attempt),
}

struct Attempt {
    socket: Socket,
    address: SocketAddr,
    began: Instant,
    /// After this long the next address gets its turn. The last one has no such limit.
    share: Option<Duration>,
}

/// Each address gets an equal share of the time left, so one that never answers hides no other.
struct Queue {
    untried: std::vec::IntoIter<SocketAddr>,
    time: Option<Duration>,
    /// Whether the system gave up on the latest address to fail.
    was_silent: bool,
}

impl Queue {
    fn new(addresses: Vec<SocketAddr>, time: Option<Duration>) -> Self {
        Self { untried: addresses.into_iter(), time, was_silent: false }
    }

    /// `failure` is the result if no address is left.
    fn next(&mut self, mut failure: Result<Attempt>) -> Result<Attempt> {
        while let Some(address) = self.untried.next() {
            let others = self.untried.len() as u32;
            let share = self.time.filter(|_| others > 0).map(|time| time / (others + 1));
            match begin_connecting(address) {
                Ok(socket) => return Ok(Attempt { socket, address, began: Instant::now(), share }),
                Err(error) => failure = self.failure(address, error),
            }
        }
        failure
    }

    fn first(&mut self) -> Result<Attempt> {
        self.next(Err(Error::failure(NO_ADDRESS)))
    }

    fn after(&mut self, failed: &Attempt, error: io::Error) -> Result<Attempt> {
        let spent = failed.began.elapsed().min(failed.share.unwrap_or_default());
        self.time = self.time.map(|time| time.saturating_sub(spent));
        let failure = self.failure(failed.address, error);
        self.next(failure)
    }

    fn failure(&mut self, address: SocketAddr, error: io::Error) -> Result<Attempt> {
        self.was_silent = error.kind() == ErrorKind::TimedOut;
        Err(error).context(address)
    }
}

impl Dial {
    /// Does not wait. The addresses share `time`.
    pub fn start(host: &str, port: u16, time: Option<Duration>) -> Result<Self> {
        match lookup::literal(host, port) {
            Some(addresses) => Self::to(addresses, time),
            None => Ok(Self { stage: Stage::Lookup(Lookup::start(host, port)?), queue: Queue::new(Vec::new(), time) }),
        }
    }

    fn to(addresses: Vec<SocketAddr>, time: Option<Duration>) -> Result<Self> {
        let mut queue = Queue::new(addresses, time);
        Ok(Self { stage: Stage::Attempt(queue.first()?), queue })
    }

    /// What it waits for. Each stage and each address has a socket of its own.
    pub fn awaited(&self) -> (&Socket, Interest) {
        match &self.stage {
            Stage::Lookup(lookup) => (&lookup.signal, Interest::Read),
            Stage::Attempt(attempt) => (&attempt.socket, Interest::Write),
        }
    }

    /// True once it is connected. False if the time ran out, after which it can be resumed. An error is final.
    pub fn advance(&mut self, timer: &mut Timer) -> Result<bool> {
        loop {
            let next = match &mut self.stage {
                Stage::Lookup(lookup) => {
                    let Some(addresses) = lookup.wait(timer)? else { return Ok(false) };
                    self.queue.untried = addresses.into_iter();
                    self.queue.first()?
                }
                Stage::Attempt(attempt) => match attempt.wait(timer) {
                    Ok(is_connected) => return Ok(is_connected),
                    Err(error) => self.queue.after(attempt, error)?,
                },
            };
            self.stage = Stage::Attempt(next);
        }
    }

    /// The connection, once [`advance`](Self::advance) has given true.
    pub fn into_socket(self) -> Socket {
        match self.stage {
            Stage::Attempt(attempt) => attempt.socket,
            Stage::Lookup(_) => unreachable!("a lookup is no connection"),
        }
    }
}

impl Attempt {
    /// False if the caller's time ran out before the address's.
    fn wait(&self, timer: &mut Timer) -> io::Result<bool> {
        let left = || self.share.map(|share| share.saturating_sub(self.began.elapsed()));
        let mut watch = [Watch::connecting(&self.socket)];
        while !watch[0].is_ready() {
            if !socket::wait(&mut watch, timer.allowance().into_iter().chain(left()).min())? {
                return if left() == Some(Duration::ZERO) { Err(ErrorKind::TimedOut.into()) } else { Ok(false) };
            }
        }
        self.socket.take_error()?.map_or(Ok(true), Err)
    }
}

/// A whole [`Dial`] in one call.
pub fn connect(addresses: &[SocketAddr], timer: &mut Timer) -> Result<Socket> {
    let mut dial = Dial::to(addresses.to_vec(), timer.allowance())?;
    match dial.advance(timer) {
        Ok(true) => Ok(dial.into_socket()),
        Err(error) if !dial.queue.was_silent => Err(error),
        _ => Err(Error::failure(TIMEOUT)),
    }
}

fn begin_connecting(address: SocketAddr) -> io::Result<Socket> {
    let socket = open(address)?;
    match socket.connect(&address.into()) {
        Err(error) if error.raw_os_error() != Some(errno::CONNECTING) => Err(error),
        _ => Ok(socket),
    }
}

pub fn listen(addresses: &[SocketAddr]) -> Result<Socket> {
    let mut outcome = Err(Error::failure(NO_ADDRESS));
    for &address in addresses {
        outcome = outcome.or_else(|_| listen_on(address).context(address));
    }
    outcome
}

fn listen_on(address: SocketAddr) -> io::Result<Socket> {
    let socket = open(address)?;
    socket::allow_restart(&socket)?;
    if address.is_ipv6() {
        // Systems differ in their default, and some do not allow both families on one socket.
        let _ = socket.set_only_v6(false);
    }
    socket.bind(&address.into())?;
    socket.listen(BACKLOG)?;
    Ok(socket)
}

/// socket2 makes it close-on-exec. Records are written whole, so Nagle's algorithm would only add
/// delay; accepted sockets inherit that setting.
fn open(address: SocketAddr) -> io::Result<Socket> {
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    socket.set_nonblocking(true)?;
    socket.set_tcp_nodelay(true)?;
    Ok(socket)
}

#[cfg(test)]
mod tests {
    use super::super::timeout::Limits;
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

        let mut dial = Dial::to(vec![silent, refused, good], Some(Duration::from_millis(60))).unwrap();
        while !dial.advance(&mut Timer::new(Limits::NO_WAIT)).unwrap() {
            std::thread::sleep(Duration::from_millis(1));
        }
        assert_eq!(dial.into_socket().peer_addr().unwrap().as_socket(), Some(good));
    }
}
