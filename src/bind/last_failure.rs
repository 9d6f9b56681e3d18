//! The copy of the latest failure that `openssl.error()` reads. Like the queue that it stands in
//! for, it belongs to the thread.

use std::cell::Cell;

use crate::error::Failure;

thread_local!(static LAST: Cell<Option<Failure>> = const { Cell::new(None) });

pub(super) fn save(failure: Failure) {
    // Finalisers can still run while the thread ends; nobody is left to read their failures.
    let _ = LAST.try_with(|last| last.set(Some(failure)));
}

pub fn take_last_failure() -> Option<Failure> {
    LAST.try_with(Cell::take).ok().flatten()
}
