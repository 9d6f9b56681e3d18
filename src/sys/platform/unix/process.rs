//! Signals, forks, and the end of the process.

use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{mem, ptr};

/// The linker has seen to that: see build.rs.
pub fn stay_loaded() {}

/// A number that each fork changes, in the parent and in the child.
#[inline]
pub fn forks() -> usize {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    static WATCH: Once = Once::new();
    extern "C" fn count() {
        COUNT.fetch_add(1, Ordering::Relaxed);
    }
    // SAFETY: the handler is static, and only adds to an atomic number.
    WATCH.call_once(|| _ = unsafe { libc::pthread_atfork(Some(count), None, None) });
    COUNT.load(Ordering::Relaxed)
}

/// A thread that `start` makes gets no signals, which stay with the program's own threads.
pub fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    // SAFETY: zeros are a valid set, and the calls change only these sets and this thread's mask.
    unsafe {
        let (mut all, mut earlier) = (mem::zeroed(), mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut earlier);
        let result = start();
        libc::pthread_sigmask(libc::SIG_SETMASK, &earlier, ptr::null_mut());
        result
    }
}

pub fn at_exit(handler: extern "C" fn()) {
    // SAFETY: the handler is static.
    unsafe { libc::atexit(handler) };
}

/// SIGPIPE is blocked while this lives, and one that was raised meanwhile is discarded.
pub struct Quiet(libc::sigset_t);

impl Quiet {
    /// `None` if the host blocks the signal itself.
    pub fn begin() -> Option<Self> {
        // SAFETY: a `sigset_t` is plain data, and each call gets sets of ours.
        unsafe {
            let (mut pipe, mut before) = (mem::zeroed(), mem::zeroed());
            libc::sigemptyset(&mut pipe);
            libc::sigaddset(&mut pipe, libc::SIGPIPE);
            libc::pthread_sigmask(libc::SIG_BLOCK, &pipe, &mut before);
            (libc::sigismember(&before, libc::SIGPIPE) == 0).then(|| Quiet(pipe))
        }
    }
}

impl Drop for Quiet {
    fn drop(&mut self) {
        // SAFETY: as above. `sigwait` is called only for a signal that is pending, so it does not wait.
        unsafe {
            let mut pending = mem::zeroed();
            if libc::sigpending(&mut pending) == 0 && libc::sigismember(&pending, libc::SIGPIPE) == 1 {
                libc::sigwait(&self.0, &mut 0);
            }
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &self.0, ptr::null_mut());
        }
    }
}
