//! The context that a key keeps from one signature to the next. Setting one up takes several fetches
//! and a walk through every algorithm's name.

use std::cell::Cell;
use std::ffi::{CStr, CString};

use super::Context;
use crate::error::Result;
use crate::sys::cache::Epoch;

/// It belongs to the key and not to the thread, because a context keeps its key alive.
#[derive(Default)]
pub(super) struct Spare(Cell<Option<Prepared>>);

struct Prepared {
    context: Context,
    digest: CString,
    epoch: Epoch,
}

impl Spare {
    /// Runs `operation` on the last context if that was for the same `digest` and providers, or else
    /// on one from `prepare`.
    pub(super) fn lend<T>(
        &self,
        digest: &CStr,
        prepare: impl FnOnce() -> Result<Context>,
        operation: impl FnOnce(&Context) -> Result<T>,
    ) -> Result<T> {
        let epoch = Epoch::now();
        let prepared = match self.0.take().filter(|last| last.epoch == epoch && *last.digest == *digest) {
            Some(last) => last,
            None => Prepared { context: prepare()?, digest: digest.into(), epoch },
        };
        // A failure may leave the context in any state, so only a success puts it back.
        operation(&prepared.context).inspect(|_| self.0.set(Some(prepared)))
    }
}
