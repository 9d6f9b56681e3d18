//! A write to a closed peer raises SIGPIPE, which ends the process. What the signal does is the
//! host's to decide, so it is only held back, on this thread, while we write.

use std::{mem, ptr};

use super::{BIO_TYPE_DESCRIPTOR, Bio};

/// SIGPIPE is blocked while this lives, and one that was raised meanwhile is discarded.
pub struct Quiet(libc::sigset_t);

impl Bio {
    /// For a sink. `None` if it raises no signal, or if the host blocks the signal itself.
    pub(in crate::sys) fn without_sigpipe(&self) -> Option<Quiet> {
        if self.kind() & BIO_TYPE_DESCRIPTOR == 0 {
            return None;
        }
        Quiet::begin()
    }
}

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
