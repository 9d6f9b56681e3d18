//! Files and descriptors are watched, so that whatever reads or writes them, a filter or a TLS connection
//! included, goes on after a signal and hears of a failure that was reported only once.

use std::ffi::{c_char, c_int, c_long};
use std::{io, ptr};

use openssl_sys as ffi;

use super::chain::{BIO_set_callback_ex, Watcher};
use super::{BIO_TYPE_FILE, BIO_method_type, BIO_test_flags, Bio};
use crate::error::Result;
use crate::sys::error_queue;
use crate::sys::memory;
use crate::sys::platform::{errno, files};

unsafe extern "C" {
    fn BIO_get_callback_arg(bio: *const ffi::BIO) -> *mut c_char;
    fn BIO_set_callback_arg(bio: *mut ffi::BIO, argument: *mut c_char);
    fn BIO_get_callback_ex(bio: *const ffi::BIO) -> Option<Watcher>;
}

const BIO_C_GET_FILE_PTR: c_int = 107;

impl Bio {
    /// For a file or a descriptor.
    pub(super) fn watched(self) -> Self {
        // SAFETY: the BIO is live, and of a kind that `watch` suits.
        unsafe { BIO_set_callback_ex(self.as_ptr(), Some(watch)) };
        self
    }

    /// A watcher cuts the results of `BIO_ctrl`, such as a file's offset, to an `int`.
    pub(super) fn unwatched<T>(&self, work: impl FnOnce() -> T) -> T {
        // SAFETY: the BIO is live.
        unsafe { without_watcher(self.as_ptr(), work) }
    }

    /// For a sink that starts anew.
    pub(super) fn forget_loss(&self) {
        // SAFETY: the BIO is live.
        unsafe { set_loss(self.as_ptr(), 0) };
    }

    /// Only for a file. Its own `gets` counts as far as the first NUL, and drops what a signal interrupts.
    pub(super) fn read_file_line(&self, line: &mut Vec<u8>, limit: usize) -> Result<()> {
        // SAFETY: the BIO is a file, and keeps its stream open.
        unsafe {
            let file = stream(self.as_ptr());
            while line.len() < limit && line.last() != Some(&b'\n') {
                if line.len() == line.capacity() {
                    memory::reserve(line, line.len().max(128))?;
                }
                if !files::SHARES_C_LIBRARY {
                    let mut byte = 0_u8;
                    match ffi::BIO_read(self.as_ptr(), (&raw mut byte).cast(), 1) {
                        1 => line.push(byte),
                        _ if error_queue::is_empty() => break,
                        _ => return Err(error_queue::take()),
                    }
                    continue;
                }
                match u8::try_from(libc::fgetc(file)) {
                    Ok(byte) => line.push(byte),
                    Err(_) if libc::feof(file) != 0 => break,
                    Err(_) if errno::of_stream() == errno::EINTR => files::clearerr(file),
                    Err(_) => return Err(io::Error::from_raw_os_error(errno::of_stream()).into()),
                }
            }
        }
        Ok(())
    }
}

// Each of the following needs a live BIO.

unsafe fn without_watcher<T>(bio: *mut ffi::BIO, work: impl FnOnce() -> T) -> T {
    // SAFETY: the BIO gets back the watcher that it had.
    unsafe {
        let watcher = BIO_get_callback_ex(bio);
        BIO_set_callback_ex(bio, None);
        let result = work();
        BIO_set_callback_ex(bio, watcher);
        result
    }
}

/// Keeps the `errno` with which bytes were lost, or 0.
unsafe fn set_loss(bio: *mut ffi::BIO, code: c_int) {
    // SAFETY: OpenSSL only stores the argument.
    unsafe { BIO_set_callback_arg(bio, ptr::without_provenance_mut(code as usize)) };
}

/// -1, with `errno` set, if bytes were lost earlier. Otherwise `status`.
unsafe fn unless_lossy(bio: *mut ffi::BIO, status: c_int) -> c_int {
    // SAFETY: the BIO is live.
    let code @ 1.. = unsafe { BIO_get_callback_arg(bio) }.addr() as c_int else { return status };
    errno::set(code);
    -1
}

/// Only for a file.
unsafe fn stream(bio: *mut ffi::BIO) -> *mut libc::FILE {
    let mut file: *mut libc::FILE = ptr::null_mut();
    // SAFETY: the command stores one such pointer.
    unsafe { ffi::BIO_ctrl(bio, BIO_C_GET_FILE_PTR, 0, (&raw mut file).cast()) };
    file
}

