//! The methods that a stream shares with LuaSocket's and LuaSec's objects.

use std::ops::Range;
use std::time::Instant;

use socket2::SockAddr;

use super::{NO_DESCRIPTOR, Stream, exclusive, socket_from_value};
use crate::api::ssl::hooks::LuaHooks;
use crate::bind::{Call, Class, Data, Export, Hot, Kind, Reply, Value, hot};
use crate::error::{Error, Result};
use crate::logic::tls::reader::{Pattern, Received};
use crate::logic::tls::stop::Stop;
use crate::logic::tls::timeout::{self, Limits, Timer};
use crate::sys::socket::Interest;

pub const METHODS: &[Export] = &[
    ("__close", close),
    ("__tostring", describe),
    ("close", close),
    ("dohandshake", handshake),
    ("getpeername", peer_address),
    ("getstats", statistics),
    ("setdialect", set_dialect),
    ("setfd", set_descriptor),
    ("setstats", set_statistics),
    ("want", want),
    ("was_reset", |call| call.reply(call.arg(1).object::<Stream>()?.link().is_some_and(|link| link.was_reset()))),
];

/// These can fail inside OpenSSL only in the steps of a link, which tidy its error queue.
pub const LEAN_METHODS: &[Export] =
    &[("dirty", dirty), ("getfd", descriptor), ("send", send), ("settimeout", set_timeout)];
pub const RECEIVE: Hot = hot!("receive", receive);

fn handshake(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    let mut hooks = LuaHooks::new::<Stream>(call.arg(1));
    let timer = Timer::new(stream.limits.get());
    let outcome = stream.link().map_or(Err(Stop::Closed), |link| link.turn(&mut hooks, timer).handshake());
    match outcome {
        Ok(()) => call.reply(true),
        Err(stop) => call.reply((false, stream.message(stop)?)),
    }
}

#[inline(always)]
fn receive(call: &Call) -> Result<Reply> {
    let wants_line = call.count() == 1 || call.count() == 2 && matches!(call.arg(2).string(), Some(b"*l"));
    // So short a reply runs no Lua code, which could want the stream too.
    if wants_line
        && let Some(mut stream) = call.usable_self::<Stream>()
        && let Some(line) = stream.reader.get_mut().buffered_line(Reply::SHORT)
    {
        return call.reply((line, Data::Nil, Data::Nil));
    }
    receive_any(call)
}

/// Apart, so that a line from the buffer does not pay for its large frame.
#[inline(never)]
fn receive_any(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    let pattern = pattern_from_value(call.arg(2))?;
    let prefix = call.arg(3).optional(Value::bytes)?.unwrap_or_default();
    let mut reader = exclusive(&stream.reader)?;
    if let (Pattern::Line, []) = (pattern, prefix)
        && let Some(line) = reader.buffered_line(usize::MAX)
    {
        return call.reply((line, Data::Nil, Data::Nil));
    }
    let mut hooks = LuaHooks::new::<Stream>(call.arg(1));
    let Received { bytes, stop } = match stream.link_for_io() {
        Some(link) => reader.receive(&mut link.turn(&mut hooks, Timer::new(stream.limits.get())), pattern, prefix),
        None => Received { bytes: prefix, stop: Some(Stop::Closed) },
    };
    let Some(stop) = stop else {
        let reply = call.reply((bytes, Data::Nil, Data::Nil));
        reader.trim();
        return reply;
    };
    let reply = call.reply((Data::Nil, stream.message(stop)?, bytes));
    // All was handed out, and a stream that now lies idle should hold no buffer.
    reader.discard();
    reply
}

#[inline]
fn pattern_from_value(value: Value) -> Result<Pattern> {
    match value.kind() {
        Kind::Nil => return Ok(Pattern::Line),
        Kind::Number => {}
        _ => match value.bytes()? {
            [b'*', b'l', ..] => return Ok(Pattern::Line),
            [b'*', b'a', ..] => return Ok(Pattern::All),
            _ => {}
        },
    }
    match value.number() {
        Ok(count) if count >= 0.0 => Ok(Pattern::Count(count as usize)),
        _ => Err(value.error("invalid receive pattern")),
    }
}

fn send(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    let data = call.arg(2).bytes()?;
    let index = |position, default| Ok::<_, Error>(call.arg(position).optional(Value::number)?.unwrap_or(default));
    let range = substring(data.len(), index(3, 1.0)? as i64, index(4, -1.0)? as i64);
    if range.is_empty() {
        return call.reply((range.start, Data::Nil, Data::Nil));
    }
    let mut unsent = &data[range.clone()];
    let mut hooks = LuaHooks::new::<Stream>(call.arg(1));
    let timer = Timer::new(stream.limits.get());
    let outcome = stream.link_for_io().map_or(Err(Stop::Closed), |link| link.turn(&mut hooks, timer).send(&mut unsent));
    let last = range.end - unsent.len();
    stream.sent.set(stream.sent.get().wrapping_add((last - range.start) as u64));
    match outcome {
        Ok(()) => call.reply((last, Data::Nil, Data::Nil)),
        Err(stop) => call.reply((Data::Nil, stream.message(stop)?, last)),
    }
}

