//! Why an operation on a stream stopped.

use std::collections::TryReserveError;
use std::io;

use super::timeout::TIMEOUT;
use crate::error::{Error, Failure, Result, os_reason};
use crate::sys::socket::Interest;
use crate::sys::tls::Connection;
use crate::sys::x509::verify::fault_text;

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

/// An error that ends the connection for good.
#[derive(Clone)]
pub struct Breakdown(pub Box<Failure>);

impl Breakdown {
    pub fn truncation() -> Self {
        Self(Box::new(Failure { message: "unexpected eof while reading".into(), reports: Vec::new() }))
    }

    pub fn of(error: Error) -> Self {
        Self(Box::new(Failure { message: error.to_string(), reports: error.reports().to_vec() }))
    }

    /// OpenSSL's error says only that verification failed, so the reason is added.
    pub fn new(error: Error, connection: &Connection) -> Self {
        const VERIFY_FAILED: u32 = (20 << 23) | 134;
        let reports = error.reports().to_vec();
        let message = match reports.iter().find(|report| report.code == VERIFY_FAILED) {
            Some(report) if connection.missed_pins() => format!("{}: no pin matches the chain", report.reason),
            Some(report) => format!("{}: {}", report.reason, fault_text(connection.view().verify_result().as_raw())),
            None => error.to_string(),
        };
        Self(Box::new(Failure { message, reports }))
    }
}

impl Stop {
    /// The error of a callback is passed on, to be raised.
    pub fn message(self) -> Result<String> {
        Ok(match self {
            Self::Raised(error) => return Err(error),
            Self::Closed => "closed".into(),
            Self::Wants(_) => TIMEOUT.into(),
            Self::System(error) => os_reason(&error),
            Self::Broken(breakdown) | Self::StillBroken(breakdown) => breakdown.0.message,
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
            other => other.message().map_or_else(|raised| raised, Self::failure),
        }
    }
}
