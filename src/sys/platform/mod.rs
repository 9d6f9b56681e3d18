//! All that differs between Unix and Windows. The two folders have the same files, with the same items.
//! Only the words for errors lie lower, in `error.rs`.

#[cfg(unix)]
mod unix;
#[cfg(unix)]
pub use unix::*;

#[cfg(windows)]
mod windows;
#[cfg(windows)]
pub use windows::*;
