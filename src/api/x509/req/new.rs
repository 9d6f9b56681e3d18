//! `x509.req.new`.

use super::Request;
use crate::api::pkey;
use crate::api::x509::name::{self, Name};
use crate::api::x509::{alt_names, signing_digest};
use crate::bind::{Call, Kind, Reply, Value};
use crate::error::{Explain, Result};
use crate::logic::x509::field::find_field;
use crate::sys::pkey::Key;

const OPTIONS: &[&str] = &["subject", "key", "dns", "ip", "email", "uri"];

/// `new(options)`, or `new([subject] [, key [, digest]])`.
pub(super) fn new(call: &Call) -> Result<Reply> {
    if is_options(call.arg(1))? {
        return from_options(call);
    }
    let key_position = if call.arg(1).is::<Key>() { 1 } else { 2 };
    let mut request = Request::empty()?;
    if key_position == 2 && !call.arg(1).is_nil() {
        request.editor()?.set_subject(&*name::from_value(call.arg(1))?)?;
    }
    if let Some(key) = call.arg(key_position).optional(pkey::private_from_value)? {
        request.sign(&key, signing_digest(&key, call.arg(key_position + 1))?)?;
    }
    call.reply(request)
}

/// No name has a field called `key` or `subject`, unless the program has registered one.
fn is_options(value: Value) -> Result<bool> {
    let mut found = false;
    if value.kind() == Kind::Table {
        value.table()?.each_pair(|key, _| {
            if key.kind() == Kind::String {
                let key = key.bytes()?;
                found |= matches!(key, b"key" | b"subject") && find_field(key).is_none();
            }
            Ok(())
        })?;
    }
    Ok(found)
}

fn from_options(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(OPTIONS)?;
    if let Some(extra) = [call.arg(2), call.arg(3)].into_iter().find(|extra| !extra.is_nil()) {
        return Err(extra.error("no argument may follow a table of options"));
    }
    let given_key = options.field("key")?;
    let key = pkey::from_value_or_text(given_key).context("key")?;
    if !key.is_private() {
        return Err(given_key.error("private key expected"));
    }
    let subject = options.field("subject")?.optional(name::from_value)?.map_or_else(Name::empty, Ok)?;
    let anonymous = subject.entries().next().is_none();
    let mut request = Request::empty()?;
    request.editor()?.set_subject(&subject)?;
    match alt_names::from_options(options)?.filter(|names| !names.is_empty()) {
        Some(names) => request.add_extensions(vec![names.to_extension(anonymous)?])?,
        None if anonymous => return Err(options.value().error("a subject or an alternative name is needed")),
        None => {}
    }
    request.sign(&key, signing_digest(&key, call.arg(2))?)?;
    call.reply(request)
}
