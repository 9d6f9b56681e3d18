//! `verify` and `decrypt` with one table of options.

use std::borrow::Cow;

use super::arguments::{self, Content};
use super::signature::certificate_list;
use super::streams::{self, Output};
use super::{Document, format, smime};
use crate::api::{cipher, pkey, x509};
use crate::bind::{Call, Kind, Reply, Value};
use crate::error::{Explain, Result};
use crate::logic::cms::{armour, reading};
use crate::sys::cms::{self, Credential};
use crate::sys::x509::verify::{Conditions, LEAST_SECURITY_LEVEL};

const VERIFICATION: &[&str] =
    &["message", "trust", "content", "input", "intermediates", "purpose", "time", "crls", "output"];
const DECRYPTION: &[&str] = &["message", "key", "cert", "password", "cipher", "padding", "output"];

pub fn verify(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(VERIFICATION)?;
    let (message, input, trust) = (options.field("message")?, options.field("input")?, options.field("trust")?);
    let record = |signers| match message.is::<Document>() {
        true => message.object_mut::<Document>().map(|mut document| document.signers = signers),
        false => Ok(()),
    };
    record(Vec::new())?;
    if trust.is_nil() {
        return Err(trust.type_error("store or certificates"));
    }
    let mut output = Output::new(options.field("output")?, &[message, input])?;
    let mut given = Content::of(options)?;
    x509::refuse_fields([trust], smime::VERIFICATION_FIELDS)?;
    let store = x509::store_from_value(trust).context("trust")?;
    let crls = options.field("crls")?.optional(x509::crl::list_from_value).context("crls")?;
    let conditions = Conditions {
        intermediates: arguments::certificates(options.field("intermediates")?).context("intermediates")?,
        crls: crls.as_ref().map(|crls| crls.iter().map(|crl| &**crl).collect()),
        purpose: options.field("purpose")?.optional(x509::purpose_from_value)?,
        time: x509::moment(options.field("time")?)?,
        security_level: Some(LEAST_SECURITY_LEVEL),
        ..Conditions::default()
    };
    let (mut binary, part) = read(message)?;
    if let Some(part) = part {
        if given.map(Content::whole).transpose()?.is_some_and(|given| *given != *part) {
            return Err(cms::other_content());
        }
        given = Some(Content::Bytes(part.into()));
    }
    output.holds_back |= !binary.is_stream() && !given.as_ref().is_some_and(Content::is_stream);
    // Content that came from `input` may be of any length, and the caller has it already.
    let wants_content = output.is_stream() || input.is_nil();
    let signers =
        reading::verify(binary.source(), given.as_mut().map(Content::source), &store, conditions, &mut |piece| {
            if wants_content { output.write(piece) } else { Ok(()) }
        })?;
    let content = output.finish()?.filter(|_| wants_content);
    record(signers.clone())?;
    match content {
        Some(content) => call.reply((&content[..], certificate_list(&signers))),
        None => call.reply((true, certificate_list(&signers))),
    }
}

pub fn decrypt(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(DECRYPTION)?;
    let (message, key, certificate) = (options.field("message")?, options.field("key")?, options.field("cert")?);
    let mut output = Output::new(options.field("output")?, &[message])?;
    let cipher = options.field("cipher")?.optional(cipher::from_value)?;
    let padding = options.field("padding")?.optional(arguments::padding)?;
    let pair = match key.is_nil() && certificate.is_nil() {
        true => None,
        false => {
            Some((pkey::from_value_or_text(key).context("key")?, arguments::certificate(certificate).context("cert")?))
        }
    };
    let credentials = [
        pair.as_ref().map(|(key, certificate)| Credential::Private(key, certificate)),
        options.field("password")?.optional(Value::short_bytes)?.map(Credential::Password),
    ];
    let credentials: Vec<_> = credentials.into_iter().flatten().collect();
    if credentials.is_empty() {
        return Err(call.arg(1).error("give key and cert, or a password"));
    }
    let (mut binary, _) = read(message)?;
    output.holds_back |= !binary.is_stream();
    reading::decrypt(binary.source(), &credentials, cipher.as_ref(), padding, &mut |piece| output.write(piece))
        .context("cannot decrypt")?;
    match output.finish()? {
        Some(content) => call.reply(&content[..]),
        None => call.reply(true),
    }
}

/// A message in binary, and the first part of a `multipart/signed`.
fn read(message: Value<'_>) -> Result<(Content<'_>, Option<Vec<u8>>)> {
    let text = match message.kind() {
        Kind::String => Cow::Borrowed(message.bytes()?),
        Kind::Userdata if message.is::<Document>() => {
            return Ok((Content::Bytes(message.object::<Document>()?.message()?.to_der()?.into()), None));
        }
        Kind::Userdata | Kind::Table => match armour::unwrap(streams::source(message)?)? {
            Ok(binary) => return Ok((Content::Stream(binary), None)),
            Err(mut text) => text.whole()?.into(),
        },
        _ => return Err(message.type_error("openssl.cms, string, file or openssl.bio")),
    };
    if armour::is_binary(&text) {
        return Ok((Content::Bytes(text), None));
    }
    let (parsed, part) = format::parse(&text, None, 0)?;
    Ok((Content::Bytes(parsed.to_der()?.into()), part))
}
