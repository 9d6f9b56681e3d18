//! The calling forms of the 2014 manual.

use super::context::verification::change_mode;
use crate::bind::{Call, Export, Reply};
use crate::error::Result;
use crate::sys::tls::alert_names;

pub const FUNCTIONS: &[Export] = &[("alert_string", alert_string)];

pub const CONTEXT_METHODS: &[Export] = &[("set_verify", set_verify)];

/// `alert_type` and `alert_desc` in one, for both bytes of an alert.
fn alert_string(call: &Call) -> Result<Reply> {
    let [level, description] = alert_names(call.arg(1).integer()?, call.arg(2).flag(false));
    call.reply((level, description))
}

/// `verify_mode`, with a callback that takes `preverify_ok` first.
fn set_verify(call: &Call) -> Result<Reply> {
    change_mode(call, true)?;
    call.reply(true)
}
