//! The names and modes of files.

use std::borrow::Cow;
use std::ffi::{CStr, OsStr};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub use libc::clearerr;

/// Whether OpenSSL, this library and the program can pass C's streams and descriptors to each other.
pub const SHARES_C_LIBRARY: bool = true;

/// Between the names in a list such as `PATH`.
pub const LIST_SEPARATOR: u8 = b':';

/// The file that OpenSSL would open by this name.
pub fn path(name: &CStr) -> Cow<'_, Path> {
    Path::new(OsStr::from_bytes(name.to_bytes())).into()
}

/// What to give `fopen` for a mode with the flags `+btxe`.
pub fn prepare_mode<'a>(_name: &CStr, mode: &'a CStr) -> io::Result<Cow<'a, CStr>> {
    Ok(mode.into())
}