/// The offsets of `string.sub(data, first, last)`. An empty range may start beyond the data.
fn substring(length: usize, first: i64, last: i64) -> Range<usize> {
    let position = |index: i64| {
        let magnitude = usize::try_from(index.unsigned_abs()).unwrap_or(usize::MAX);
        if index < 0 { (length + 1).saturating_sub(magnitude) } else { magnitude }
    };
    position(first).saturating_sub(1)..position(last).min(length)
}

fn close(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    let mut reader = exclusive(&stream.reader)?;
    let link = exclusive(&stream.link)?.take();
    reader.discard();
    let outcome = link.map_or(Ok(()), |mut link| link.close(stream.limits.get().bounded()));
    match stream.is_luasec.get() {
        true => call.reply(()),
        false => call.reply(outcome.map(|()| true)?),
    }
}

fn dirty(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    let is_buffered = !exclusive(&stream.reader)?.unread().is_empty();
    call.reply(is_buffered || stream.link().is_some_and(|link| link.connection.view().pending() > 0))
}

fn want(call: &Call) -> Result<Reply> {
    let wants = call.arg(1).object::<Stream>()?.link().and_then(|link| link.wants());
    call.reply(match wants {
        None => "nothing",
        Some(Interest::Read) => "read",
        Some(Interest::Write) => "write",
    })
}

fn descriptor(call: &Call) -> Result<Reply> {
    let descriptor = call.arg(1).object::<Stream>()?.link().and_then(|link| link.descriptor());
    call.reply(descriptor.unwrap_or(NO_DESCRIPTOR))
}

fn set_descriptor(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    let mut link = exclusive(&stream.link)?;
    let link = link.as_mut().filter(|link| !link.is_established());
    link.ok_or_else(|| call.arg(1).error("invalid SSL object state"))?.set_socket(socket_from_value(call.arg(2))?)?;
    call.reply(())
}

fn peer_address(call: &Call) -> Result<Reply> {
    let address = call.arg(1).object::<Stream>()?.link().and_then(|link| link.peer_address());
    reply_address(call, &address.ok_or(Stop::Closed)??)
}

pub fn reply_address(call: &Call, address: &SockAddr) -> Result<Reply> {
    let address = address.as_socket().ok_or_else(|| Error::failure("not an IP socket"))?;
    call.reply((address.ip().to_string(), address.port(), if address.is_ipv4() { "inet" } else { "inet6" }))
}

fn set_timeout(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    stream.limits.set(changed_limits(call, stream.limits.get())?);
    call.reply(1)
}

/// Applies the arguments of `settimeout`.
pub fn changed_limits(call: &Call, limits: Limits) -> Result<Limits> {
    let limit = call.arg(2).optional(Value::number)?.and_then(timeout::from_seconds);
    match call.arg(3).optional(Value::bytes)? {
        None | Some([b'b', ..]) => Ok(Limits { block: limit, ..limits }),
        Some([b't' | b'r', ..]) => Ok(Limits { total: limit, ..limits }),
        Some(_) => Err(call.arg(3).error("invalid timeout mode")),
    }
}

fn set_dialect(call: &Call) -> Result<Reply> {
    let is_luasec = call.arg(2).choice(&[("native", false), ("luasec", true)])?;
    call.arg(1).object::<Stream>()?.is_luasec.set(is_luasec);
    call.reply(())
}

fn statistics(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    let (received, (age, since)) = (exclusive(&stream.reader)?.consumed, stream.age.get());
    call.reply((received, stream.sent.get(), age + since.elapsed().as_secs_f64()))
}

fn set_statistics(call: &Call) -> Result<Reply> {
    let stream = call.arg(1).object::<Stream>()?;
    let [received, sent, age] = [2, 3, 4].map(|position| call.arg(position).optional(Value::number));
    let (received, sent, age) = (received?, sent?, age?);
    if let Some(received) = received {
        exclusive(&stream.reader)?.consumed = received as u64;
    }
    stream.sent.set(sent.map_or(stream.sent.get(), |sent| sent as u64));
    stream.age.set(age.map_or(stream.age.get(), |age| (age, Instant::now())));
    call.reply(1)
}

fn describe(call: &Call) -> Result<Reply> {
    let object = call.arg(1);
    let is_open = !object.is_closed::<Stream>()? && object.object::<Stream>()?.link().is_some();
    call.reply(format!("{}: {:#x}{}", Stream::info().name, object.address(), if is_open { "" } else { " (closed)" }))
}
