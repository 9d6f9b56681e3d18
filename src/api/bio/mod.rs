//! `openssl.bio`: byte streams.

mod chain;
mod manual;
mod network;
pub mod ssl;
mod stream;

use std::borrow::Cow;
use std::ffi::CStr;

use crate::bind::{Call, Export, Kind, Module, Reply, Setup, Value, class};
use crate::error::{Error, Result};
pub use crate::sys::bio::Bio;

/// Far more than its buffer, so that forgotten files are collected before descriptors run out.
const FILE_WEIGHT: usize = 64 * 1024;

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("bio")?;
    module.functions(FUNCTIONS)?;
    module.functions(network::FUNCTIONS)?;
    module.constants(&[("CLOSE", 1), ("NCLOSE", 0)])?;
    module.callable(&("bio", memory))
}

const FUNCTIONS: &[Export] = &[
    ("file", file),
    ("filter", chain::filter),
    ("mem", memory),
    ("null", |call| call.reply(Bio::null()?)),
    ("pair", pair),
];

/// These all release one reference, since a chain owns its members.
const CLOSERS: &[Export] = &[("__close", close), ("close", close), ("free", close)];

class!(Bio, "openssl.bio", weight: 256, methods: [
    CLOSERS,
    chain::METHODS,
    manual::METHODS,
    network::METHODS,
    ssl::METHODS,
    stream::METHODS,
]);

/// The bytes of a string, or all that is left to read of a bio.
pub fn input(value: Value<'_>) -> Result<Cow<'_, [u8]>> {
    if value.is_string_or_number() {
        return value.bytes().map(Cow::Borrowed);
    }
    if !value.is::<Bio>() {
        return Err(value.type_error("string or openssl.bio"));
    }
    ssl::transfer(value, Bio::read_to_end).map(Cow::Owned)
}

/// Writes all of `bytes` to a bio, and flushes it.
pub fn output(value: Value, bytes: &[u8]) -> Result<()> {
    write_all(value, bytes)?;
    ssl::transfer(value, Bio::flush)
}

pub fn write_all(value: Value, bytes: &[u8]) -> Result<()> {
    if stream::write(value, bytes)? < bytes.len() { Err(Error::failure("the output bio would block")) } else { Ok(()) }
}

fn memory(call: &Call) -> Result<Reply> {
    let (bio, data) = (Bio::memory()?, call.arg(1));
    // A number is a size, which a buffer that grows has no use for.
    if !matches!(data.kind(), Kind::Nil | Kind::Number) {
        bio.write(data.bytes()?)?;
        call.press(bio.footprint())?;
    }
    call.reply(bio)
}

fn pair(call: &Call) -> Result<Reply> {
    const LARGEST_BUFFER: usize = 1 << 30;
    let size = |position| call.arg(position).optional(|size| size.integer_in(0..=LARGEST_BUFFER));
    let first = size(1)?.unwrap_or(0);
    let second = size(2)?.unwrap_or(first);
    call.press(FILE_WEIGHT + first + second)?;
    call.reply(Bio::pair(first, second)?)
}

fn file(call: &Call) -> Result<Reply> {
    let (path, mode) = (call.arg(1).c_str()?, call.arg(2).optional(file_mode)?.unwrap_or(c"r"));
    call.press(FILE_WEIGHT)?;
    call.reply(Bio::file(path, mode)?)
}

/// C leaves other modes undefined.
fn file_mode(value: Value<'_>) -> Result<&CStr> {
    let mode = value.c_str()?;
    match mode.to_bytes() {
        [b'r' | b'w' | b'a', flags @ ..] if flags.iter().all(|flag| b"+btxe".contains(flag)) => Ok(mode),
        _ => Err(value.unknown("file mode")),
    }
}

fn close(call: &Call) -> Result<Reply> {
    release(call, call.arg(2).kind() == Kind::Boolean && call.arg(2).is_truthy())
}

fn release(call: &Call, whole_chain: bool) -> Result<Reply> {
    let Some(bio) = call.arg(1).take::<Bio>()? else { return call.reply(true) };
    let strands_output = bio.strands_output(whole_chain);
    ssl::release(call.arg(1), &bio)?;
    match bio.sink() {
        // `BIO_free` would not tell of a full disk.
        Ok(file) if file.is_file() => file.flush()?,
        // An object that only awaits collection may still hold the socket, and the peer must not wait for that.
        Ok(socket) if whole_chain && socket != bio && socket.owns_descriptor() => socket.shut_down(),
        _ => {}
    }
    // To flush here would make a message that was given up look whole.
    if strands_output {
        return Err(Error::failure("a filter still held output; flush before closing"));
    }
    call.reply(true)
}

/// `bio.CLOSE` or `bio.NCLOSE`.
fn close_flag(value: Value) -> Result<bool> {
    match value.kind() {
        Kind::Nil => Ok(false),
        Kind::String => manual::close_flag(value),
        _ => Ok(value.integer::<i32>()? != 0),
    }
}
