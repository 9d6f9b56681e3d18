//! The functions that other bindings answer from OpenSSL's error queue. Ours is empty after every
//! call, so they read the saved copy of the last failure.

use crate::bind::{Call, Export, Reply, take_last_failure};
use crate::error::{Failure, Report, Result};

pub const FUNCTIONS: &[Export] = &[("clear_error", clear_error), ("error", error), ("errors", errors)];

fn error(call: &Call) -> Result<Reply> {
    let Some(failure) = take_last_failure() else { return call.reply(()) };
    let text = failure.reports.first().map_or_else(|| failure.message.clone(), Report::to_string);
    if call.arg(1).flag(false) {
        return call.reply((failure.code(), text, full_account(&failure)));
    }
    call.reply((failure.code(), text))
}

fn errors(call: &Call) -> Result<Reply> {
    call.reply(take_last_failure().as_ref().map(full_account).unwrap_or_default())
}

fn clear_error(call: &Call) -> Result<Reply> {
    take_last_failure();
    call.reply(())
}

/// The message, then a line for each of OpenSSL's reports.
fn full_account(failure: &Failure) -> String {
    let reports = failure.reports.iter().map(|report| match &report.detail {
        Some(detail) => format!("{report}:{detail}\n"),
        None => format!("{report}\n"),
    });
    format!("{}\n{}", failure.message, reports.collect::<String>())
}
