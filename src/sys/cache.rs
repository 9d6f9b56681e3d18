//! Per-thread caches of fetched algorithms. A fetch takes locks and parses names, which costs more
//! than hashing a short message.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::LocalKey;

use super::{clock, error_queue};
use crate::error::Result;

static GENERATION: AtomicU64 = AtomicU64::new(0);

/// Call after any change to providers, engines or default properties.
pub fn invalidate_all() {
    GENERATION.fetch_add(1, Ordering::Release);
}

/// OpenSSL does not announce what the host changes, so entries also lapse each second.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Epoch {
    generation: u64,
    second: i64,
}

impl Epoch {
    #[inline]
    pub(super) fn now() -> Self {
        Self { generation: GENERATION.load(Ordering::Acquire), second: clock::now() }
    }
}

/// Keep one in a `thread_local!`, and use it through [`get`]. An entry that a Lua object may hold on to
/// must be `Sync`, since its state can move to another thread.
pub struct Cache<T>(RefCell<Entries<T>>);

struct Entries<T> {
    epoch: Option<Epoch>,
    by_name: Vec<(Box<[u8]>, T)>,
}

impl<T> Cache<T> {
    /// Bounds the search, whatever names a program makes up.
    const CAPACITY: usize = 16;

    pub const fn new() -> Self {
        Self(RefCell::new(Entries { epoch: None, by_name: Vec::new() }))
    }
}

/// The entry for `name`, from `fetch` if there is none. What `fetch` does not find is not remembered.
#[inline(always)]
pub fn get<T: Clone>(
    cache: &'static LocalKey<Cache<T>>,
    name: &[u8],
    fetch: impl FnOnce() -> Result<Option<T>>,
) -> Result<Option<T>> {
    match peek(cache, name, T::clone) {
        Some(value) => Ok(Some(value)),
        None => fill(cache, name, fetch),
    }
}

/// Lends the entry for `name`, if there is one. `work` must not use this cache.
#[inline(always)]
pub fn peek<T, R>(cache: &'static LocalKey<Cache<T>>, name: &[u8], work: impl FnOnce(&T) -> R) -> Option<R> {
    let epoch = Some(Epoch::now());
    let found = cache.try_with(|cache| {
        let entries = cache.0.borrow();
        let entry = entries.by_name.iter().find(|(known, _)| **known == *name);
        entry.filter(|_| entries.epoch == epoch).map(|(_, value)| work(value))
    });
    // While a thread ends, its cache may be gone already.
    found.ok().flatten()
}

#[cold]
fn fill<T: Clone>(
    cache: &'static LocalKey<Cache<T>>,
    name: &[u8],
    fetch: impl FnOnce() -> Result<Option<T>>,
) -> Result<Option<T>> {
    let epoch = Epoch::now();
    // Lean calls get here too.
    Ok(error_queue::tidily(fetch)?.inspect(|value| {
        let _ = cache.try_with(|cache| {
            let mut entries = cache.0.borrow_mut();
            if entries.epoch != Some(epoch) || entries.by_name.len() == Cache::<T>::CAPACITY {
                *entries = Entries { epoch: Some(epoch), by_name: Vec::new() };
            }
            entries.by_name.push((name.into(), value.clone()));
        });
    }))
}
