//! A write to a closed peer raises SIGPIPE, which ends the process. What the signal does is the
//! host's to decide, so it is only held back, on this thread, while we write.

use super::{BIO_TYPE_DESCRIPTOR, Bio};
pub use crate::sys::platform::process::Quiet;

impl Bio {
    /// For a sink. `None` if it raises no signal, or if the host blocks the signal itself.
    pub(in crate::sys) fn without_sigpipe(&self) -> Option<Quiet> {
        if self.kind() & BIO_TYPE_DESCRIPTOR == 0 {
            return None;
        }
        Quiet::begin()
    }
}
