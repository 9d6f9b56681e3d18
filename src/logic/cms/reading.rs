//! Verifies and decrypts a message as it arrives. The verdict comes after the content has been passed on.

use openssl::nid::Nid;
use openssl::x509::X509;

use super::coverage::{self, Excerpt};
use super::document::{AUTH_ENVELOPED, require_kind};
use super::envelope::{self, Envelope};
use super::source::Source;
use super::splitter::Splitter;
use super::structure::{self, SET};
use crate::error::{Error, Explain, Result};
use crate::logic::reader::der::{OCTET_STRING, element};
use crate::sys::cipher::Cipher;
use crate::sys::cms::{self, BINARY, Credential, Message, Padding, Passage, Sink};
use crate::sys::x509::Store;
use crate::sys::x509::verify::Conditions;

/// The signers' certificates. Content that is `given` must equal any that the message holds.
pub fn verify(
    message: Source,
    given: Option<Source>,
    store: &Store,
    conditions: Conditions,
    sink: Sink,
) -> Result<Vec<X509>> {
    let (mut splitter, kind) = Splitter::new(message)?;
    require_kind(kind, &[Nid::PKCS7_SIGNED], "signed")?;
    let is_attached = splitter.read_head()?;
    let mut hashes = Passage::hashing(parse_signed(&splitter.outline(&[SET, 0])?)?.0)?;
    let mut excerpt = Excerpt::default();
    let mut take = |piece: &[u8]| {
        excerpt.add(piece);
        hashes.update(piece, sink)
    };
    match given {
        None if is_attached => splitter.pass_content(true, &mut take)?,
        None => return Err(cms::no_content()),
        Some(mut given) if is_attached => {
            splitter.pass_content(true, &mut |piece| {
                if !given.peek(piece.len())?.starts_with(piece) {
                    return Err(cms::other_content());
                }
                given.skip(piece.len());
                take(piece)
            })?;
            if !given.peek(1)?.is_empty() {
                return Err(cms::other_content());
            }
        }
        Some(mut given) => given.pass_all(&mut take)?,
    }
    let (message, der) = parse_signed(&splitter.finish()?)?;
    let signers = message.verify_hashed(&hashes, store, conditions)?;
    coverage::refuse_rearranged_excerpt(&der, &excerpt)?;
    Ok(signers)
}

/// Uses the first of `credentials` that fits, and reports the first failure if none does. A `cipher` or
/// `padding` is the only one that is accepted.
pub fn decrypt(
    message: Source,
    credentials: &[Credential],
    cipher: Option<&Cipher>,
    padding: Option<Padding>,
    sink: Sink,
) -> Result<()> {
    let (mut splitter, kind) = Splitter::new(message)?;
    require_kind(kind, &[Nid::PKCS7_ENVELOPED, AUTH_ENVELOPED], "enveloped")?;
    if !splitter.read_head()? {
        return Err(cms::no_content());
    }
    // The tag follows the content, but OpenSSL wants one to begin with.
    let stand_in = if kind == AUTH_ENVELOPED { element(OCTET_STRING, &[&[0; 16]])? } else { Vec::new() };
    let (_, der) = parse(&splitter.outline(&stand_in)?)?;
    let used = envelope::content_cipher(kind, &der)?;
    if let Some(wanted) = cipher.filter(|wanted| wanted.name() != used.name()) {
        return Err(Error::failure(format!("the message uses {}, not {}", used.label(), wanted.label())));
    }
    let envelope = Envelope { der: &der, detached: None, flags: BINARY, padding };
    let mut attempts = credentials.iter().map(|&credential| envelope.begin(credential));
    let first = attempts.next().unwrap_or_else(|| Err(Error::failure("there is nothing to decrypt with")));
    let (mut decryption, is_sound) = first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))?;

    splitter.pass_content(false, &mut |piece| decryption.update(piece, sink))?;
    let (_, der) = parse(&splitter.finish()?)?;
    envelope::content_cipher(kind, &der)?;
    let tag = (kind == AUTH_ENVELOPED).then(|| structure::lone_tag(structure::body(&der))).transpose()?;
    decryption.finish(tag, sink)?;
    if is_sound { Ok(()) } else { Err(cms::bad_decrypt()) }
}

/// The message, and its DER: the checks must see what OpenSSL has made of it.
fn parse(outline: &[u8]) -> Result<(Message, Vec<u8>)> {
    let message = Message::from_der(outline).context("the message is damaged")?;
    // OpenSSL also takes tags in a long form, behind which content would have gone unseen.
    if message.content().is_some() {
        return Err(Error::failure("the message is damaged"));
    }
    let der = message.to_der()?;
    Ok((message, der))
}

fn parse_signed(outline: &[u8]) -> Result<(Message, Vec<u8>)> {
    let (message, der) = parse(outline)?;
    structure::check_signed(structure::body(&der))?;
    Ok((message, der))
}
