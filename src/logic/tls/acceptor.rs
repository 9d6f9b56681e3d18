//! Accepts clients and runs their handshakes side by side, so that none can hold up another.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use socket2::Socket;

use super::link::Link;
use super::stop::Stop;
use super::timeout::{Limits, TIMEOUT, Timer};
use crate::error::{Error, Result};
use crate::sys::platform::errno;
use crate::sys::socket::{self, Interest, Watch};
use crate::sys::tls::{Context, NoHooks};

const MOST_HANDSHAKES: usize = 256;

/// When all places are taken, a handshake that is this old gives way to a new client. When descriptors
/// run out, one that has been silent for this long does.
const GRACE: Duration = Duration::from_secs(1);

/// How long new clients wait in the system's queue before another try for a descriptor.
const PAUSE: Duration = Duration::from_millis(20);

pub struct Acceptor {
    pub socket: Socket,
    pub context: Context,
    /// For each handshake.
    pub timeout: Option<Duration>,
    /// The oldest first.
    handshakes: Vec<Handshake>,
}

struct Handshake {
    link: Link,
    began: Instant,
    last_step: Instant,
}

impl Acceptor {
    pub fn new(socket: Socket, context: Context, timeout: Option<Duration>) -> Self {
        Self { socket, context, timeout, handshakes: Vec::new() }
    }

    /// The next client, before its handshake.
    pub fn next_arrival(&mut self, mut timer: Timer) -> Result<Link> {
        loop {
            if let Some(link) = self.arrival()? {
                return Ok(link);
            }
            if !socket::wait(&mut [Watch::new(&self.socket, Interest::Read)], timer.allowance())? {
                return Err(Error::failure(TIMEOUT));
            }
        }
    }

    /// The next client that completes its handshake. Busy strangers cannot prolong the call, so
    /// here the shorter limit bounds all of it.
    pub fn next_established(&mut self, limits: Limits) -> Result<Link> {
        let mut timer = Timer::new(Limits::of(limits.block.into_iter().chain(limits.total).min()));
        let mut is_starved = false;
        loop {
            let allowance = timer.allowance();
            let oldest = self.handshakes.first().map(|handshake| handshake.began.elapsed());
            let is_full = self.handshakes.len() >= MOST_HANDSHAKES;
            let until_room = oldest.and_then(|age| GRACE.checked_sub(age)).filter(|_| is_full);
            let until_room = until_room.or(is_starved.then_some(PAUSE));
            let until_expiry = oldest.zip(self.timeout).map(|(age, timeout)| timeout.saturating_sub(age));

            let mut watches: Vec<_> = self.handshakes.iter().filter_map(|handshake| handshake.link.watch()).collect();
            watches.extend(until_room.is_none().then(|| Watch::new(&self.socket, Interest::Read)));
            socket::wait(&mut watches, [allowance, until_room, until_expiry].into_iter().flatten().min())?;

            let has_arrival = watches.get(self.handshakes.len()).is_some_and(Watch::is_ready);
            if let Some(link) = self.advance(&watches) {
                return Ok(link);
            }
            is_starved = has_arrival && !self.admit()?;
            if allowance == Some(Duration::ZERO) {
                return Err(Error::failure(TIMEOUT));
            }
        }
    }

    /// Steps the handshakes that are ready, up to the first that completes, and drops those that
    /// have failed or run out of time.
    fn advance(&mut self, watches: &[Watch]) -> Option<Link> {
        let (now, mut index) = (Instant::now(), 0);
        for watch in &watches[..self.handshakes.len()] {
            let Handshake { link, began, last_step } = &mut self.handshakes[index];
            if watch.is_ready() {
                *last_step = now;
            }
            let step = watch.is_ready().then(|| link.turn(&mut NoHooks, Timer::new(Limits::NO_WAIT)).handshake());
            match step {
                Some(Ok(())) => return Some(self.handshakes.remove(index).link),
                None | Some(Err(Stop::Wants(_))) if self.timeout.is_none_or(|limit| now - *began < limit) => index += 1,
                _ => drop(self.handshakes.remove(index)),
            }
        }
        None
    }

    /// False if the system has no room for the client, who then stays in its queue.
    fn admit(&mut self) -> Result<bool> {
        let now = Instant::now();
        match self.arrival() {
            Ok(None) => {}
            Ok(Some(link)) => {
                if self.handshakes.len() >= MOST_HANDSHAKES {
                    self.handshakes.remove(0);
                }
                self.handshakes.push(Handshake { link, began: now, last_step: now });
            }
            Err(error) if self.handshakes.is_empty() => return Err(error),
            Err(_) => match self.handshakes.iter().position(|handshake| now - handshake.last_step >= GRACE) {
                Some(stalled) => drop(self.handshakes.remove(stalled)),
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    fn arrival(&self) -> Result<Option<Link>> {
        let socket = match self.socket.accept() {
            Ok((socket, _)) => socket,
            Err(error) if is_passing(&error) => return Ok(None),
            Err(error) => return Err(error.into()),
        };
        socket.set_nonblocking(true)?;
        let mut link = Link::new(&self.context, true)?;
        link.set_socket(Some(socket))?;
        Ok(Some(link))
    }
}

/// Nobody is waiting after all, or the error belongs to one client and not to the listener.
fn is_passing(error: &io::Error) -> bool {
    use ErrorKind::*;
    matches!(
        error.kind(),
        WouldBlock | Interrupted | ConnectionAborted | ConnectionReset | HostUnreachable | NetworkUnreachable
    ) || error.raw_os_error() == Some(errno::EPROTO)
}
