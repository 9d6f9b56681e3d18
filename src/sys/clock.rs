//! The time of day, as OpenSSL sees it.

/// In Unix seconds. `SystemTime` can be a tick ahead of C's `time`, by which OpenSSL would find a
/// certificate that was just issued not yet valid.
#[inline]
pub fn now() -> i64 {
    // SAFETY: `time` accepts a null pointer.
    let seconds: libc::time_t = unsafe { libc::time(std::ptr::null_mut()) };
    seconds as _
}
