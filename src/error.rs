//! Everything that can go wrong, sorted by how Lua gets to hear of it.

use std::{fmt, io};

use openssl::error::ErrorStack;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Raised as `bad argument #position to 'function' (cause)`.
    #[error("{cause}")]
    Argument { position: i32, cause: Box<str> },
    /// Raised as it stands: misuse that no single argument is to blame for.
    #[error("{0}")]
    Misuse(Box<str>),
    /// Returned as `nil, message, code`.
    #[error("{0}")]
    Failure(Box<Failure>),
    /// Returned as `false, message, code`: a check ran, and the answer is no.
    #[error("{0}")]
    Rejected(Box<Failure>),
    /// An error from Lua code, waiting in this stack slot to be raised again.
    #[error("error in a callback")]
    Thrown { slot: i32 },
}

impl Error {
    pub fn misuse(message: impl Into<String>) -> Self {
        Self::Misuse(message.into().into())
    }

    pub fn failure(message: impl Into<String>) -> Self {
        Failure::new(message).into()
    }

    pub fn rejected(message: impl Into<String>) -> Self {
        Self::Rejected(Box::new(Failure::new(message)))
    }

    /// Turns a failure into a rejection, for functions that answer with a boolean.
    pub fn into_rejection(self) -> Self {
        match self {
            Self::Failure(failure) => Self::Rejected(failure),
            other => other,
        }
    }

    /// As [`Explain::explain`], for an error by itself.
    pub fn explained(self, message: impl fmt::Display) -> Self {
        self.reword(|_| message.to_string())
    }

    /// What OpenSSL reported, oldest first.
    pub fn reports(&self) -> &[Report] {
        match self {
            Self::Failure(failure) | Self::Rejected(failure) => &failure.reports,
            _ => &[],
        }
    }

    fn reword(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        if let Self::Failure(failure) | Self::Rejected(failure) = &mut self {
            failure.message = reword(&failure.message);
        }
        self
    }
}

/// A failure at run time, with the entries that it left in OpenSSL's error queue.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    pub message: String,
    pub reports: Vec<Report>,
}

impl Failure {
    /// The code of a failure that OpenSSL did not report.
    const OWN_CODE: i64 = -1;

    fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), reports: Vec::new() }
    }

    /// The oldest report is the deepest, so it names the cause.
    pub fn from_reports(reports: Vec<Report>) -> Self {
        let message = match reports.first() {
            Some(Report { reason, detail: Some(detail), .. }) => format!("{reason} ({detail})"),
            Some(report) => report.reason.clone(),
            None => "OpenSSL failed without a reason".into(),
        };
        Self { message, reports }
    }

    pub fn code(&self) -> i64 {
        self.reports.first().map_or(Self::OWN_CODE, |report| report.code.into())
    }
}

/// One entry of OpenSSL's error queue.
#[derive(Clone, Debug)]
pub struct Report {
    pub code: u32,
    pub library: String,
    pub reason: String,
    pub detail: Option<String>,
}

impl Report {
    /// `ERR_SYSTEM_FLAG`: the other bits hold an `errno`, for which OpenSSL has no text.
    pub const SYSTEM: u32 = 1 << 31;

    pub fn new(code: u32, library: Option<&str>, reason: Option<&str>, detail: Option<&str>) -> Self {
        let reason = match reason {
            Some(reason) => reason.into(),
            None if code & Self::SYSTEM != 0 => os_reason(&io::Error::from_raw_os_error((code & !Self::SYSTEM) as i32)),
            None => format!("error {code:08X}"),
        };
        Self {
            code,
            library: library.unwrap_or_default().into(),
            reason,
            detail: detail.filter(|detail| !detail.is_empty()).map(Into::into),
        }
    }
}

/// The form that `ERR_error_string` gives.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error:{:08X}:{}::{}", self.code, self.library, self.reason)
    }
}

/// A name from outside, made short and printable for a message.
pub fn quoted(name: &[u8]) -> String {
    const LONGEST: usize = 64;
    match name.get(..LONGEST) {
        Some(start) => format!("'{}...'", start.escape_ascii()),
        None => format!("'{}'", name.escape_ascii()),
    }
}

/// The system's text alone, as C's `strerror` gives it.
pub fn os_reason(error: &io::Error) -> String {
    let text = usual_words(error).map_or_else(|| error.to_string(), String::from);
    text.split(" (os error").next().unwrap_or(&text).into()
}

/// C's words for an error. Programs match them, and Windows has others for each language.
#[cfg(windows)]
fn usual_words(error: &io::Error) -> Option<&'static str> {
    use std::io::ErrorKind;

    use windows_sys::Win32::Foundation::ERROR_IO_DEVICE;
    use windows_sys::Win32::Networking::WinSock::{WSAEBADF, WSAENOTSOCK, WSAESHUTDOWN};

    const EIO: i32 = ERROR_IO_DEVICE as i32;
    Some(match (error.raw_os_error()?, error.kind()) {
        (WSAEBADF, _) => "Bad file descriptor",
        (EIO, _) => "Input/output error",
        (WSAESHUTDOWN, _) | (_, ErrorKind::BrokenPipe) => "Broken pipe",
        (WSAENOTSOCK, _) => "Socket operation on non-socket",
        (_, ErrorKind::AddrInUse) => "Address already in use",
        (_, ErrorKind::AddrNotAvailable) => "Cannot assign requested address",
        (_, ErrorKind::AlreadyExists) => "File exists",
        (_, ErrorKind::ConnectionAborted) => "Software caused connection abort",
        (_, ErrorKind::ConnectionRefused) => "Connection refused",
        (_, ErrorKind::ConnectionReset) => "Connection reset by peer",
        (_, ErrorKind::HostUnreachable) => "No route to host",
        (_, ErrorKind::NetworkUnreachable) => "Network is unreachable",
        (_, ErrorKind::NotConnected) => "Transport endpoint is not connected",
        (_, ErrorKind::NotFound) => "No such file or directory",
        (_, ErrorKind::PermissionDenied) => "Permission denied",
        (_, ErrorKind::StorageFull) => "No space left on device",
        (_, ErrorKind::TimedOut) => "Connection timed out",
        (_, ErrorKind::WouldBlock) => "Resource temporarily unavailable",
        _ => return None,
    })
}

#[cfg(not(windows))]
fn usual_words(_: &io::Error) -> Option<&'static str> {
    None
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Failure(Box::new(failure))
    }
}

impl From<ErrorStack> for Error {
    fn from(stack: ErrorStack) -> Self {
        let reports = stack
            .errors()
            .iter()
            .map(|entry| Report::new(entry.code() as u32, entry.library(), entry.reason(), entry.data()));
        Failure::from_reports(reports.collect()).into()
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::failure(os_reason(&error))
    }
}

/// Better words for a failure. Errors that are raised pass through unchanged.
pub trait Explain<T> {
    /// Puts `what` before the message: `what: message`.
    fn context(self, what: impl fmt::Display) -> Result<T>;
    /// Replaces the message, where OpenSSL's own would mislead. Code and reports stay.
    fn explain(self, message: impl fmt::Display) -> Result<T>;
}

impl<T, E: Into<Error>> Explain<T> for std::result::Result<T, E> {
    fn context(self, what: impl fmt::Display) -> Result<T> {
        self.map_err(|error| error.into().reword(|message| format!("{what}: {message}")))
    }

    fn explain(self, message: impl fmt::Display) -> Result<T> {
        self.map_err(|error| error.into().explained(message))
    }
}
