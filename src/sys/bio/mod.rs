//! OpenSSL's byte streams.

mod chain;
mod converter;
mod filter;
mod memory;
mod network;
mod pair;
mod queue;
mod sigpipe;
mod sink;
mod slice;
mod ssl;
mod transfer;

use std::ffi::{CStr, c_char, c_int, c_long};
use std::{io, ptr};

use openssl_sys as ffi;

use super::platform::files;
use super::{error_queue, owned, text};
use crate::error::{Error, Explain, Result};
pub use converter::{Conversion, Ending, Flow, Purpose};
pub(super) use network::BIO_C_GET_FD;
pub use network::Descriptor;
pub use sigpipe::Quiet;
pub use slice::Source;
pub(super) use ssl::{BIO_TYPE_SSL, TlsFilters};
pub use transfer::{MAX_READ, Received};

unsafe extern "C" {
    fn BIO_new_file(path: *const c_char, mode: *const c_char) -> *mut ffi::BIO;
    fn BIO_s_null() -> *const ffi::BIO_METHOD;
    fn BIO_up_ref(bio: *mut ffi::BIO) -> c_int;
    fn BIO_method_name(bio: *const ffi::BIO) -> *const c_char;
    pub(super) fn BIO_method_type(bio: *const ffi::BIO) -> c_int;
    pub(super) fn BIO_test_flags(bio: *const ffi::BIO, flags: c_int) -> c_int;
}

pub(super) const BIO_TYPE_DESCRIPTOR: c_int = 0x0100;
const BIO_TYPE_FILTER: c_int = 0x0200;
pub(super) const BIO_TYPE_SOURCE_SINK: c_int = 0x0400;
const BIO_TYPE_FILE: c_int = 2 | BIO_TYPE_SOURCE_SINK;
const BIO_CTRL_RESET: c_int = 1;
const BIO_CTRL_PENDING: c_int = 10;
const BIO_CTRL_WPENDING: c_int = 13;
const BIO_C_FILE_SEEK: c_int = 128;
const BIO_C_FILE_TELL: c_int = 133;

owned! {
    /// One reference to a BIO. Lua objects, `SSL` objects and the filter in front each hold their
    /// own, so they can go in any order: `BIO_free_all`, which `SSL_free` also uses, moves on to the
    /// next member of a chain only after it has released the last reference to this one.
    ///
    /// Members are linked by [`Bio::push`], never by `BIO_push`, whose pointer back to the filter
    /// outlives the filter.
    pub struct Bio(ffi::BIO), freed by ffi::BIO_free_all
}

/// Another reference to the same stream.
impl Clone for Bio {
    fn clone(&self) -> Self {
        // SAFETY: the BIO is live, and the new owner releases the added reference.
        unsafe { BIO_up_ref(self.as_ptr()) };
        Self(self.0)
    }
}

/// What the last operation was waiting for.
pub struct Retry {
    pub read: bool,
    pub write: bool,
    pub special: bool,
}

impl Bio {
    pub fn file(path: &CStr, mode: &CStr) -> Result<Self> {
        let mode = files::prepare_mode(path, mode)?;
        // SAFETY: both are C strings, and the new BIO is ours.
        unsafe { Self::from_ptr(BIO_new_file(path.as_ptr(), mode.as_ptr())) }.map(Self::watched)
    }

    /// Swallows what is written, and has nothing to read.
    pub fn null() -> Result<Self> {
        // SAFETY: the method is static, and the new BIO is ours.
        unsafe { Self::from_ptr(ffi::BIO_new(BIO_s_null())) }
    }

    pub fn kind_name(&self) -> &str {
        // SAFETY: the name belongs to the method, which outlives its BIOs.
        unsafe { text(BIO_method_name(self.as_ptr())) }.unwrap_or_default()
    }

    pub fn is_file(&self) -> bool {
        self.kind() == BIO_TYPE_FILE
    }

    /// Whether a reset takes this very BIO back to its first byte.
    fn rewinds(&self) -> bool {
        const BIO_TYPE_FD: c_int = 4 | BIO_TYPE_SOURCE_SINK | BIO_TYPE_DESCRIPTOR;
        self.is_file() || self.kind() == BIO_TYPE_FD
    }

    pub(in crate::sys) fn kind(&self) -> c_int {
        // SAFETY: the BIO is live.
        unsafe { BIO_method_type(self.as_ptr()) }
    }

    pub fn retry(&self) -> Option<Retry> {
        // SAFETY: the BIO is live.
        let has = |flag| unsafe { BIO_test_flags(self.as_ptr(), flag) != 0 };
        has(ffi::BIO_FLAGS_SHOULD_RETRY).then(|| Retry {
            read: has(ffi::BIO_FLAGS_READ),
            write: has(ffi::BIO_FLAGS_WRITE),
            special: has(ffi::BIO_FLAGS_IO_SPECIAL),
        })
    }

    /// The bytes that are buffered for reading.
    pub fn pending(&self) -> usize {
        self.buffered(BIO_CTRL_PENDING)
    }

    pub fn pending_writes(&self) -> usize {
        self.buffered(BIO_CTRL_WPENDING)
    }

    fn buffered(&self, command: c_int) -> usize {
        self.sink().map_or(0, |_| self.control(command, 0).try_into().unwrap_or(0))
    }

    pub fn flush(&self) -> Result<()> {
        let sink = self.ready()?;
        let _quiet = (sink.without_sigpipe(), self.tls_without_sigpipe());
        if self.control(ffi::BIO_CTRL_FLUSH, 0) > 0 { Ok(()) } else { Err(self.failure()) }
    }

    /// Empties a memory BIO, and rewinds a file.
    pub fn reset(&self) -> Result<()> {
        self.position(BIO_CTRL_RESET, 0)?;
        self.sink().map(|sink| sink.forget_loss())
    }

    /// Gives 0 for a file, else the offset.
    pub fn seek(&self, offset: c_long) -> Result<u64> {
        self.require_filters_at_rest()?;
        let outcome = self.position(BIO_C_FILE_SEEK, offset).inspect(|_| self.drop_read_ahead());
        if self.is_memory() { outcome.explain("offset is past the end of the buffer") } else { outcome }
    }

    pub fn tell(&self) -> Result<u64> {
        self.sink()?.position(BIO_C_FILE_TELL, 0)
    }

    fn position(&self, command: c_int, offset: c_long) -> Result<u64> {
        let sink = self.sink()?;
        if self.has_tls() {
            return Err(Error::failure("a TLS stream cannot be rewound"));
        }
        sink.unwatched(|| self.control(command, offset)).try_into().map_err(|_| self.failure())
    }

    /// Only for commands that take no pointer, on a chain that has a [sink](Self::sink).
    fn control(&self, command: c_int, number: c_long) -> c_long {
        // SAFETY: the BIO is live, and none of this module's commands reads the pointer.
        unsafe { ffi::BIO_ctrl(self.as_ptr(), command, number, ptr::null_mut()) }
    }

    /// Why the last operation failed. BIOs leave most reasons in `errno` alone.
    #[cold]
    fn failure(&self) -> Error {
        let system = io::Error::last_os_error();
        if let Some(failure) = self.members().find_map(|member| member.conversion_failure()) {
            return failure;
        }
        match self.retry() {
            _ if !error_queue::is_empty() => error_queue::take(),
            Some(_) => Error::failure("the bio would block"),
            None if system.raw_os_error() == Some(0) => Error::failure("the stream has failed"),
            None => system.into(),
        }
    }
}
