//! Why an operation on a stream stopped, and what each dialect calls that.

use std::collections::TryReserveError;
use std::io::{self, ErrorKind};

use super::timeout::TIMEOUT;
use crate::error::{Error, Failure, Result, os_reason};
use crate::sys::socket::Interest;
use crate::sys::tls::Connection;
use crate::sys::x509::verify::fault_text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Native,
    LuaSec,
}

pub enum Stop {
    /// The time ran out. The operation can be resumed.
    Wants(Interest),
    /// By the peer's close_notify, or by the program.
    Closed,
    System(io::Error),
    Broken(Breakdown),
    StillBroken(Breakdown),
    /// By a callback.
    Raised(Error),
}

/// A fatal error of TLS itself.
#[derive(Clone)]
pub struct Breakdown(Box<Failure>);

impl Breakdown {
    pub fn truncation() -> Self {
        Self(Box::new(Failure { message: "unexpected eof while reading".into(), reports: Vec::new() }))
    }

    /// OpenSSL's error says only that verification failed, so the reason is added.
    pub fn new(error: Error, connection: &Connection) -> Self {
        const VERIFY_FAILED: u32 = (20 << 23) | 134;
        let reports = error.reports().to_vec();
        let message = match reports.iter().find(|report| report.code == VERIFY_FAILED) {
            Some(report) => format!("{}: {}", report.reason, fault_text(connection.view().verify_result().as_raw())),
            None => error.to_string(),
        };
        Self(Box::new(Failure { message, reports }))
    }
}

impl Stop {
    /// The error of a callback is passed on, to be raised.
    pub fn message(self, dialect: Dialect) -> Result<String> {
        Ok(match (self, dialect) {
            (Self::Raised(error), _) => return Err(error),
            (Self::Closed, _) => "closed".into(),
            (Self::Wants(_), Dialect::Native) => TIMEOUT.into(),
            (Self::System(error), Dialect::Native) => os_reason(&error),
            (Self::Broken(breakdown) | Self::StillBroken(breakdown), Dialect::Native) => breakdown.0.message,
            (Self::Wants(Interest::Read), Dialect::LuaSec) => "wantread".into(),
            (Self::Wants(Interest::Write), Dialect::LuaSec) => "wantwrite".into(),
            (Self::System(error), Dialect::LuaSec) => match error.kind() {
                ErrorKind::ConnectionReset | ErrorKind::ConnectionAborted => "closed".into(),
                ErrorKind::TimedOut => TIMEOUT.into(),
                _ => os_reason(&error),
            },
            (Self::Broken(Breakdown(failure)), Dialect::LuaSec) => {
                failure.reports.into_iter().next().map_or(failure.message, |report| report.reason)
            }
            (Self::StillBroken(_), Dialect::LuaSec) => "System error".into(),
        })
    }
}

impl From<TryReserveError> for Stop {
    fn from(_: TryReserveError) -> Self {
        Self::System(io::Error::other("not enough memory"))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Broken(Breakdown(failure)) => Self::Failure(failure),
            other => other.message(Dialect::Native).map_or_else(|raised| raised, Self::failure),
        }
    }
}
