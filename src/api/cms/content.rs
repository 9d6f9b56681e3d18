//! Messages that need no key (plain, digested, compressed), and the content of any message.

use openssl::nid::Nid;

use super::arguments::{self, Tail};
use super::{Document, reply_document};
use crate::api::{bio, digest};
use crate::bind::{Call, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::compression;
use crate::logic::cms::document::{COMPRESSED, Recipe};
use crate::sys::asn1;
use crate::sys::cms::{self, Message};
use crate::sys::memory;

const DEFAULT_MAX_SIZE: usize = 256 << 20;

pub fn new(call: &Call) -> Result<Reply> {
    call.reply(Document::default())
}

pub fn wrap(call: &Call) -> Result<Reply> {
    make(call, Recipe::Data, call.arg(2))
}

pub fn digest(call: &Call) -> Result<Reply> {
    make(call, Recipe::Digested(digest::from_value_or(call.arg(2), c"SHA256")?), call.arg(3))
}

pub fn compress(call: &Call) -> Result<Reply> {
    if call.arg(2).optional(|name| name.choice(&[("zlib", true), ("rle", false)]))? == Some(false) {
        return Err(Error::failure("unsupported compression algorithm: CMS has only zlib"));
    }
    make(call, Recipe::Compressed, call.arg(3))
}

/// Makes a message around the first argument.
pub fn make(call: &Call, recipe: Recipe, flags: Value) -> Result<Reply> {
    let flags = arguments::flags(flags)?;
    let content = arguments::initial_content(call.arg(1), flags)?;
    reply_document(call, Document::new(recipe, content.as_deref(), flags)?)
}

pub fn unwrap(call: &Call) -> Result<Reply> {
    let (document, flags) = (call.arg(1).object::<Document>()?, arguments::flags(call.arg(2))?);
    let content = document.message_of(&[Nid::PKCS7_DATA], "plain data")?.content_or(None)?;
    call.reply(cms::plain_text(memory::copy(content)?, flags)?)
}

pub fn verify_digest(call: &Call) -> Result<Reply> {
    let tail = Tail::from(call, 3, &[])?;
    tail.reply(call, &digested_content(call.arg(1), call.arg(2), &tail)?)
}

pub fn digested_content(document: Value, detached: Value, tail: &Tail) -> Result<Vec<u8>> {
    let (document, detached) = (document.object::<Document>()?, detached.optional(bio::input)?);
    let message = document.message_of(&[Nid::PKCS7_DIGEST], "digested")?;
    message.verify_digest(detached.as_deref(), tail.flags).context("cannot verify the digest")
}

pub fn uncompress(call: &Call) -> Result<Reply> {
    const OPTIONS: &[&str] = &["max_size"];
    let (document, tail) = (call.arg(1).object::<Document>()?, Tail::from(call, 3, OPTIONS)?);
    let limit = match tail.options {
        Some(options) => options.value().options(OPTIONS)?.field("max_size")?.integer()?,
        None => DEFAULT_MAX_SIZE,
    };
    let detached = call.arg(2).optional(bio::input)?;
    let message = document.message_of(&[COMPRESSED], "compressed")?;
    let content = compression::uncompress(&message.to_der()?, message.content_or(detached.as_deref())?, limit)?;
    tail.reply(call, &cms::plain_text(content, tail.flags)?)
}

pub fn stored(call: &Call) -> Result<Reply> {
    let document = call.arg(1).object::<Document>()?;
    call.reply(document.message().ok().and_then(Message::content))
}

pub fn content_type(call: &Call) -> Result<Reply> {
    let document = call.arg(1).object::<Document>()?;
    call.reply(document.message().map_or_else(|_| asn1::object_from_nid(document.kind()), Message::content_type)?)
}

pub fn detached(call: &Call) -> Result<Reply> {
    let mut document = call.arg(1).object_mut::<Document>()?;
    let Some(detached) = call.arg(2).optional(Value::boolean)? else { return call.reply(document.is_detached()) };
    document.set_detached(detached)?;
    call.reply(true)
}

pub fn finish(call: &Call) -> Result<Reply> {
    let (mut document, flags) = (call.arg(1).object_mut::<Document>()?, arguments::flags(call.arg(3))?);
    let content = arguments::later_content(call.arg(2), &document)?;
    document.finish(&content, flags)?;
    if flags & cms::DETACHED != 0 && [Nid::PKCS7_SIGNED, Nid::PKCS7_DIGEST].contains(&document.kind()) {
        document.set_detached(true)?;
    }
    call.press(document.size())?;
    call.reply(true)
}
