//! The sessions that a context keeps.

use std::ffi::c_long;

use super::flags::CACHE_MODES;
use super::{attach_function, this};
use crate::api::ssl::hooks::attached;
use crate::api::ssl::session;
use crate::bind::{Call, Data, Export, Kind, Reply, Value};
use crate::error::{Error, Result};
use crate::sys::tls::{Context, Hook};

pub(super) const METHODS: &[Export] = &[
    ("flush_sessions", flush_sessions),
    ("num_tickets", num_tickets),
    ("session", session),
    ("session_cache_mode", session_cache_mode),
    ("set_session_callback", set_session_callback),
    ("timeout", timeout),
];

fn timeout(call: &Call) -> Result<Reply> {
    let context = this(call)?;
    let previous = context.session_timeout();
    if let Some(seconds) = call.arg(2).optional(|seconds| seconds.integer_in(0..=i32::MAX))? {
        context.set_session_timeout(seconds.into());
    }
    call.reply(previous)
}

fn num_tickets(call: &Call) -> Result<Reply> {
    const MOST: usize = 1024;
    let context = this(call)?;
    if let Some(count) = call.arg(2).optional(|count| count.integer_in(0..=MOST))? {
        context.set_ticket_count(count)?;
    }
    call.reply(context.view().num_tickets())
}

/// Gives the modes as they were.
fn session_cache_mode(call: &Call) -> Result<Reply> {
    let context = this(call)?;
    let mut unnamed = context.cache_mode() as u64;
    if call.count() > 1 {
        context.set_cache_mode(CACHE_MODES.read(call.args_from(2))? as c_long);
    }
    let mut names = if unnamed == 0 { vec!["off"] } else { Vec::new() };
    for &(name, bits) in CACHE_MODES.0 {
        if bits != 0 && unnamed & bits == bits {
            names.push(name);
            unnamed &= !bits;
        }
    }
    call.reply(Data::list(names))
}

/// A string is the session id context; a session is added to the cache or removed from it.
fn session(call: &Call) -> Result<Reply> {
    let context = this(call)?;
    if call.arg(2).kind() == Kind::String {
        context.set_session_id_context(call.arg(2).bytes()?)?;
        return call.reply(true);
    }
    let session = session::from_value(call.arg(2))?;
    let (changed, otherwise) = if call.arg(3).flag(true) {
        (context.add_session(&session)?, "the session could not be added")
    } else {
        (context.remove_session(&session)?, "the session is not in the cache")
    };
    report_removals(call.arg(1), &context)?;
    if changed { call.reply(true) } else { Err(Error::failure(otherwise)) }
}

fn flush_sessions(call: &Call) -> Result<Reply> {
    let context = this(call)?;
    context.flush_sessions(call.arg(2).integer()?);
    report_removals(call.arg(1), &context)?;
    call.reply(())
}

fn report_removals(object: Value, context: &Context) -> Result<()> {
    let Some(callback) = attached(object, Hook::RemoveSession)?.optional(Value::callback)? else { return Ok(()) };
    context.take_removed_sessions().iter().try_for_each(|id| callback.invoke(id, |_| Ok(())))
}

/// `nil` leaves a callback as it is.
fn set_session_callback(call: &Call) -> Result<Reply> {
    this(call)?;
    for (position, hook) in (2..).zip([Hook::NewSession, Hook::FindSession, Hook::RemoveSession]) {
        if !call.arg(position).is_nil() {
            attach_function(call, hook, position)?;
        }
    }
    call.reply(call.arg(1))
}
