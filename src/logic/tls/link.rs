//! A connection on a socket that it owns, and the waiting between its steps.

use std::cell::{Cell, OnceCell, RefCell};
use std::ffi::c_int;
use std::io::{self, ErrorKind};
use std::time::Duration;

use socket2::{SockAddr, Socket};

use super::dial::Dial;
use super::linger::Closing;
use super::reader::{RECORD, Source};
use super::stop::{Breakdown, Stop};
use super::timeout::{self, Limits, Timer};
use crate::error::Result;
use crate::sys::error_queue;
use crate::sys::platform::{errno, process};
use crate::sys::socket::{self, Interest, Watch};
use crate::sys::tls::{Connection, Context, Hooks, NoHooks, Outcome};

type Step<T = ()> = std::result::Result<T, Stop>;

pub struct Link {
    pub connection: Connection,
    socket: OnceCell<Socket>,
    /// Stands in for the socket until that is connected.
    dial: RefCell<Option<Box<Dial>>>,
    /// See [`make_strict`](Self::make_strict).
    is_strict: bool,
    /// [`process::forks`] when the socket came, and at the last operation.
    forks: usize,
    forks_at_last_use: Cell<usize>,
    /// Those of the last call, since collection has none of its own.
    last_limits: Cell<Limits>,
    established: Cell<bool>,
    was_reset: Cell<bool>,
    /// What the last operation was left waiting for.
    wants: Cell<Option<Interest>>,
    output: Cell<Output>,
    /// OpenSSL tells the cause of a fatal error only once.
    breakdown: OnceCell<Breakdown>,
}

/// How the last write ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    /// A server has made none, so closing can lose nothing that its client needs.
    Untouched,
    Whole,
    /// A record is half written, so a close_notify would pass a cut message off as whole.
    Unfinished,
    /// OpenSSL still holds the record, and would answer a shorter write by ending the reading too.
    Failed,
}

impl Link {
    pub fn new(context: &Context, server: bool) -> Result<Self> {
        let connection = Connection::new(context)?;
        connection.set_server(server)?;
        connection.suit_polling();
        Ok(Self {
            connection,
            socket: OnceCell::new(),
            dial: RefCell::default(),
            is_strict: false,
            forks: 0,
            forks_at_last_use: Cell::new(0),
            last_limits: Cell::default(),
            established: Cell::new(false),
            was_reset: Cell::new(false),
            wants: Cell::new(None),
            // The server has yet to read the end of a client's handshake, and answers it with tickets.
            output: Cell::new(if server { Output::Untouched } else { Output::Whole }),
            breakdown: OnceCell::new(),
        })
    }

    /// The socket must not block. As in LuaSocket, an earlier one is the program's again.
    pub fn set_socket(&mut self, socket: Option<Socket>) -> Result<()> {
        self.forks = process::forks();
        self.dial.take();
        let _ = self.socket.take().map(socket::disown);
        socket.map_or(Ok(()), |socket| self.attach(socket))
    }

    /// In place of a socket. The handshake begins by finishing it.
    pub fn set_dial(&mut self, dial: Dial) {
        self.forks = process::forks();
        self.wants.set(Some(dial.awaited().1));
        self.dial.replace(Some(Box::new(dial)));
    }

    fn attach(&self, socket: Socket) -> Result<()> {
        self.connection.set_fd(socket::descriptor(self.socket.get_or_init(|| socket)))
    }

    /// Makes every failure of the handshake final, even one that OpenSSL would try again.
    pub fn make_strict(&mut self) {
        self.is_strict = true;
    }

    pub fn is_strict(&self) -> bool {
        self.is_strict
    }

    fn socket(&self) -> Option<&Socket> {
        self.socket.get()
    }

    /// The one to poll.
    pub fn descriptor(&self) -> Option<c_int> {
        let dialling = || self.dial.borrow().as_ref().map(|dial| socket::descriptor(dial.awaited().0));
        self.socket().map(socket::descriptor).or_else(dialling)
    }

