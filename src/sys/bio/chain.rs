//! Chains of filters. A filter owns a reference to the next member, and a member knows the filter
//! that was last put in front of it for as long as that filter lives.

use std::cell::Cell;
use std::collections::HashSet;
use std::ffi::{c_char, c_int, c_long, c_void};
use std::iter;
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use openssl_sys as ffi;

use super::{BIO_TYPE_FILTER, Bio, TlsFilters};
use crate::error::{Error, Result};
use crate::sys::check;

pub(super) type Watcher =
    unsafe extern "C" fn(*mut ffi::BIO, c_int, *const c_char, usize, c_int, c_long, c_int, *mut usize) -> c_long;

unsafe extern "C" {
    pub(super) fn BIO_next(bio: *mut ffi::BIO) -> *mut ffi::BIO;
    fn BIO_set_next(bio: *mut ffi::BIO, next: *mut ffi::BIO);
    fn BIO_get_ex_data(bio: *const ffi::BIO, index: c_int) -> *mut c_void;
    fn BIO_set_ex_data(bio: *mut ffi::BIO, index: c_int, data: *mut c_void) -> c_int;
    pub(super) fn BIO_set_callback_ex(bio: *mut ffi::BIO, callback: Option<Watcher>);
}

/// Each member adds to the depth of the C stack.
const MAX_MEMBERS: usize = 32;
/// Connections can be nested, and a chain can grow at its far end, beyond what a push can count.
const MAX_DEPTH: usize = 8 * MAX_MEMBERS;
/// The application's slot of ex_data. It is null, or a live filter whose next member this is.
const FRONT: c_int = 0;

thread_local! {
    /// How many operations on filters are under way.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Whether both are the same stream.
impl PartialEq for Bio {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Bio {
    /// # Safety
    /// `pointer` is null or live.
    pub(in crate::sys) unsafe fn share(pointer: *mut ffi::BIO) -> Option<Self> {
        NonNull::new(pointer).map(|pointer| Self::clone(&ManuallyDrop::new(Self(pointer))))
    }

    pub fn next(&self) -> Option<Self> {
        // SAFETY: this BIO keeps the next alive.
        unsafe { Self::share(BIO_next(self.as_ptr())) }
    }

    /// This BIO and those behind it, up to the limit.
    pub fn members(&self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self.clone()), Self::next).take(MAX_MEMBERS)
    }

    pub(in crate::sys) fn is_filter(&self) -> bool {
        self.kind() & BIO_TYPE_FILTER != 0
    }

    /// The source or sink that ends the chain. Ask before any transfer: without one, several of
    /// OpenSSL's filters follow a null pointer.
    pub fn sink(&self) -> Result<Self> {
        match self.members().find(|member| !member.is_filter()) {
            Some(sink) => Ok(sink),
            None if self.last().is_some() => Err(Error::failure("the filter has no source or sink; push one")),
            None => Err(Error::failure(too_long())),
        }
    }

    /// `None` if the chain is over the limit, as it can become by a push onto one of its members.
    fn last(&self) -> Option<Self> {
        self.members().find(|member| member.next().is_none())
    }

    /// Puts `rest` at the end of this chain.
    pub fn push(&self, rest: &Self) -> Result<()> {
        let last = self.append(rest)?;
        last.update_transport().inspect_err(|_| drop(last.unlink()))
    }

    /// Gives the member that `rest` now follows.
    pub(in crate::sys) fn append(&self, rest: &Self) -> Result<Self> {
        let last = self.last().filter(|_| self.members().count() + rest.members().count() <= MAX_MEMBERS);
        match last {
            None => Err(Error::misuse(too_long())),
            // Whatever leads to a member of this chain leads to its last.
            Some(last) if rest.reach().any(|member| member == last) => Err(Error::misuse("the chain would loop")),
            Some(last) if !last.is_filter() => Err(Error::misuse("the chain already ends in a source or sink")),
            Some(last) => last.link(rest).map(|()| last),
        }
    }

    /// Takes this BIO out from between its neighbours, and gives the one that was behind it.
    pub fn pop(&self) -> Result<Option<Self>> {
        self.leave(self.front().as_ref())
    }

    pub(super) fn front(&self) -> Option<Self> {
        // SAFETY: the slot is null or live.
        unsafe { Self::share(BIO_get_ex_data(self.as_ptr(), FRONT).cast()) }
    }

    /// This BIO and all that a transfer on it can come to: the members behind it, and the transports of
    /// their connections, which need not be those members.
    pub(in crate::sys) fn reach(&self) -> impl Iterator<Item = Self> {
        let (mut ahead, mut seen) = (vec![self.clone()], HashSet::new());
        iter::from_fn(move || {
            let bio = iter::from_fn(|| ahead.pop()).find(|bio| seen.insert(bio.as_ptr()))?;
            ahead.extend(bio.next().into_iter().chain(bio.transports()));
            Some(bio)
        })
    }

    /// Takes `member` out of this chain, and gives the head of what is left.
    pub fn remove(&self, member: &Self) -> Result<Option<Self>> {
        if member == self {
            return self.pop();
        }
        let front = self.members().find(|front| front.next().as_ref() == Some(member));
        member.leave(Some(&front.ok_or_else(|| Error::misuse("not a member of the chain"))?))?;
        Ok(Some(self.clone()))
    }

    fn leave(&self, front: Option<&Self>) -> Result<Option<Self>> {
        front.unwrap_or(self).require_no_callback()?;
        let next = self.unlink();
        if let Some(front) = front {
            front.unlink();
            next.iter().try_for_each(|next| front.link(next))?;
            front.update_transport()?;
        }
        self.update_transport()?;
        Ok(next)
    }

    /// For a chain that OpenSSL will use unchecked: a filter fails while it has no next member.
    pub(in crate::sys) fn guard_transfers(&self) {
        self.members().filter(Self::is_filter).for_each(|filter| filter.start_watching());
    }

    pub(in crate::sys) fn start_watching(&self) {
        // SAFETY: the BIO is live, and `watch` suits any BIO.
        unsafe { BIO_set_callback_ex(self.as_ptr(), Some(watch)) };
    }

    /// Only for a BIO that has no next member.
    fn link(&self, next: &Self) -> Result<()> {
        self.start_watching();
        next.guard_transfers();
        // SAFETY: this BIO takes over the new reference, and `watch` clears the slot before it is freed.
        unsafe {
            check(BIO_set_ex_data(next.as_ptr(), FRONT, self.as_ptr().cast()))?;
            BIO_set_next(self.as_ptr(), ManuallyDrop::new(next.clone()).as_ptr());
        }
        Ok(())
    }

    pub(in crate::sys) fn unlink(&self) -> Option<Self> {
        // SAFETY: the BIO is live, and its reference to the next member passes to the result.
        unsafe {
            let next = NonNull::new(BIO_next(self.as_ptr()))?;
            withdraw(self.as_ptr());
            BIO_set_next(self.as_ptr(), ptr::null_mut());
            Some(Self(next))
        }
    }
}

