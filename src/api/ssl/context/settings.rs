//! How a context speaks the protocol.

use std::ffi::c_long;

use super::flags::{MODES, OPTIONS};
use super::this;
use super::verification::checking;
use crate::bind::{Call, Data, Export, Kind, Many, Reply, Value};
use crate::error::{Explain, Result};
use crate::sys::tls::Protocol;

pub(super) const METHODS: &[Export] =
    &[("conf", conf), ("mode", mode), ("options", options), ("quiet_shutdown", quiet_shutdown), ("version", version)];

fn conf(call: &Call) -> Result<Reply> {
    let (name, value) = (call.arg(2).c_str()?, call.arg(3).optional(Value::c_str)?);
    // Several commands name what to trust.
    super::key_file::configure(&checking(call)?, name, value).context(name.to_string_lossy())?;
    call.reply(true)
}

/// The boolean that may come before a list of flags, and that list.
fn switch_and_flags<'a>(call: &'a Call) -> (Option<bool>, impl Iterator<Item = Value<'a>>) {
    let switch = call.arg(2).boolean().ok();
    (switch, call.args_from(if switch.is_some() || call.arg(2).is_nil() { 3 } else { 2 }))
}

/// Here `false` clears, since luvit sets with `true`.
fn mode(call: &Call) -> Result<Reply> {
    let (switch, flags) = switch_and_flags(call);
    let bits = MODES.read(flags)? as c_long;
    let (add, remove) = if switch == Some(false) { (0, bits) } else { (bits, 0) };
    call.reply(MODES.names(this(call)?.change_modes(add, remove) as u64).collect::<Many>())
}

/// Here `true` clears.
fn options(call: &Call) -> Result<Reply> {
    let (switch, flags) = switch_and_flags(call);
    let bits = OPTIONS.read(flags)?;
    let (add, remove) = if switch == Some(true) { (0, bits) } else { (bits, 0) };
    call.reply(Data::list(OPTIONS.names(this(call)?.change_options(add, remove))))
}

fn quiet_shutdown(call: &Call) -> Result<Reply> {
    let (context, quiet) = (this(call)?, call.arg(2));
    match quiet.kind() {
        Kind::Nil => return call.reply(i32::from(context.is_quiet())),
        Kind::Boolean => context.set_quiet(quiet.is_truthy()),
        _ => context.set_quiet(quiet.integer::<i64>()? != 0),
    }
    call.reply(())
}

fn version(call: &Call) -> Result<Reply> {
    let context = this(call)?;
    let [oldest, newest] = context.versions();
    if call.count() < 2 {
        return call.reply((oldest as i32, newest as i32));
    }
    // OpenSSL passes over a version of the other protocol in silence.
    let known: &[c_long] = match context.protocol() {
        Protocol::Tls => &[0x300, 0x301, 0x302, 0x303, 0x304],
        Protocol::Dtls => &[0xfeff, 0xfefd],
    };
    let rank = |version| known.iter().position(|&other| other == version);
    let read = |value: Value, end: usize| match value.integer()? {
        0 => Ok(context.system_versions()[end]),
        version if rank(version).is_some() => Ok(version),
        version => Err(value.error(format!("unknown protocol version {version:#x}"))),
    };
    let bound = |position, end| call.arg(position).optional(|value| read(value, end));
    let bounds = [bound(2, 0)?.unwrap_or(oldest), bound(3, 1)?.unwrap_or(newest)];
    if matches!(bounds.map(rank), [Some(oldest), Some(newest)] if oldest > newest) {
        return Err(call.arg(3).error("the maximum version is below the minimum"));
    }
    context.set_versions(bounds)?;
    call.reply(call.arg(1))
}
