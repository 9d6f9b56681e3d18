//! The memory BIO. OpenSSL's own moves all unread bytes on each write that follows a read, which
//! is quadratic under a backlog, so this is a BIO method of our own over a [`Queue`].

use std::ffi::{CStr, c_char, c_int, c_long, c_void};
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use openssl_sys as ffi;

use super::queue::{Loan, Queue};
use super::{BIO_C_FILE_SEEK, BIO_C_FILE_TELL, BIO_CTRL_PENDING, BIO_CTRL_RESET, BIO_TYPE_SOURCE_SINK, Bio};
use crate::error::{Error, Result};
use crate::sys::memory;

type Gets = unsafe extern "C" fn(*mut ffi::BIO, *mut c_char, c_int) -> c_int;

unsafe extern "C" {
    fn BIO_meth_set_gets(method: *mut ffi::BIO_METHOD, gets: Gets) -> c_int;
}

/// Stores a `*const Queue` through the pointer. Other sinks ignore commands that they do not know.
const GET_QUEUE: c_int = c_int::from_be_bytes(*b"LuaQ");

impl Bio {
    pub fn memory() -> Result<Self> {
        static METHOD: OnceLock<AtomicPtr<ffi::BIO_METHOD>> = OnceLock::new();
        let method = METHOD.get_or_init(|| new_method().into()).load(Ordering::Relaxed);
        if method.is_null() {
            return Err(Error::failure("not enough memory"));
        }
        // SAFETY: the method is complete and never freed, and the new BIO is ours.
        unsafe { Self::from_ptr(ffi::BIO_new(method)) }
    }

    /// Whether a memory BIO ends this chain.
    pub(super) fn is_memory(&self) -> bool {
        self.with_queue(|_| ()).is_some()
    }

    /// A copy of what is unread in the memory BIO that ends this chain.
    pub fn contents(&self) -> Result<Vec<u8>> {
        memory::copy(&self.lend_contents()?)
    }

    pub fn lend_contents(&self) -> Result<Loan> {
        self.with_queue(|queue| queue.lend(usize::MAX)).ok_or_else(|| Error::failure("not a memory bio"))
    }

    /// Reads without a copy, if this very BIO is a memory BIO and is not empty.
    pub fn read_in_place(&self, limit: usize) -> Option<Loan> {
        if self.kind() != BIO_TYPE_SOURCE_SINK {
            return None;
        }
        let loan = self.with_queue(|queue| queue.lend(limit)).filter(|loan| !loan.is_empty())?;
        // SAFETY: it has a queue and is no filter, so it has this method. No callback is running.
        unsafe { begin(self.as_ptr()) }.read(loan.len());
        Some(loan)
    }

    /// The bytes allocated by the memory BIO that ends this chain, if there is one.
    pub fn footprint(&self) -> usize {
        self.with_queue(Queue::capacity).unwrap_or(0)
    }

    /// `look` must not use a BIO.
    fn with_queue<T>(&self, look: impl FnOnce(&Queue) -> T) -> Option<T> {
        let sink = self.sink().ok()?;
        let mut queue: *const Queue = ptr::null();
        // SAFETY: only `control` answers the command. The chain keeps that queue alive, and nothing
        // changes it while `look` runs.
        unsafe {
            ffi::BIO_ctrl(sink.as_ptr(), GET_QUEUE, 0, (&raw mut queue).cast());
            queue.as_ref().map(look)
        }
    }
}

fn new_method() -> *mut ffi::BIO_METHOD {
    // SAFETY: the setters only store the functions, in a method that nothing else has yet. The type
    // is not `BIO_TYPE_MEM`, from which OpenSSL would conclude that there is a `BUF_MEM` inside.
    unsafe {
        let method = ffi::BIO_meth_new(BIO_TYPE_SOURCE_SINK, c"memory buffer".as_ptr());
        if !method.is_null() {
            ffi::BIO_meth_set_create__fixed_rust(method, Some(create));
            ffi::BIO_meth_set_destroy__fixed_rust(method, Some(destroy));
            ffi::BIO_meth_set_read__fixed_rust(method, Some(read));
            ffi::BIO_meth_set_write__fixed_rust(method, Some(write));
            ffi::BIO_meth_set_puts__fixed_rust(method, Some(puts));
            ffi::BIO_meth_set_ctrl__fixed_rust(method, Some(control));
            BIO_meth_set_gets(method, gets);
        }
        method
    }
}

