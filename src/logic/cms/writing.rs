//! Signs and encrypts content as it arrives. Its length is not known beforehand, so the message is BER
//! with indefinite lengths, and the content is a string in chunks.

use openssl::nid::Nid;
use openssl::x509::X509;

use super::source::Source;
use super::structure::{self, SET};
use crate::error::{Explain, Result};
use crate::logic::reader::der::{self, CONSTRUCTED, CONTEXT_0, Element, OCTET_STRING, OID, SEQUENCE, element};
use crate::sys::asn1;
use crate::sys::cms::{Message, Passage, Signer, Sink};

const INDEFINITE: u8 = 0x80;

/// A detached signature. `copy` gets the content.
pub fn sign_detached(content: &mut Source, signer: &Signer, others: &[X509], copy: Sink) -> Result<Message> {
    let mut passage = Passage::signing(signer, others)?;
    content.pass_all(&mut |piece| passage.update(piece, copy))?;
    passage.seal(copy).context("cannot sign")
}

pub fn sign(content: &mut Source, signer: &Signer, others: &[X509], sink: Sink) -> Result<()> {
    /// For plain data, and a signer who is named by issuer and serial number.
    const VERSION: &[u8] = b"\x02\x01\x01";
    // OpenSSL cannot encode every signer before it has signed, so these fields are written here.
    let name = |nid| element(OID, &[asn1::object_from_nid(nid)?.as_slice()]);
    let digests = element(SET, &[&element(SEQUENCE, &[&name(signer.digest())?])?])?;
    open(&name(Nid::PKCS7_SIGNED)?, &[VERSION, &digests].concat(), &name(Nid::PKCS7_DATA)?, sink)?;
    sink(&[OCTET_STRING | CONSTRUCTED, INDEFINITE])?;
    let message = sign_detached(content, signer, others, &mut |piece| chunk(piece, sink))?;
    sink(&[0; 2])?;
    close(&message, sink)
}

pub fn encrypt(content: &mut Source, mut passage: Passage, sink: Sink) -> Result<()> {
    let outline = passage.outline()?;
    let [name] = der::outermost(&outline).fields();
    let (before, beside, _) = around_content(&outline);
    open(&element(OID, &[name.content])?, before, beside.content, sink)?;
    content.pass_all(&mut |piece| passage.update(piece, &mut |piece| chunk(piece, sink)))?;
    let message = passage.seal(&mut |piece| chunk(piece, sink))?;
    close(&message, sink)
}

fn open(name: &[u8], before: &[u8], beside: &[u8], sink: Sink) -> Result<()> {
    let (sequence, tagged): (&[u8], &[u8]) = (&[SEQUENCE, INDEFINITE], &[CONTEXT_0, INDEFINITE]);
    sink(&[sequence, name, tagged, sequence, before, sequence, beside, tagged].concat())
}

fn chunk(piece: &[u8], sink: Sink) -> Result<()> {
    sink(&element(OCTET_STRING, &[piece])?)
}

/// Ends the five elements that `open` began.
fn close(message: &Message, sink: Sink) -> Result<()> {
    sink(&[&[0; 4], around_content(&message.to_der()?).2, &[0; 6]].concat())
}

/// The `SEQUENCE` that the content belongs in, between the fields before and after it.
fn around_content(outline: &[u8]) -> (&[u8], Element<'_>, &[u8]) {
    let fields = structure::body(outline).content;
    let mut rest = fields;
    while let Some((field, after)) = der::split(rest) {
        if field.tag == SEQUENCE {
            return (&fields[..fields.len() - rest.len()], field, after);
        }
        rest = after;
    }
    unreachable!("OpenSSL encodes every message with a place for its content")
}
