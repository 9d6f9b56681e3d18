//! A connection on a socket that it owns, and the waiting between its steps. Nothing here knows of Lua.

use std::cell::{Cell, OnceCell};
use std::io::{self, Read};
use std::os::fd::{AsRawFd, IntoRawFd};
use std::time::Duration;

use socket2::Socket;

use super::reader::{RECORD, Source};
use super::stop::{Breakdown, Stop};
use super::timeout::{Limits, Timer};
use crate::error::Result;
use crate::sys::error_queue;
use crate::sys::socket::{self, Interest, Watch};
use crate::sys::tls::{Connection, Context, Hooks, NoHooks, Outcome};

type Step<T = ()> = std::result::Result<T, Stop>;

pub struct Link {
    pub connection: Connection,
    socket: Option<Socket>,
    established: Cell<bool>,
    /// What the last operation was left waiting for.
    wants: Cell<Option<Interest>>,
    output: Cell<Output>,
    /// OpenSSL tells the cause of a fatal error only once.
    breakdown: OnceCell<Breakdown>,
}

/// How the last write ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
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
            socket: None,
            established: Cell::new(false),
            wants: Cell::new(None),
            output: Cell::new(Output::Whole),
            breakdown: OnceCell::new(),
        })
    }

    /// The socket must not block. As in LuaSocket, an earlier one is the program's again.
    pub fn set_socket(&mut self, socket: Option<Socket>) -> Result<()> {
        let _ = std::mem::replace(&mut self.socket, socket).map(Socket::into_raw_fd);
        self.socket.as_ref().map_or(Ok(()), |socket| self.connection.set_fd(socket.as_raw_fd()))
    }

    pub fn socket(&self) -> Option<&Socket> {
        self.socket.as_ref()
    }

    pub fn is_established(&self) -> bool {
        self.established.get()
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
        Turn { link: self, hooks, timer }
    }

    /// Sends close_notify and closes the socket. False if the time ran out before all was sent.
    pub fn close(&mut self, limits: Limits) -> bool {
        let is_sound = self.established.take() && self.breakdown.get().is_none();
        let is_cut = match self.output.get() {
            Output::Whole if is_sound => {
                matches!(self.turn(&mut NoHooks, Timer::new(limits)).run(Connection::shutdown), Err(Stop::Wants(_)))
            }
            output => output == Output::Unfinished,
        };
        if let Some(socket) = self.socket.take() {
            drain(&socket);
            socket::close(socket);
        }
        !is_cut
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.close(Limits::NO_WAIT);
    }
}

/// Closing over unread input, such as session tickets, resets the connection and loses what the
/// system has yet to send.
fn drain(mut socket: &Socket) {
    let mut scrap = [0; RECORD];
    for _ in 0..4 {
        if !matches!(socket.read(&mut scrap), Ok(RECORD)) {
            return;
        }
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
            self.run(Connection::handshake)?;
            self.link.established.set(true);
        }
        Ok(())
    }

    /// Leaves in `bytes` what was not sent.
    pub fn send(&mut self, bytes: &mut &[u8]) -> Step {
        self.handshake()?;
        if self.link.output.get() == Output::Failed {
            return Err(Stop::System(io::Error::from_raw_os_error(libc::EPIPE)));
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
        let socket = link.socket().ok_or_else(|| Stop::System(io::Error::from_raw_os_error(libc::EBADF)))?;
        if let Some(breakdown) = link.breakdown.get() {
            return Err(Stop::StillBroken(breakdown.clone()));
        }
        let broken = |breakdown| Stop::Broken(link.breakdown.get_or_init(|| breakdown).clone());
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
                Outcome::System(error) => return Err(Stop::System(error)),
                Outcome::Truncated => return Err(broken(Breakdown::truncation())),
                Outcome::Failed(error) => return Err(broken(Breakdown::new(error, &link.connection))),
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
        self.handshake()?;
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