    pub fn peer_address(&self) -> Option<io::Result<SockAddr>> {
        let dialling = || self.dial.borrow().as_ref().map(|_| Err(ErrorKind::NotConnected.into()));
        self.socket().map(Socket::peer_addr).or_else(dialling)
    }

    /// The first cause stays.
    fn break_down(&self, breakdown: Breakdown) -> Stop {
        self.wants.set(None);
        Stop::Broken(self.breakdown.get_or_init(|| breakdown).clone())
    }

    pub fn is_established(&self) -> bool {
        self.established.get()
    }

    pub fn was_reset(&self) -> bool {
        self.was_reset.get()
    }

    pub fn wants(&self) -> Option<Interest> {
        self.wants.get()
    }

    /// What the next step of the handshake waits for. A server's first step is to read.
    pub fn watch(&self) -> Option<Watch> {
        Some(Watch::new(self.socket()?, self.wants().unwrap_or(Interest::Read)))
    }

    /// One call's use of the link.
    #[inline]
    pub fn turn<'a>(&'a self, hooks: &'a mut dyn Hooks, timer: Timer) -> Turn<'a> {
        self.last_limits.set(timer.limits());
        Turn { link: self, hooks, timer }
    }

    /// Sends close_notify and gives the socket up. Fails if it is known that not all will arrive.
    pub fn close(&mut self, limits: Limits) -> Step {
        let Some(socket) = self.socket() else { return Ok(()) };
        let patience = self.patience(limits);
        let was_established = self.established.take();
        let is_under_way =
            was_established && self.output.get() != Output::Untouched && socket::unacknowledged(socket) > 0;
        let outcome = match self.output.get() {
            Output::Unfinished => Err(Stop::Wants(Interest::Write)),
            Output::Whole if is_under_way && socket.peer_addr().is_err() => {
                Err(Stop::System(io::Error::from_raw_os_error(errno::ECONNRESET)))
            }
            Output::Untouched | Output::Whole if was_established && self.breakdown.get().is_none() => {
                match self.turn(&mut NoHooks, Timer::new(limits)).run(Connection::shutdown) {
                    Err(stop @ Stop::Wants(_)) => Err(stop),
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        };
        if let Some(closing) = self.socket.take().map(|socket| Closing::new(socket, self.forks != process::forks())) {
            if is_under_way { closing.linger(patience) } else { drop(closing) }
        }
        outcome
    }

    /// How long the end of the process waits for a silent peer. A message that is cut anyway is not worth any time.
    fn patience(&self, limits: Limits) -> Duration {
        if self.output.get() == Output::Unfinished {
            return Duration::ZERO;
        }
        let positive = |limits: Limits| limits.total.or(limits.block).filter(|limit| !limit.is_zero());
        positive(limits).or(positive(self.last_limits.get())).unwrap_or(timeout::DEFAULT)
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // A copy that a fork left behind must not end the connection for the process that goes on with it,
        // nor wait for that one's output.
        if self.forks_at_last_use.get() != process::forks() {
            self.established.set(false);
        }
        let _ = self.close(Limits::NO_WAIT);
    }
}

pub struct Turn<'a> {
    link: &'a Link,
    hooks: &'a mut dyn Hooks,
    timer: Timer,
}

impl Turn<'_> {
    #[inline]
    pub fn handshake(&mut self) -> Step {
        if !self.link.is_established() {
            self.establish()?;
        }
        Ok(())
    }

    fn establish(&mut self) -> Step {
        if let Some(breakdown) = self.link.breakdown.get() {
            return Err(Stop::StillBroken(breakdown.clone()));
        }
        match self.finish_dial().and_then(|()| self.run(Connection::handshake)) {
            Err(stop @ (Stop::Closed | Stop::System(_))) if self.link.is_strict => {
                Err(self.link.break_down(Breakdown::of(stop.into())))
            }
            outcome => outcome.map(|()| self.link.established.set(true)),
        }
    }

