//! Methods that give a field without an argument, and set it with one.

use openssl::x509::X509Extension;

use super::{Request, parse, this};
use crate::api::pkey;
use crate::api::x509::access;
use crate::api::x509::attribute::{self, Attribute};
use crate::api::x509::extension;
use crate::api::x509::manual::attributes::add_named;
use crate::api::x509::name::{self, Name};
use crate::bind::{Call, Export, Kind, Reply, Value};
use crate::error::{Explain, Result};
use crate::sys::x509::extension::{Context, last_of_each_type};
use crate::sys::x509::request::{self as native, Editor};

pub const METHODS: &[Export] = &[
    ("attr_count", attribute_count),
    ("attribute", attribute),
    ("extensions", extensions),
    ("public", public_key),
    ("subject", subject),
    ("version", version),
];

impl Request {
    pub(super) fn requested_extensions(&self) -> Result<Vec<X509Extension>> {
        native::extensions(self).context("the request's extensions are damaged")
    }

    pub(super) fn read_extensions(&self, value: Value) -> Result<Vec<X509Extension>> {
        extension::list_from_value(value, &Context { request: Some(self), ..Context::default() })
    }

    pub(super) fn add_extensions(&mut self, added: Vec<X509Extension>) -> Result<()> {
        let all = last_of_each_type(self.requested_extensions()?.into_iter().chain(added))?;
        self.editor()?.set_extensions(all)
    }
}

/// Changes the request that a method was called on, and answers `true`.
pub fn change(call: &Call, edit: impl FnOnce(&mut Editor) -> Result<()>) -> Result<Reply> {
    access::change(call, |request: &mut Request| edit(&mut request.editor()?))
}

fn version(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(Value::integer)? {
        None => call.reply(this(call)?.version()),
        Some(version) => change(call, |request| request.set_version(version)),
    }
}

fn subject(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(name::from_value)? {
        None => call.reply(Name::copy(this(call)?.subject_name())?),
        Some(name) => change(call, |request| request.set_subject(&name)),
    }
}

pub fn public_key(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(pkey::from_value)? {
        None => call.reply(this(call)?.key()?),
        Some(key) => change(call, |request| request.set_key(&key)),
    }
}

fn extensions(call: &Call) -> Result<Reply> {
    if matches!(call.arg(2).kind(), Kind::Nil | Kind::Boolean) {
        return call.reply(parse::extensions(&this(call)?)?);
    }
    let added = this(call)?.read_extensions(call.arg(2))?;
    call.arg(1).object_mut::<Request>()?.add_extensions(added)?;
    call.reply(true)
}

fn attribute_count(call: &Call) -> Result<Reply> {
    call.reply(native::attribute_count(&*super::from_value(call.arg(1))?))
}

/// `attribute(position)` gets, `attribute(position, nil)` removes, and anything else is added.
fn attribute(call: &Call) -> Result<Reply> {
    if call.arg(2).kind() != Kind::Number {
        let added = read_attributes(call.arg(2))?;
        return change(call, |request| added.iter().try_for_each(|attribute| request.add_attribute(attribute)));
    }
    let position = usize::try_from(call.arg(2).integer::<i64>()?).unwrap_or(usize::MAX);
    let found = match call.arg(3) {
        _ if call.count() < 3 => native::attribute(&*super::from_value(call.arg(1))?, position)?,
        last if last.is_nil() => call.arg(1).object_mut::<Request>()?.editor()?.remove_attribute(position)?,
        last => return Err(last.type_error("nil")),
    };
    call.reply(found)
}

/// An attribute, or a table of them.
pub fn read_attributes(value: Value) -> Result<Vec<Attribute>> {
    if value.kind() != Kind::Table || !value.member("object")?.is_nil() {
        return Ok(vec![attribute::from_value(value)?]);
    }
    let mut attributes = value.table()?.map(attribute::from_value)?;
    add_named(&mut attributes, value)?;
    Ok(attributes)
}
