//! How an operation on a connection ended.

use std::ffi::c_int;
use std::io;

use crate::error::Error;

/// OpenSSL's code for a transport that ended without a close alert.
pub const UNEXPECTED_EOF: u32 = (20 << 23) | 294;

#[derive(Debug)]
pub enum Outcome<T> {
    Done(T),
    WantRead,
    WantWrite,
    /// Another `SSL_ERROR_WANT_*`, such as that of a BIO which is still connecting.
    WantOther(c_int),
    /// The peer sent its close alert.
    Closed,
    /// The transport ended without one.
    Truncated,
    System(io::Error),
    Failed(Error),
}

impl<T> Outcome<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Outcome<U> {
        match self {
            Self::Done(result) => Outcome::Done(convert(result)),
            Self::WantRead => Outcome::WantRead,
            Self::WantWrite => Outcome::WantWrite,
            Self::WantOther(code) => Outcome::WantOther(code),
            Self::Closed => Outcome::Closed,
            Self::Truncated => Outcome::Truncated,
            Self::System(error) => Outcome::System(error),
            Self::Failed(error) => Outcome::Failed(error),
        }
    }
}
