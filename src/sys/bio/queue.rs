//! The bytes of a memory BIO: first in, first out, at a constant amortised cost for each byte.

use std::ffi::c_void;
use std::ops::{Deref, Range};
use std::rc::Rc;

use crate::error::Result;
use crate::sys::memory;

unsafe extern "C" {
    fn OPENSSL_cleanse(start: *mut c_void, length: usize);
}

/// Keys and plaintext pass through here, so bytes are wiped before they are given up.
#[derive(Default)]
struct Store(Vec<u8>);

/// Bytes of a queue, without a copy. They stay as they are whatever happens to the queue, which a
/// finaliser can reach while Lua makes a string of them.
pub struct Loan(Rc<Store>, Range<usize>);

impl Deref for Loan {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0.0[self.1.clone()]
    }
}

#[derive(Default)]
pub struct Queue {
    store: Rc<Store>,
    /// The first byte that is not read yet.
    next: usize,
    /// Where `next` was at the last write. As in OpenSSL's memory BIO, offsets count from here.
    origin: usize,
}

impl Queue {
    pub fn unread(&self) -> &[u8] {
        &self.store.0[self.next..]
    }

    pub fn capacity(&self) -> usize {
        self.store.0.capacity()
    }

    /// Takes up to `limit` bytes.
    pub fn read(&mut self, limit: usize) -> &[u8] {
        let start = self.next;
        self.next += limit.min(self.unread().len());
        &self.store.0[start..self.next]
    }

    /// Lends up to `limit` bytes, which stay unread.
    pub fn lend(&self, limit: usize) -> Loan {
        Loan(Rc::clone(&self.store), self.next..self.next + limit.min(self.unread().len()))
    }

    pub fn read_line(&mut self, limit: usize) -> &[u8] {
        let newline = self.unread().iter().take(limit).position(|&byte| byte == b'\n');
        self.read(newline.map_or(limit, |index| index + 1))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() > self.capacity() - self.store.0.len() || Rc::strong_count(&self.store) > 1 {
            self.make_room(bytes.len())?;
        }
        Rc::get_mut(&mut self.store).expect("`make_room` leaves a lent store behind").0.extend_from_slice(bytes);
        self.origin = self.next;
        Ok(())
    }

    pub fn tell(&self) -> usize {
        self.next - self.origin
    }

    pub fn seek(&mut self, offset: usize) -> Option<usize> {
        self.next = self.origin.checked_add(offset).filter(|&next| next <= self.store.0.len())?;
        Some(offset)
    }

    /// Leaves as much to spare as it moves, so that later writes pay for the move.
    fn make_room(&mut self, additional: usize) -> Result<()> {
        let unread = self.unread().len();
        let needed = unread.saturating_mul(2).saturating_add(additional);
        if let Some(Store(bytes)) = Rc::get_mut(&mut self.store).filter(|store| needed <= store.0.capacity()) {
            bytes.copy_within(self.next.., 0);
            wipe(&mut bytes[unread..]);
            bytes.truncate(unread);
            (self.next, self.origin) = (0, 0);
        } else {
            let mut bytes = memory::with_capacity(needed)?;
            bytes.extend_from_slice(self.unread());
            *self = Self { store: Rc::new(Store(bytes)), next: 0, origin: 0 };
        }
        Ok(())
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        wipe(&mut self.0);
    }
}

/// A word at a time, where zeroize goes byte by byte.
fn wipe(bytes: &mut [u8]) {
    // SAFETY: pointer and length are the slice's own.
    unsafe { OPENSSL_cleanse(bytes.as_mut_ptr().cast(), bytes.len()) };
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn behaves_as_a_deque(steps in vec((vec(any::<u8>(), 0..40), 0..50usize), 0..60)) {
            let (mut queue, mut model) = (Queue::default(), VecDeque::new());
            for (bytes, limit) in steps {
                queue.write(&bytes).unwrap();
                model.extend(bytes);
                let expected: Vec<u8> = model.drain(..limit.min(model.len())).collect();
                prop_assert_eq!(queue.read(limit), &expected);
                prop_assert_eq!(queue.tell(), expected.len());
                prop_assert_eq!(queue.seek(0), Some(0));
                prop_assert_eq!(queue.read(limit), &expected);
            }
            prop_assert_eq!(model, queue.unread());
        }
    }

    #[test]
    fn a_loan_outlasts_changes_to_the_queue() {
        let mut queue = Queue::default();
        queue.write(b"abcdef").unwrap();
        queue.read(1);
        let loan = queue.lend(3);
        queue.read(4);
        queue.write(b"g").unwrap();
        assert_eq!(queue.unread(), b"fg");
        drop(queue);
        assert_eq!(*loan, *b"bcd");
    }

    #[test]
    fn a_backlog_is_seldom_moved() {
        const BACKLOG: usize = 10_000;
        let (mut queue, mut moves) = (Queue::default(), 0);
        queue.write(&[0; BACKLOG]).unwrap();
        for _ in 0..10 * BACKLOG {
            queue.read(1);
            queue.write(&[0]).unwrap();
            moves += usize::from(queue.next == 0);
        }
        assert!((1..=11).contains(&moves), "{moves} moves");
        assert!(queue.capacity() <= 2 * BACKLOG);
    }
}
