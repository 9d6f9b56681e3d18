//! `sign` and `encrypt` with one table of options.

use openssl::nid::Nid;

use super::arguments::{self, Content};
use super::encryption::DEFAULT_ITERATIONS;
use super::smime::{self, Format};
use super::streams::Output;
use super::{Document, reply_document};
use crate::api::{cipher, digest, pkey, x509};
use crate::bind::{Call, Reply, Table, Value};
use crate::error::{Explain, Result};
use crate::logic::cms::armour::{self, Armour};
use crate::logic::cms::document::{AUTH_ENVELOPED, Recipe};
use crate::logic::cms::writing;
use crate::logic::reader::cost::MOST_ITERATIONS;
use crate::sys::cms::{BINARY, DETACHED, Message, Padding, Passage, Recipients, Signer, Sink};

const SIGNING: &[&str] =
    &["content", "input", "cert", "key", "chain", "detached", "digest", "padding", "output", "format"];
const ENCRYPTION: &[&str] =
    &["content", "input", "recipients", "password", "iterations", "cipher", "padding", "output", "format"];

pub fn sign(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(SIGNING)?;
    let (mut content, mut target) = (required_content(options)?, Target::of(options)?);
    let is_detached = options.field("detached")?.optional(Value::boolean)?.unwrap_or(false);
    let flags = if is_detached { BINARY | DETACHED } else { BINARY };
    let is_pss = options.field("padding")?.optional(|name| name.choice(&[("pkcs1", false), ("pss", true)]))?;
    let digest = options.field("digest")?.optional(digest::from_value)?;
    x509::refuse_fields([options.field("cert")?, options.field("chain")?], smime::SIGNING_FIELDS)?;
    // A file with a certificate often holds its issuers too.
    let mut certificates = x509::outgoing::list_from_value(options.field("cert")?).context("cert")?.into_iter();
    let certificate = certificates.next().ok_or(options.field("cert")?.error("the list is empty"))?;
    let chain = x509::outgoing::native_list(options.field("chain")?).context("chain")?;
    let others: Vec<_> = certificates.map(Into::into).chain(chain).collect();
    let key = pkey::from_value_or_text(options.field("key")?).context("key")?;
    let signer = Signer::new(certificate.into(), key, digest, flags)?.with_pss(is_pss)?;

    if is_detached && target.format == Format::Smime {
        let (opening, armour) = Armour::multipart(signer.digest())?;
        target.output.write(opening.as_bytes())?;
        let message =
            writing::sign_detached(&mut content.source(), &signer, &others, &mut |piece| target.output.write(piece))?;
        return target.write(call, Some(armour), |sink| sink(&message.to_der()?));
    }
    let document = match content {
        Content::Stream(ref mut source) if is_detached => {
            let mut document = Document::from(writing::sign_detached(source, &signer, &others, &mut |_| Ok(()))?);
            document.signers.push(signer.certificate);
            document
        }
        Content::Stream(ref mut source) if target.output.is_stream() => {
            let armour = target.armour(Nid::PKCS7_SIGNED);
            return target.write(call, armour, |sink| writing::sign(source, &signer, &others, sink));
        }
        _ => Document::new(Recipe::Signed { signers: vec![signer], others }, Some(&content.whole()?), flags)?,
    };
    target.deliver(call, document)
}

pub fn encrypt(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(ENCRYPTION)?;
    let (content, target) = (required_content(options)?, Target::of(options)?);
    let cipher = cipher::from_value_or(options.field("cipher")?, c"AES-256-GCM")?;
    let password = options.field("password")?.optional(Value::short_bytes)?;
    let iterations = options.field("iterations")?.optional(|count| match password {
        Some(_) => count.integer_in(1..=MOST_ITERATIONS as i32),
        None => Err(count.error("needs a password beside it")),
    })?;
    let recipients = Recipients {
        certificates: arguments::certificates(options.field("recipients")?).context("recipients")?,
        padding: options.field("padding")?.optional(arguments::padding)?.unwrap_or(Padding::Oaep),
        key: None,
        password: password.map(|password| (password, iterations.unwrap_or(DEFAULT_ITERATIONS))),
    };
    if recipients.certificates.is_empty() && password.is_none() {
        return Err(call.arg(1).error("no recipient: give recipients or a password"));
    }
    match content {
        Content::Stream(mut source) if target.output.is_stream() => {
            let passage = Passage::encrypting(&recipients, &cipher)?;
            let armour = target.armour(if cipher.mode().is_aead() { AUTH_ENVELOPED } else { Nid::PKCS7_ENVELOPED });
            target.write(call, armour, |sink| writing::encrypt(&mut source, passage, sink))
        }
        _ => target.deliver(call, Message::enveloped(&content.whole()?, &recipients, &cipher, BINARY)?.into()),
    }
}

fn required_content(options: Table<'_>) -> Result<Content<'_>> {
    Content::of(options)?.ok_or_else(|| options.value().error("give content or input"))
}

/// Where a new message goes, and in what form.
struct Target<'a> {
    output: Output<'a>,
    format: Format,
}

impl<'a> Target<'a> {
    fn of(options: Table<'a>) -> Result<Self> {
        let output = Output::new(options.field("output")?, &[options.field("input")?])?;
        let format = options.field("format")?.optional(|name| match output.is_stream() {
            true => name.choice(&[("der", Format::Der), ("pem", Format::Pem), ("smime", Format::Smime)]),
            false => Err(name.error("needs an output beside it; a message has export")),
        })?;
        Ok(Self { output, format: format.unwrap_or(Format::Der) })
    }

    fn armour(&self, kind: Nid) -> Option<Armour> {
        match self.format {
            Format::Der => None,
            Format::Pem => Some(Armour::pem()),
            Format::Smime => Some(Armour::mail(kind)),
        }
    }

    fn deliver(self, call: &Call, document: Document) -> Result<Reply> {
        if !self.output.is_stream() {
            return reply_document(call, document);
        }
        let armour = self.armour(document.kind());
        self.write(call, armour, |sink| sink(&document.message()?.to_der()?))
    }

    fn write(mut self, call: &Call, armour: Option<Armour>, write: impl FnOnce(Sink) -> Result<()>) -> Result<Reply> {
        armour::write(armour, &mut |bytes| self.output.write(bytes), write)?;
        self.output.finish()?;
        call.reply(true)
    }
}
