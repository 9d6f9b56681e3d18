//! OpenSSL's per-thread error queue.

use std::ffi::CStr;
use std::{iter, ptr};

use openssl_sys as ffi;

use super::text;
use crate::error::{Error, Failure, Report};

#[inline]
pub fn is_empty() -> bool {
    // SAFETY: reads this thread's queue.
    unsafe { ffi::ERR_peek_last_error() == 0 }
}

#[inline]
pub fn clear() {
    // Looking is several times cheaper than clearing.
    if !is_empty() {
        // SAFETY: changes only this thread's queue.
        unsafe { ffi::ERR_clear_error() };
    }
}

/// Runs `work` between two clearings. The host shares the queue: its leftovers must not pass for our
/// errors, nor ours for its.
#[inline]
pub fn tidily<T>(work: impl FnOnce() -> T) -> T {
    clear();
    let result = work();
    clear();
    result
}

/// Empties the queue into a failure. The openssl crate's reader panics on a detail that is not
/// UTF-8, such as a file name.
#[cold]
pub fn take() -> Error {
    Failure::from_reports(iter::from_fn(pop).collect()).into()
}

fn pop() -> Option<Report> {
    let (mut data, mut flags) = (ptr::null(), 0);
    // SAFETY: the outputs that we do not want may be null. `data` is a C string if the flag says
    // so, valid until the queue next changes; library and reason are static.
    unsafe {
        let code = ffi::ERR_get_error_all(ptr::null_mut(), ptr::null_mut(), ptr::null_mut(), &mut data, &mut flags);
        if code == 0 {
            return None;
        }
        let detail = (flags & ffi::ERR_TXT_STRING != 0).then(|| CStr::from_ptr(data).to_string_lossy());
        let library = text(ffi::ERR_lib_error_string(code));
        let reason = text(ffi::ERR_reason_error_string(code));
        Some(Report::new(code as u32, library, reason, detail.as_deref()))
    }
}
