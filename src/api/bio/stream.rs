//! The methods that every kind of bio has.

use super::Bio;
use super::ssl::transfer;
use crate::bind::{Call, Data, Export, Reply, Value};
use crate::error::Result;
use crate::sys::bio::{MAX_READ, Received};

pub const METHODS: &[Export] = &[
    ("__eq", same),
    ("flush", flush),
    ("get_mem", contents),
    ("gets", gets),
    ("pending", pending),
    ("puts", |call| send(call, None)),
    ("read", read),
    ("reset", reset),
    ("retry", retry),
    ("seek", seek),
    ("tell", |call| call.reply(call.arg(1).object::<Bio>()?.tell()?)),
    ("type", |call| call.reply(call.arg(1).object::<Bio>()?.kind_name())),
    ("write", |call| send(call, call.arg(3).optional(Value::integer)?)),
];

const DEFAULT_READ: usize = 4096;
/// What a read leaves of a datagram is lost.
const LONGEST_DATAGRAM: usize = 65_535;
/// Like the size that `gets` is given, this counts C's terminator.
const DEFAULT_LINE_SIZE: usize = 1024;

/// The size asked for, or `if_absent`. Either stands for `default` unless it is positive.
fn size(value: Value, if_absent: usize, default: usize) -> Result<usize> {
    let size = match value.optional(Value::integer::<i64>)?.map(usize::try_from) {
        None => if_absent,
        Some(Ok(size)) if size > MAX_READ => return Err(value.error(format!("must be at most {MAX_READ}"))),
        Some(size) => size.unwrap_or(0),
    };
    Ok(if size == 0 { default } else { size })
}

fn read(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    let default = if bio.is_datagram() { LONGEST_DATAGRAM } else { DEFAULT_READ };
    let limit = size(call.arg(2), bio.pending(), default)?;
    let loan = bio.read_in_place(limit);
    drop(bio);
    match loan {
        Some(loan) => call.reply(&*loan),
        None => reply_received(call, transfer(call.arg(1), |bio| bio.read(limit))?),
    }
}

fn contents(call: &Call) -> Result<Reply> {
    let loan = call.arg(1).object::<Bio>()?.lend_contents()?;
    call.reply(&*loan)
}

fn gets(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    match size(call.arg(2), DEFAULT_LINE_SIZE.max(bio.pending() + 1), DEFAULT_LINE_SIZE)? - 1 {
        0 => Err(call.arg(2).error("a size of 1 leaves no room for a byte")),
        limit => reply_received(call, transfer(call.arg(1), |bio| bio.read_line(limit))?),
    }
}

fn reply_received(call: &Call, received: Received) -> Result<Reply> {
    match received {
        Received::Bytes(bytes) => call.reply(bytes),
        Received::End => call.reply((Data::Nil, 0)),
    }
}

fn send(call: &Call, limit: Option<usize>) -> Result<Reply> {
    let bytes = call.arg(2).bytes()?;
    call.reply(write(call.arg(1), limit.and_then(|limit| bytes.get(..limit)).unwrap_or(bytes))?)
}

/// Writes, and tells the collector of the memory that this took.
pub fn write(object: Value, bytes: &[u8]) -> Result<usize> {
    let (count, growth) = transfer(object, |bio| {
        let before = bio.footprint();
        Ok((bio.write(bytes)?, bio.footprint().saturating_sub(before)))
    })?;
    object.call().press(growth)?;
    Ok(count)
}

fn flush(call: &Call) -> Result<Reply> {
    transfer(call.arg(1), Bio::flush)?;
    call.reply(1)
}

fn pending(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    call.reply((bio.pending(), bio.pending_writes()))
}

fn reset(call: &Call) -> Result<Reply> {
    call.arg(1).object::<Bio>()?.reset()?;
    call.reply(true)
}

fn retry(call: &Call) -> Result<Reply> {
    match call.arg(1).object::<Bio>()?.retry() {
        Some(retry) => call.reply((true, retry.read, retry.write, retry.special)),
        None => call.reply(false),
    }
}

fn seek(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    call.reply(bio.seek(call.arg(2).integer_in(0..=std::ffi::c_long::MAX)?)?)
}

/// `next` and `pop` give new objects for streams that may have one already.
fn same(call: &Call) -> Result<Reply> {
    let streams = (call.arg(1).object::<Bio>(), call.arg(2).object::<Bio>());
    call.reply(matches!(streams, (Ok(left), Ok(right)) if *left == *right))
}
