//! Whether the signers of a SignedData speak of its content, where OpenSSL does not look. For CMS,
//! PKCS#7 and timestamps alike.

use openssl::hash::{MessageDigest, hash};

use super::structure::{self, SET};
use crate::error::{Error, Result};
use crate::logic::reader::der::{self, CONTEXT_0, Element, Header};
use crate::sys::cms::{self, Flags};

/// 1.2.840.113549.1.9.3
const CONTENT_TYPE: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x03";
/// 1.2.840.113549.1.9.4
const MESSAGE_DIGEST: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x04";

/// The encoding of what a signed or digested message holds.
pub fn embedded(message: &[u8]) -> Option<&[u8]> {
    let [_type, wrapper] = encapsulated(message).fields();
    (wrapper.tag == CONTEXT_0).then_some(wrapper.content)
}

/// Refuses what can be made of a good message without a key, and still has good signatures.
pub fn refuse_rearranged(message: &[u8], content: &[u8]) -> Result<()> {
    refuse(message, is_attribute_set(content))
}

/// The same for content that was not kept.
pub fn refuse_rearranged_excerpt(message: &[u8], content: &Excerpt) -> Result<()> {
    refuse(message, content.may_be_attribute_set())
}

/// The start of some content, and its length.
#[derive(Default)]
pub struct Excerpt {
    start: Vec<u8>,
    length: u64,
}

impl Excerpt {
    const LONGEST: usize = 1 << 20;

    pub fn add(&mut self, piece: &[u8]) {
        self.start.extend_from_slice(&piece[..piece.len().min(Self::LONGEST - self.start.len())]);
        self.length += piece.len() as u64;
    }

    /// Any `SET` that is too long to look into may be one.
    fn may_be_attribute_set(&self) -> bool {
        let unseen = self.length - self.start.len() as u64;
        match Header::read(&self.start) {
            _ if unseen == 0 => is_attribute_set(&self.start),
            Some((Header { tag: SET, length: Some(length), .. }, seen)) => length as u64 == seen.len() as u64 + unseen,
            _ => false,
        }
    }
}

fn refuse(message: &[u8], is_attribute_set: bool) -> Result<()> {
    let [stated_type] = encapsulated(message).fields();
    for (_, attributes) in signers(message) {
        // RFC 5652, section 11.1: only the attribute is signed.
        if values(attributes, CONTENT_TYPE).any(|signed_type| signed_type.content != stated_type.content) {
            return Err(Error::failure("the type of the content is not the one that was signed"));
        }
        // A signature over attributes is also one over their encoding, taken for content.
        if attributes.content.is_empty() && is_attribute_set {
            return Err(Error::failure("the content is the signed attributes of another message"));
        }
    }
    Ok(())
}

/// Refuses `content` if a signer's attributes hold the hash of something else. This needs no certificate.
pub fn require_signed(message: &[u8], content: &[u8]) -> Result<()> {
    for (algorithm, attributes) in signers(message) {
        if values(attributes, MESSAGE_DIGEST).any(|signed| is_other_hash(signed.content, algorithm, content)) {
            return Err(Error::failure("the content is not what was signed"));
        }
    }
    Ok(())
}

/// False if the first signer's attributes hold the hash of something else. It hashes once, however many have signed.
pub fn may_be_signed(message: &[u8], content: &[u8]) -> bool {
    signers(message).next().is_none_or(|(algorithm, attributes)| {
        values(attributes, MESSAGE_DIGEST).next().is_none_or(|hash| !is_other_hash(hash.content, algorithm, content))
    })
}

/// [`require_signed`] for `content` as the first part of a `multipart/signed` that is written with `flags`.
pub fn require_signed_part(message: &[u8], content: &[u8], flags: Flags) -> Result<()> {
    let written = cms::canonical_text(content, flags)?;
    // Readers turn line ends into CRLF unless they are told otherwise.
    require_signed(message, &written).or_else(|_| require_signed(message, &cms::canonical_text(&written, 0)?)).map_err(
        |error| {
            error
                .explained("the content is not what was signed; give the content and the flags that it was signed with")
        },
    )
}

fn encapsulated(message: &[u8]) -> Element<'_> {
    structure::body(message).fields::<3>()[2]
}

/// The digest algorithm and the signed attributes of each signer.
fn signers(message: &[u8]) -> impl Iterator<Item = (Element<'_>, Element<'_>)> {
    structure::body(message).children().last().unwrap_or_default().children().map(|signer| {
        let [_version, _name, algorithm, next] = signer.fields();
        (algorithm, if next.tag == CONTEXT_0 { next } else { Element::default() })
    })
}

fn values<'a>(attributes: Element<'a>, name: &'static [u8]) -> impl Iterator<Item = Element<'a>> {
    let named = attributes.children().map(Element::fields).filter(move |[kind, _]| kind.content == name);
    named.flat_map(|[_, values]| values.children())
}

fn is_attribute_set(content: &[u8]) -> bool {
    matches!(der::split(content), Some((set, [])) if set.tag == SET && values(set, MESSAGE_DIGEST).next().is_some())
}

/// False where that cannot be told: for an unknown digest, or SHAKE of another length.
fn is_other_hash(stated: &[u8], algorithm: Element, content: &[u8]) -> bool {
    let digest = structure::algorithm(algorithm).ok().and_then(MessageDigest::from_nid);
    let actual = digest.and_then(|digest| hash(digest, content).ok());
    actual.is_some_and(|actual| actual.len() == stated.len() && *actual != *stated)
}