const BEFORE_WRITE: c_int = 0x03;
const BEFORE_CONTROL: c_int = 0x06;
const AFTER_READ: c_int = 0x82;
const AFTER_WRITE: c_int = 0x83;
const AFTER_CONTROL: c_int = 0x86;

/// OpenSSL takes the result for the operation's: 1 for a transfer, whose length is in `processed`.
unsafe extern "C" fn watch(
    bio: *mut ffi::BIO,
    operation: c_int,
    data: *const c_char,
    length: usize,
    command: c_int,
    _number: c_long,
    status: c_int,
    processed: *mut usize,
) -> c_long {
    // SAFETY: after a transfer, `data` is its buffer of `length` bytes and `processed` is its count.
    let status = unsafe {
        match (operation, BIO_method_type(bio) == BIO_TYPE_FILE) {
            (AFTER_READ | AFTER_WRITE, _) if length == 0 || data.is_null() => status,
            (BEFORE_WRITE | BEFORE_CONTROL, true) => {
                errno::prepare_for_stream();
                status
            }
            (AFTER_READ, true) if files::SHARES_C_LIBRARY => {
                resume_file_read(bio, data.cast_mut(), length, status, &mut *processed)
            }
            (AFTER_WRITE, true) => judge_file_output(bio, status),
            (AFTER_CONTROL, true) if command == ffi::BIO_CTRL_FLUSH => judge_file_output(bio, status),
            (AFTER_READ | AFTER_WRITE, false) => resume(bio, operation, data, length, status, &mut *processed),
            _ => status,
        }
    };
    status.into()
}

/// C's streams drop their buffer when they cannot write it, and succeed the next time.
unsafe fn judge_file_output(bio: *mut ffi::BIO, status: c_int) -> c_int {
    if status > 0 {
        // SAFETY: the BIO is live.
        return unsafe { unless_lossy(bio, status) };
    }
    let code = errno::of_stream();
    // A file that is not open for writing has taken nothing.
    if code != errno::EBADF {
        // SAFETY: the BIO is live.
        unsafe { set_loss(bio, code) };
    }
    errno::set(code);
    -1
}

unsafe fn resume_file_read(
    bio: *mut ffi::BIO,
    buffer: *mut c_char,
    size: usize,
    status: c_int,
    count: &mut usize,
) -> c_int {
    // SAFETY: the BIO is a file, and the first `filled` bytes of the buffer are in use.
    unsafe {
        let mut filled = if status > 0 { *count } else { 0 };
        if filled == size || errno::of_stream() != errno::EINTR || libc::ferror(stream(bio)) == 0 {
            return status;
        }
        let file = stream(bio);
        while filled < size && libc::ferror(file) != 0 && errno::of_stream() == errno::EINTR {
            error_queue::clear();
            files::clearerr(file);
            filled += libc::fread(buffer.add(filled).cast(), 1, size - filled, file);
        }
        *count = filled;
        if filled > 0 { 1 } else { -c_int::from(libc::ferror(file) != 0) }
    }
}

unsafe fn resume(
    bio: *mut ffi::BIO,
    operation: c_int,
    data: *const c_char,
    length: usize,
    mut status: c_int,
    count: &mut usize,
) -> c_int {
    let length = c_int::try_from(length).unwrap_or(c_int::MAX);
    // SAFETY: the transfer is repeated with its own buffer, which for a read is writable.
    unsafe {
        while status < 0 && errno::get() == errno::EINTR && BIO_test_flags(bio, ffi::BIO_FLAGS_SHOULD_RETRY) != 0 {
            status = without_watcher(bio, || match operation {
                AFTER_READ => ffi::BIO_read(bio, data.cast_mut().cast(), length),
                _ => ffi::BIO_write(bio, data.cast(), length),
            });
            *count = status.max(0) as usize;
        }
        // The system tells of a broken connection once, and then reads as if the peer had finished.
        if status < 0 && matches!(errno::get(), errno::ECONNRESET | errno::ECONNABORTED | errno::ETIMEDOUT) {
            set_loss(bio, errno::get());
        }
        if status == 0 && operation == AFTER_READ { unless_lossy(bio, status) } else { status.min(1) }
    }
}