// Only OpenSSL calls what follows: with a live BIO of this method, one call at a time, and with
// buffers of the stated length.

unsafe extern "C" fn create(bio: *mut ffi::BIO) -> c_int {
    // SAFETY: the BIO is new, and `destroy` takes the box back.
    unsafe {
        ffi::BIO_set_data(bio, Box::into_raw(Box::<Queue>::default()).cast());
        ffi::BIO_set_init(bio, 1);
    }
    1
}

unsafe extern "C" fn destroy(bio: *mut ffi::BIO) -> c_int {
    // SAFETY: the data is the box from `create`, and the last reference has gone.
    drop(unsafe { Box::from_raw(ffi::BIO_get_data(bio).cast::<Queue>()) });
    1
}

/// Starts a read or a write.
///
/// # Safety
/// `bio` has this method, and the result is dropped before the callback returns.
unsafe fn begin<'a>(bio: *mut ffi::BIO) -> &'a mut Queue {
    // SAFETY: `create` stored a queue, which no other callback is using.
    unsafe {
        ffi::BIO_clear_retry_flags(bio);
        &mut *ffi::BIO_get_data(bio).cast()
    }
}

unsafe extern "C" fn read(bio: *mut ffi::BIO, buffer: *mut c_char, size: c_int) -> c_int {
    // SAFETY: at most `size` bytes are copied, into a buffer outside the queue.
    unsafe {
        let queue = begin(bio);
        if queue.unread().is_empty() {
            // More may be written, and TLS must wait for it.
            ffi::BIO_set_retry_read(bio);
            return -1;
        }
        let (false, Ok(limit)) = (buffer.is_null(), usize::try_from(size)) else { return 0 };
        let bytes = queue.read(limit);
        ptr::copy_nonoverlapping(bytes.as_ptr(), buffer.cast(), bytes.len());
        bytes.len() as c_int
    }
}

unsafe extern "C" fn gets(bio: *mut ffi::BIO, buffer: *mut c_char, size: c_int) -> c_int {
    let 1.. = size else { return 0 };
    // SAFETY: the line is shorter than `size`, which leaves room for the terminator.
    unsafe {
        let line = begin(bio).read_line(size as usize - 1);
        ptr::copy_nonoverlapping(line.as_ptr(), buffer.cast(), line.len());
        buffer.add(line.len()).write(0);
        line.len() as c_int
    }
}

unsafe extern "C" fn write(bio: *mut ffi::BIO, bytes: *const c_char, length: c_int) -> c_int {
    let (false, 1..) = (bytes.is_null(), length) else { return 0 };
    // SAFETY: there are `length` bytes, and they lie outside the queue, which lends none to OpenSSL.
    let written = unsafe { begin(bio).write(std::slice::from_raw_parts(bytes.cast(), length as usize)) };
    if written.is_ok() { length } else { -1 }
}

unsafe extern "C" fn puts(bio: *mut ffi::BIO, text: *const c_char) -> c_int {
    // SAFETY: `text` is a C string, so it has the length found.
    unsafe { CStr::from_ptr(text).count_bytes().try_into().map_or(-1, |length| write(bio, text, length)) }
}

unsafe extern "C" fn control(bio: *mut ffi::BIO, command: c_int, number: c_long, pointer: *mut c_void) -> c_long {
    // SAFETY: `create` stored a queue, which no other callback is using.
    let queue = unsafe { &mut *ffi::BIO_get_data(bio).cast::<Queue>() };
    let answer = match command {
        BIO_CTRL_PENDING => Some(queue.unread().len()),
        BIO_C_FILE_TELL => Some(queue.tell()),
        BIO_C_FILE_SEEK => number.try_into().ok().and_then(|offset| queue.seek(offset)),
        ffi::BIO_CTRL_EOF => Some(queue.unread().is_empty().into()),
        ffi::BIO_CTRL_FLUSH => Some(1),
        BIO_CTRL_RESET => {
            *queue = Queue::default();
            Some(1)
        }
        GET_QUEUE => {
            // SAFETY: only `with_queue` sends this command, with the address of such a pointer.
            unsafe { pointer.cast::<*const Queue>().write(queue) };
            Some(1)
        }
        _ => Some(0),
    };
    answer.and_then(|answer| answer.try_into().ok()).unwrap_or(-1)
}
