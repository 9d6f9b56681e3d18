//! Looking a name up. The system's resolver cannot be interrupted, so it gets a thread that may be left to
//! finish alone.

use std::net::{IpAddr, Shutdown, SocketAddr, ToSocketAddrs};
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};
use std::{io, mem, process};

use socket2::Socket;

use super::timeout::{TIMEOUT, Timer};
use crate::error::{Error, Explain, Result};
use crate::sys::platform::process::without_signals;
use crate::sys::socket::{self, Interest, Watch};

type Answer = io::Result<Vec<SocketAddr>>;

pub struct Lookup {
    /// Becomes readable when the answer is there.
    pub signal: Socket,
    host: String,
    port: u16,
    /// The process that has the thread.
    owner: u32,
    answer: Receiver<Answer>,
    worker: Option<JoinHandle<()>>,
}

impl Lookup {
    pub fn start(host: &str, port: u16) -> Result<Self> {
        let name = host.to_owned();
        Self::by(host, port, move || ask_system(&name, port))
    }

    fn by(host: &str, port: u16, work: impl FnOnce() -> Answer + Send + 'static) -> Result<Self> {
        let ((signal, far_end), (sender, answer)) = (socket::pair()?, mpsc::sync_channel(1));
        let work = move || {
            let _ = sender.send(work());
            // Closing would not do: a child process may hold a copy.
            let _ = far_end.shutdown(Shutdown::Write);
        };
        let worker = without_signals(|| thread::Builder::new().spawn(work))?;
        Ok(Self { signal, host: host.into(), port, owner: process::id(), answer, worker: Some(worker) })
    }

    /// `None` if the time ran out. The wait can be resumed.
    pub fn wait(&mut self, timer: &mut Timer) -> Result<Option<Vec<SocketAddr>>> {
        if self.owner != process::id() {
            *self = Self::start(&self.host, self.port)?;
        }
        let mut watch = [Watch::new(&self.signal, Interest::Read)];
        while !watch[0].is_ready() {
            if !socket::wait(&mut watch, timer.allowance())? {
                return Ok(None);
            }
        }
        let answer = self.answer.try_recv().map_err(|_| Error::failure("the lookup gave no answer"));
        let answer = answer.context(&self.host)?;
        // No thread is left behind to hold a lock when the program forks.
        let _ = self.worker.take().map(JoinHandle::join);
        answer.map(Some).context(&self.host)
    }
}

impl Drop for Lookup {
    fn drop(&mut self) {
        // A fork copies no thread, and the C library gives this handle to the next one that the child starts.
        if self.owner != process::id() {
            mem::forget(self.worker.take());
        }
    }
}

fn ask_system(host: &str, port: u16) -> Answer {
    Ok((host, port).to_socket_addrs()?.collect())
}

/// For a host that needs no lookup.
pub fn literal(host: &str, port: u16) -> Option<Vec<SocketAddr>> {
    host.parse::<IpAddr>().ok().map(|address| vec![(address, port).into()])
}

pub fn resolve(host: &str, port: u16, timer: &mut Timer) -> Result<Vec<SocketAddr>> {
    match literal(host, port) {
        Some(addresses) => Ok(addresses),
        None if timer.allowance().is_none() => ask_system(host, port).context(host),
        None => Lookup::start(host, port)?.wait(timer)?.ok_or_else(|| Error::failure(TIMEOUT)),
    }
}

#[cfg(test)]
mod tests {
    use super::super::timeout::Limits;
    use super::*;

    #[test]
    fn a_lookup_that_hangs_holds_nobody_up_and_can_be_resumed() {
        let (release, blocked) = mpsc::channel();
        let mut lookup = Lookup::by("a.test", 1, move || Ok(blocked.recv().unwrap())).unwrap();
        assert_eq!(lookup.wait(&mut Timer::new(Limits::NO_WAIT)).unwrap(), None);
        let addresses = literal("127.0.0.1", 1);
        release.send(addresses.clone().unwrap()).unwrap();
        assert_eq!(lookup.wait(&mut Timer::new(Limits::default())).unwrap(), addresses);
    }
}
