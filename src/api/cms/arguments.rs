//! Arguments that the functions share.

use std::borrow::Cow;
use std::ffi::c_int;

use openssl::x509::X509;
use openssl_sys as ffi;

use super::{Document, streams};
use crate::api::bio::{self, Bio};
use crate::api::cms::smime;
use crate::api::x509;
use crate::bind::{Call, Kind, Reply, Table, Value};
use crate::error::Result;
use crate::logic::cms::source::Source;
use crate::sys::cms::{Flags, PARTIAL, Padding, STREAM};
use crate::sys::memory;

pub const FLAGS: &[(&str, c_int)] = &[
    ("text", 0x1),
    ("nocerts", 0x2),
    ("no_content_verify", 0x4),
    ("no_attr_verify", 0x8),
    ("nosigs", 0xc),
    ("nointern", 0x10),
    ("no_signer_cert_verify", 0x20),
    ("noverify", 0x20),
    ("detached", 0x40),
    ("binary", 0x80),
    ("noattr", 0x100),
    ("nosmimecap", 0x200),
    ("nooldmimetype", 0x400),
    ("crlfeol", 0x800),
    ("stream", 0x1000),
    ("nocrl", 0x2000),
    ("partial", 0x4000),
    ("reuse_digest", 0x8000),
    ("use_keyid", 0x10000),
    ("debug_decrypt", 0x20000),
    ("key_param", 0x40000),
    // The manual's. Content is attached unless `detached` is given, and CMS has no switch for chains.
    ("nodetached", 0),
    ("nochain", 0),
];

pub fn flags(value: Value) -> Result<Flags> {
    // With these OpenSSL leaves a signer half made. Digests are reused wherever that is needed.
    Ok(smime::flags(value, FLAGS)? as Flags & !(ffi::CMS_REUSE_DIGEST | ffi::CMS_KEY_PARAM))
}

/// Flags for a step that completes its message at once.
pub fn immediate_flags(value: Value) -> Result<Flags> {
    Ok(flags(value)? & !(PARTIAL | STREAM))
}

/// Whether this is flags, where certificates could stand too.
pub fn is_flags(value: Value) -> Result<bool> {
    let first = if value.kind() == Kind::Table { value.table()?.get(1)? } else { value };
    Ok(first.kind() == Kind::Number || first.kind() == Kind::String && flags(first).is_ok())
}

/// Whether this is a table with any of these fields.
pub fn has_options(value: Value, names: &[&'static str]) -> Result<bool> {
    if value.kind() != Kind::Table {
        return Ok(false);
    }
    names.iter().try_fold(false, |found, name| Ok(found || !value.member(name)?.is_nil()))
}

pub fn is_content(value: Value) -> bool {
    value.is_string_or_number() || value.is::<Bio>()
}

/// The content of a new message, which may be left for later if the flags say so.
pub fn initial_content(value: Value<'_>, flags: Flags) -> Result<Option<Cow<'_, [u8]>>> {
    if flags & (PARTIAL | STREAM) == 0 { bio::input(value).map(Some) } else { value.optional(bio::input) }
}

/// Content that is given to a message made earlier. A bio that making it has drained stands for
/// what it held, since OpenSSL would not have read a streamed message's content until now.
pub fn later_content<'a>(value: Value<'a>, document: &Document) -> Result<Cow<'a, [u8]>> {
    let content = bio::input(value)?;
    Ok(match document.origin() {
        Some((_, Some(earlier))) if content.is_empty() && value.is::<Bio>() => memory::copy(earlier)?.into(),
        _ => content,
    })
}

pub fn certificate(value: Value) -> Result<X509> {
    x509::from_value(value).map(X509::from)
}

/// A list within a table of options, where a field that has slipped into it must not go unnoticed.
pub fn certificates(value: Value) -> Result<Vec<X509>> {
    for names in [smime::ENCRYPTION_FIELDS, smime::VERIFICATION_FIELDS, &["password", "padding"]] {
        x509::refuse_fields([value], names)?;
    }
    x509::native_list(value)
}

pub fn padding(name: Value) -> Result<Padding> {
    name.choice(&[("pkcs1", Padding::Pkcs1), ("oaep", Padding::Oaep)])
}

/// Bytes that are in memory, or yet to be read.
pub enum Content<'a> {
    Bytes(Cow<'a, [u8]>),
    Stream(Source<'a>),
}

impl<'a> Content<'a> {
    /// The field `content`, or the field `input`.
    pub fn of(options: Table<'a>) -> Result<Option<Self>> {
        match (options.field("content")?, options.field("input")?) {
            (content, input) if input.is_nil() => content.optional(|content| bio::input(content).map(Self::Bytes)),
            (content, input) if content.is_nil() => Ok(Some(Self::Stream(streams::source(input)?))),
            _ => Err(options.value().error("give content or input, not both")),
        }
    }

    pub fn is_stream(&self) -> bool {
        matches!(self, Self::Stream(_))
    }

    /// A stream is used up by this.
    pub fn source(&mut self) -> Source<'_> {
        match self {
            Self::Bytes(bytes) => Source::of(bytes),
            Self::Stream(source) => std::mem::replace(source, Source::of(b"")),
        }
    }

    pub fn whole(self) -> Result<Cow<'a, [u8]>> {
        match self {
            Self::Bytes(bytes) => Ok(bytes),
            Self::Stream(mut source) => source.whole().map(Cow::Owned),
        }
    }
}

/// What follows the detached content in a function that opens a message: an output bio,
/// flags and options, each of which may be left out.
pub struct Tail<'a> {
    pub output: Option<Value<'a>>,
    pub flags: Flags,
    pub options: Option<Table<'a>>,
}

impl<'a> Tail<'a> {
    pub fn from(call: &'a Call, position: i32, option_names: &[&'static str]) -> Result<Self> {
        let mut tail = Self { output: None, flags: 0, options: None };
        for value in call.args_from(position) {
            if value.is::<Bio>() && tail.output.is_none() {
                tail.output = Some(value);
            } else if has_options(value, option_names)? {
                tail.options = Some(value.table()?);
            } else {
                tail.flags |= flags(value)?;
            }
        }
        Ok(tail)
    }

    /// Returns the content, or writes it to the output bio and returns true.
    pub fn reply(&self, call: &Call, content: &[u8]) -> Result<Reply> {
        let Some(output) = self.output else { return call.reply(content) };
        bio::output(output, content)?;
        call.reply(true)
    }
}
