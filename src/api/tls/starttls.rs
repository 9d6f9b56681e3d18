//! `openssl.tls.starttls`. If it raises, the socket is still the program's. If it returns, it is not.

use std::ffi::c_int;

use super::client::Client;
use super::{NO_DESCRIPTOR, Stream};
use crate::bind::{Call, Callback, Kind, Reply, Value};
use crate::error::{Error, Result, os_reason};
use crate::logic::tls::timeout::Timer;
use crate::sys::socket;

pub fn starttls(call: &Call) -> Result<Reply> {
    call.arg(2).text()?;
    let client = match Client::new(call.arg(2), call.arg(3)) {
        outcome @ (Ok(_) | Err(Error::Failure(_))) => outcome,
        Err(misuse) => return Err(misuse),
    };
    let (descriptor, has_plaintext) = take(call.arg(1))?;
    let socket = socket::adopt(descriptor)?;
    let mut client = client?;
    if has_plaintext {
        // Anyone on the path can have written it, and the program would take it for the server's.
        return Err(Error::failure("the socket has unread plaintext in its buffer"));
    }
    client.link.set_socket(Some(socket))?;
    let timer = Timer::new(client.limits);
    call.reply(client.into_stream(timer)?)
}

/// The descriptor, which an object has given up by then, and whether that object holds unread input.
fn take(value: Value) -> Result<(c_int, bool)> {
    let checked = |descriptor| match socket::require_stream(descriptor) {
        Ok(()) => Ok(descriptor),
        Err(error) => Err(value.error(os_reason(&error))),
    };
    if value.kind() == Kind::Number {
        return Ok((checked(value.integer()?)?, false));
    }
    let (get, set, dirty) = (method(value, "getfd")?, method(value, "setfd")?, method(value, "dirty")?);
    let has_plaintext = dirty.invoke(value, |results| Ok(results.get(1).is_truthy()))?;
    let current = || get.invoke(value, |results| results.get(1).integer::<c_int>());
    let descriptor = checked(current()?)?;
    set.invoke((value, NO_DESCRIPTOR), |_| Ok(()))?;
    if current()? == descriptor {
        return Err(value.error("the socket did not give up its descriptor"));
    }
    Ok((descriptor, has_plaintext))
}

fn method<'a>(object: Value<'a>, name: &'static str) -> Result<Callback<'a>> {
    let is_candidate = matches!(object.kind(), Kind::Table | Kind::Userdata) && !object.is::<Stream>();
    let found = is_candidate.then(|| object.member(name)).transpose()?.and_then(|member| member.callback().ok());
    found.ok_or_else(|| object.type_error("a descriptor, or a plain socket with getfd, setfd and dirty,"))
}
