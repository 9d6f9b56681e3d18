//! Closes sockets without losing what was sent. Input that meets a closed socket resets the connection,
//! and the system then throws its output away. So a socket stays open until the peer has acknowledged
//! everything. No call waits for that: a thread does, which takes no lock, and so does the end of the process.

use std::io::Read;
use std::net::Shutdown;
use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::time::{Duration, Instant};
use std::{process, thread};

use socket2::Socket;

use super::reader::RECORD;
use super::timeout;
use crate::sys::platform::process::{at_exit, without_signals};
use crate::sys::socket;

/// Further ones are left to the system.
const MOST_SOCKETS: usize = 256;

/// No event tells of an acknowledgement, so the socket is asked at intervals that grow.
const SHORTEST_PAUSE: Duration = Duration::from_millis(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(32);

/// How many sockets linger in the process `OWNER`. A fork copies the number, but not the threads.
static LINGERING: AtomicUsize = AtomicUsize::new(0);
static OWNER: AtomicU32 = AtomicU32::new(0);
static IS_EXITING: AtomicBool = AtomicBool::new(false);

/// Dropping it closes the socket.
pub struct Closing {
    socket: Option<Socket>,
    /// After a fork, the input may be another process's.
    is_shared: bool,
}

impl Closing {
    pub fn new(socket: Socket, is_shared: bool) -> Self {
        Self { socket: Some(socket), is_shared }
    }

    /// `patience` is how long the end of the process waits for progress.
    pub fn linger(self, patience: Duration) {
        const STACK: usize = 128 * 1024;
        if let Some(socket) = self.socket.as_ref().filter(|_| !self.is_shared) {
            let _ = socket.shutdown(Shutdown::Write);
        }
        let Some(place) = self.outstanding().and_then(|_| Place::take()) else { return };
        let work = move || {
            self.wait(patience);
            drop(place);
        };
        // If there is no thread to be had, the work is dropped, and the socket with it.
        let _ = without_signals(|| thread::Builder::new().stack_size(STACK).spawn(work));
    }

    fn wait(self, patience: Duration) {
        let (mut least, mut last_progress, mut pause) = (usize::MAX, Instant::now(), SHORTEST_PAUSE);
        while let Some(left) = self.outstanding() {
            if left < least {
                (least, last_progress) = (left, Instant::now());
            }
            if last_progress.elapsed() > if IS_EXITING.load(SeqCst) { patience } else { timeout::DEFAULT.max(patience) }
            {
                return;
            }
            // A peer may read on only once it has got rid of its own output.
            pause = if self.drain() { SHORTEST_PAUSE } else { LONGEST_PAUSE.min(pause * 2) };
            thread::sleep(pause);
        }
    }

    /// How many bytes can still arrive, if any. The end of the stream counts as one.
    fn outstanding(&self) -> Option<usize> {
        self.socket
            .as_ref()
            .filter(|socket| socket.peer_addr().is_ok())
            .map(socket::unacknowledged)
            .filter(|&left| left > 1)
    }

    /// Whether there was input.
    fn drain(&self) -> bool {
        const MOST_READS: usize = 64;
        let Some(mut socket) = self.socket.as_ref().filter(|_| !self.is_shared) else { return false };
        let mut scrap = [0; RECORD];
        (0..MOST_READS).take_while(|_| matches!(socket.read(&mut scrap), Ok(1..))).count() > 0
    }
}

impl Drop for Closing {
    /// Closing over unread input, such as session tickets, also resets the connection.
    fn drop(&mut self) {
        self.drain();
        self.socket.take().into_iter().for_each(socket::close);
    }
}

/// One of [`MOST_SOCKETS`].
struct Place;

impl Place {
    fn take() -> Option<Self> {
        static AT_EXIT: Once = Once::new();
        AT_EXIT.call_once(|| at_exit(wait_for_all));
        if OWNER.swap(process::id(), SeqCst) != process::id() {
            LINGERING.store(0, SeqCst);
        }
        let place = Self;
        (LINGERING.fetch_add(1, SeqCst) < MOST_SOCKETS).then_some(place)
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        let _ = LINGERING.fetch_update(SeqCst, SeqCst, |count| count.checked_sub(1));
    }
}

extern "C" fn wait_for_all() {
    IS_EXITING.store(true, SeqCst);
    while OWNER.load(SeqCst) == process::id() && LINGERING.load(SeqCst) > 0 {
        thread::sleep(SHORTEST_PAUSE);
    }
}
