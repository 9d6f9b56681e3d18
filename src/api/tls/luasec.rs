//! LuaSec's words for why an operation stopped. They are native, since event loops meet them on most calls.

use std::io::ErrorKind;

use crate::error::Result;
use crate::logic::tls::stop::{Breakdown, Stop};
use crate::logic::tls::timeout::TIMEOUT;
use crate::sys::socket::Interest;

/// As [`Stop::message`].
pub fn message(stop: Stop) -> Result<String> {
    Ok(match stop {
        Stop::Wants(Interest::Read) => "wantread".into(),
        Stop::Wants(Interest::Write) => "wantwrite".into(),
        Stop::System(ref error) => match error.kind() {
            ErrorKind::ConnectionReset | ErrorKind::ConnectionAborted => "closed".into(),
            ErrorKind::TimedOut => TIMEOUT.into(),
            _ => stop.message()?,
        },
        Stop::Broken(Breakdown(failure)) => {
            failure.reports.into_iter().next().map_or(failure.message, |report| report.reason)
        }
        Stop::StillBroken(_) => "System error".into(),
        Stop::Closed | Stop::Raised(_) => stop.message()?,
    })
}