    /// A dial that fails is kept, so that its descriptor stays open until the program closes the stream.
    fn finish_dial(&mut self) -> Step {
        let (link, mut place) = (self.link, self.link.dial.borrow_mut());
        let Some(dial) = place.as_mut() else { return Ok(()) };
        let broken = |error| link.break_down(Breakdown::of(error));
        if !dial.advance(&mut self.timer).map_err(broken)? {
            let (_, interest) = dial.awaited();
            link.wants.set(Some(interest));
            return Err(Stop::Wants(interest));
        }
        place.take().map_or(Ok(()), |dial| link.attach(dial.into_socket())).map_err(broken)
    }

    /// Leaves in `bytes` what was not sent.
    pub fn send(&mut self, bytes: &mut &[u8]) -> Step {
        self.handshake()?;
        if self.link.output.get() == Output::Failed {
            return Err(Stop::System(io::Error::from_raw_os_error(errno::EPIPE)));
        }
        let _burst = self.link.connection.burst(bytes.len());
        while !bytes.is_empty() {
            let written = self.run(|connection, hooks| connection.write(hooks, bytes));
            self.link.output.set(match written {
                Err(Stop::Wants(_)) => Output::Unfinished,
                Err(Stop::System(_) | Stop::Closed) => Output::Failed,
                _ => Output::Whole,
            });
            *bytes = &bytes[written?..];
        }
        Ok(())
    }

    /// Tries `operation` first, and waits only if it has to.
    fn run<T>(&mut self, mut operation: impl FnMut(&Connection, &mut dyn Hooks) -> Result<Outcome<T>>) -> Step<T> {
        let link = self.link;
        let socket = link.socket().ok_or_else(|| Stop::System(io::Error::from_raw_os_error(errno::EBADF)))?;
        if let Some(breakdown) = link.breakdown.get() {
            return Err(Stop::StillBroken(breakdown.clone()));
        }
        link.forks_at_last_use.set(process::forks());
        loop {
            link.wants.set(None);
            let outcome = operation(&link.connection, self.hooks);
            // For the sake of lean methods. The operation began by doing the same.
            error_queue::clear();
            let interest = match outcome.map_err(Stop::Raised)? {
                Outcome::Done(result) => return Ok(result),
                Outcome::WantRead => Interest::Read,
                Outcome::WantWrite => Interest::Write,
                Outcome::WantOther(_) => return Err(Stop::System(io::Error::other("Waiting for callback"))),
                Outcome::Closed => return Err(Stop::Closed),
                // Not final: after a failed write, what has arrived can still be read.
                Outcome::System(error) => {
                    if matches!(error.kind(), ErrorKind::ConnectionReset | ErrorKind::ConnectionAborted) {
                        link.was_reset.set(true);
                    }
                    return Err(Stop::System(error));
                }
                Outcome::Truncated => return Err(link.break_down(Breakdown::truncation())),
                Outcome::Failed(error) => return Err(link.break_down(Breakdown::new(error, &link.connection))),
            };
            link.wants.set(Some(interest));
            let limit = self.timer.allowance();
            if limit == Some(Duration::ZERO)
                || !socket::wait(&mut [Watch::new(socket, interest)], limit).map_err(Stop::System)?
            {
                return Err(Stop::Wants(interest));
            }
        }
    }
}

impl Source for Turn<'_> {
    type Stop = Stop;

    fn read(&mut self, buffer: &mut Vec<u8>) -> Step {
        // Anyone can forge a close_notify before the handshake, so that is no end of the data.
        self.handshake().map_err(|stop| match stop {
            Stop::Closed => self.link.break_down(Breakdown::of(stop.into())),
            other => other,
        })?;
        if self.timer.is_overrun() {
            self.link.wants.set(Some(Interest::Read));
            return Err(Stop::Wants(Interest::Read));
        }
        self.run(|connection, hooks| connection.read(hooks, buffer, RECORD)).map(drop)
    }

    fn is_clean_close(stop: &Stop) -> bool {
        matches!(stop, Stop::Closed)
    }
}
