//! The bytes of a file that an option names.

use std::ffi::CStr;
use std::fs::File;
use std::io::{self, Read};

use super::{Contents, Kind, Secret};
use crate::error::{Error, Failure, Report, Result};
use crate::sys::memory;
use crate::sys::platform::errno;
pub use crate::sys::platform::files::path;

/// For a key, or the chain that goes with it.
pub const SMALL: usize = 4 << 20;
/// For a bundle, which may have long CRLs.
pub const LARGE: usize = 1 << 30;

/// Reads once, so a pipe will do. A failure has the code that OpenSSL gives to a file that it cannot open.
pub fn read(name: &CStr, largest: usize) -> Result<Secret> {
    /// A device may never end.
    const LARGEST_STREAM: usize = 64 << 20;
    /// Growing would leave copies of a key behind.
    const USUAL_ROOM: usize = 32 << 10;
    let failure = |error| system_failure(name, &error);
    let file = File::open(path(name)).map_err(failure)?;
    let facts = file.metadata().map_err(failure)?;
    let largest = if facts.is_file() { largest } else { largest.min(LARGEST_STREAM) };
    let too_large = || Error::failure(format!("the file is larger than {} MiB", largest >> 20));
    let size = usize::try_from(facts.len()).ok().filter(|&size| size <= largest).ok_or_else(too_large)?;
    let mut content = Secret::new(memory::with_capacity(size + USUAL_ROOM)?);
    let size = file.take(largest as u64 + 1).read_to_end(&mut content).map_err(failure)?;
    if size > largest { Err(too_large()) } else { Ok(content) }
}

/// Whether a file's contents were given in the place of its name. They may be secret, so no message quotes them.
pub fn is_content(name: &CStr) -> bool {
    Contents::of(name.to_bytes())
        .is_ok_and(|contents| contents.0.iter().any(|entry| !matches!(entry.kind(), None | Some(Kind::Foreign(_)))))
        && !path(name).exists()
}

/// `name`, for a message.
pub fn shown(name: &CStr) -> String {
    if is_content(name) { "this is a file's contents, not its name".into() } else { name.to_string_lossy().into() }
}

fn system_failure(name: &CStr, error: &io::Error) -> Error {
    let fallback = if error.kind() == io::ErrorKind::OutOfMemory { errno::ENOMEM } else { errno::EIO };
    let code = Report::SYSTEM | error.raw_os_error().unwrap_or(fallback) as u32;
    Failure::from_reports(vec![Report::new(code, None, None, Some(&shown(name)))]).into()
}
