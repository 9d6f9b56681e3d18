//! Reusable contexts inside a cached algorithm. A host may move a Lua state, with the algorithms that
//! it holds, away from the thread whose cache still uses them.

use std::cell::RefCell;
use std::ptr;

/// Only the thread that made it touches the content. Any other works on a new one each time.
pub(super) struct Scratch<T> {
    home: usize,
    content: RefCell<T>,
}

impl<T: Default> Scratch<T> {
    pub(super) fn new() -> Self {
        Self { home: this_thread(), content: RefCell::default() }
    }

    #[inline]
    pub(super) fn lend<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let (mut kept, mut new);
        work(if self.home == this_thread() {
            kept = self.content.borrow_mut();
            &mut kept
        } else {
            new = T::default();
            &mut new
        })
    }
}

/// Differs between live threads, and costs less than a `ThreadId`.
#[inline]
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| ptr::from_ref(mark).addr())
}