fn too_long() -> String {
    format!("a chain has at most {MAX_MEMBERS} members")
}

/// Makes the next member forget `bio`.
///
/// # Safety
/// `bio` is live, or being freed.
unsafe fn withdraw(bio: *mut ffi::BIO) {
    // SAFETY: the reference to the next member is released only after `bio` is freed. Clearing a slot
    // that is set allocates nothing, so it cannot fail.
    unsafe {
        let next = BIO_next(bio);
        if !next.is_null() && BIO_get_ex_data(next, FRONT) == bio.cast() {
            BIO_set_ex_data(next, FRONT, ptr::null_mut());
        }
    }
}

/// OpenSSL calls this before and after each operation, and takes the result for the operation's.
unsafe extern "C" fn watch(
    bio: *mut ffi::BIO,
    operation: c_int,
    _data: *const c_char,
    length: usize,
    command: c_int,
    _number: c_long,
    status: c_int,
    _processed: *mut usize,
) -> c_long {
    const BEFORE_FREE: c_int = 0x01;
    const BEFORE_READ: c_int = 0x02;
    const BEFORE_WRITE: c_int = 0x03;
    const BEFORE_CONTROL: c_int = 0x06;
    const AFTER: c_int = 0x80;
    const AFTER_WRITE: c_int = AFTER | BEFORE_WRITE;
    const BIO_CTRL_PUSH: c_int = 6;
    const BIO_CTRL_POP: c_int = 7;
    if operation & AFTER != 0 {
        DEPTH.set(DEPTH.get().saturating_sub(1));
    }
    // SAFETY: the BIO is live.
    let leads_nowhere = || unsafe { super::BIO_method_type(bio) & BIO_TYPE_FILTER != 0 && BIO_next(bio).is_null() };
    match operation {
        // SAFETY: OpenSSL is about to free this BIO, and a TLS filter does not touch its connection then.
        BEFORE_FREE => unsafe {
            withdraw(bio);
            Bio::release_connection(bio);
        },
        BEFORE_READ | BEFORE_WRITE if leads_nowhere() => return -1,
        BEFORE_CONTROL if command == ffi::BIO_CTRL_FLUSH && leads_nowhere() => return -1,
        // A handshake's buffer announces itself down the chain, and a TLS filter would change its transport.
        BEFORE_CONTROL if matches!(command, BIO_CTRL_PUSH | BIO_CTRL_POP) => return 0,
        // A filter in front would take 0 for a count.
        AFTER_WRITE if status == 0 && length > 0 => return -1,
        AFTER.. => {}
        _ if DEPTH.get() == MAX_DEPTH => return -1,
        _ => DEPTH.set(DEPTH.get() + 1),
    }
    status.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_keeps_its_members() {
        let filter = Bio::buffer().unwrap();
        filter.push(&Bio::memory().unwrap()).unwrap();
        filter.write(b"foobar").unwrap();
        filter.flush().unwrap();
        assert_eq!(filter.contents().unwrap(), b"foobar");
    }

    #[test]
    fn a_member_forgets_a_filter_that_is_freed() {
        let (filter, sink) = (Bio::buffer().unwrap(), Bio::memory().unwrap());
        // SAFETY: the sink is live.
        let front = || unsafe { BIO_get_ex_data(sink.as_ptr(), FRONT) };
        filter.push(&sink).unwrap();
        assert_eq!(front(), filter.as_ptr().cast());
        drop(filter);
        assert!(front().is_null());
    }
}
