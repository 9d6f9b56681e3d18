//! The time of day, as OpenSSL sees it.

use std::ffi::c_int;
use std::mem::MaybeUninit;

use crate::error::{Error, Result};

unsafe extern "C" {
    fn OPENSSL_gmtime(time: *const libc::time_t, parts: *mut libc::tm) -> *mut libc::tm;
}

/// In Unix seconds. `SystemTime` can be a tick ahead of C's `time`, by which OpenSSL would find a
/// certificate that was just issued not yet valid.
#[inline]
pub fn now() -> i64 {
    // SAFETY: `time` accepts a null pointer.
    let seconds: libc::time_t = unsafe { libc::time(std::ptr::null_mut()) };
    seconds as _
}

pub fn to_time_t(unix: i64) -> Result<libc::time_t> {
    libc::time_t::try_from(unix).ok().ok_or_else(|| Error::failure("this system checks times from 1902 to 2037 only"))
}

/// Some 32-bit systems have widened `time_t` while Rust's `libc` has not. OpenSSL would then misread every time.
pub fn has_openssls_width() -> bool {
    const YEAR_1970: c_int = 70;
    // In 2106. Either half of it, read alone, is in 1970.
    let time: i64 = 1 << 32;
    let mut parts = MaybeUninit::uninit();
    // SAFETY: `time` is long enough for either width, and the result is null or `parts`, filled in.
    let year = unsafe { OPENSSL_gmtime((&raw const time).cast(), parts.as_mut_ptr()).as_ref() }.map(|tm| tm.tm_year);
    (year == Some(YEAR_1970)) == (size_of::<libc::time_t>() == 4)
}

#[cfg(test)]
mod tests {
    #[test]
    fn time_t_is_as_wide_as_openssls() {
        assert!(super::has_openssls_width());
    }
}
