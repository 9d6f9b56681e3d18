//! What OpenSSL does not check in a message before it works on it, and the few structures that are
//! written here.

use openssl::nid::Nid;

use crate::error::{Error, Result};
use crate::logic::reader::cost::MOST_ITERATIONS;
use crate::logic::reader::der::{self, CONTEXT_0, CONTEXT_1, Element, INTEGER, OCTET_STRING, SEQUENCE, element};
use crate::sys::asn1;

/// Each is one more BIO in a chain that OpenSSL walks by recursion.
const MOST_DIGESTS: usize = 32;
/// Each is looked for among all the certificates.
pub const MOST_SIGNERS: usize = 256;
const SHORTEST_TAG: usize = 12;
/// Some versions of OpenSSL copy a longer one past the end of a buffer.
const LONGEST_NONCE: usize = 16;

pub const SET: u8 = 0x31;
/// 1.2.840.113549.1.5.12
const PBKDF2: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x05\x0c";

/// The SignedData, EnvelopedData or the like inside a `ContentInfo`.
pub fn body(message: &[u8]) -> Element<'_> {
    let [_type, wrapper] = der::outermost(message).fields();
    wrapper.fields::<1>()[0]
}

pub fn check_signed(body: Element) -> Result<()> {
    let [_version, digests] = body.fields();
    let signers = body.children().last().unwrap_or_default();
    for (set, what, limit) in [(digests, "digest algorithms", MOST_DIGESTS), (signers, "signers", MOST_SIGNERS)] {
        if set.children().nth(limit).is_some() {
            return Err(Error::failure(format!("the message has more than {limit} {what}")));
        }
    }
    Ok(())
}

/// What an `AlgorithmIdentifier` names.
pub fn algorithm(identifier: Element) -> Result<Nid> {
    Ok(asn1::object_from_der(&element(der::OID, &[identifier.fields::<1>()[0].content])?)?.nid())
}

/// The cipher's `AlgorithmIdentifier`, in any of the three encrypted types.
pub fn content_encryption(body: Element<'_>) -> Element<'_> {
    field(body, SEQUENCE).fields::<2>()[1]
}

/// The `AlgorithmIdentifier` and the encrypted key of a `KeyTransRecipientInfo`.
pub fn key_transport(body: Element<'_>, index: usize) -> (Element<'_>, &[u8]) {
    let [_version, _name, algorithm, key] = field(body, SET).children().nth(index).unwrap_or_default().fields();
    (algorithm, key.content)
}

/// The nonce and the tag of an AuthEnvelopedData. Whoever can shorten the tag can soon guess it.
pub fn check_authenticated(body: Element) -> Result<()> {
    let [_name, parameters] = content_encryption(body).fields();
    let [nonce] = parameters.fields();
    if nonce.content.len() > LONGEST_NONCE {
        return Err(Error::failure(format!("the message's nonce has more than {LONGEST_NONCE} bytes")));
    }
    match lone_tag(body)?.len() {
        SHORTEST_TAG.. => Ok(()),
        length => Err(Error::failure(format!("the message's tag has {length} bytes; the least is {SHORTEST_TAG}"))),
    }
}

/// The tag of an AuthEnvelopedData, if it covers the content alone. OpenSSL leaves attributes out of the
/// cipher, so it would accept forged ones and no others.
pub fn lone_tag(body: Element<'_>) -> Result<&[u8]> {
    // They are known by their place, since versions of OpenSSL differ on their tag.
    match body.children().skip_while(|field| field.tag != SEQUENCE).nth(1) {
        Some(Element { tag: OCTET_STRING, content }) => Ok(content),
        _ => Err(Error::failure("the message has authenticated attributes, which cannot be checked")),
    }
}

/// OpenSSL tries a password on every password recipient, so their costs add up.
pub fn check_passwords(body: Element) -> Result<()> {
    const PASSWORD_RECIPIENT: u8 = 0xa3;
    /// Two blocks of the smallest block cipher. OpenSSL reads past the end of some shorter ones.
    const SHORTEST_WRAPPED_KEY: usize = 16;
    let mut total = 0_u64;
    for recipient in field(body, SET).children().filter(|recipient| recipient.tag == PASSWORD_RECIPIENT) {
        let [_version, derivation, _wrapping, key] = recipient.fields();
        let [name, parameters] = derivation.fields();
        let [salt, count] = parameters.fields();
        let is_pbkdf2 = derivation.tag == CONTEXT_0 && name.content == PBKDF2;
        if !is_pbkdf2 || [salt.tag, count.tag] != [OCTET_STRING, INTEGER] || key.content.len() < SHORTEST_WRAPPED_KEY {
            return Err(Error::failure("a password recipient is damaged, or does not use PBKDF2"));
        }
        total = total.saturating_add(count.magnitude());
    }
    if total > MOST_ITERATIONS {
        return Err(Error::failure(format!("the message asks for {total} iterations; the limit is {MOST_ITERATIONS}")));
    }
    Ok(())
}

fn field(body: Element<'_>, tag: u8) -> Element<'_> {
    body.children().find(|field| field.tag == tag).unwrap_or_default()
}

/// A `ReceiptRequest` (RFC 2634, section 2.7). `from` lists who is to answer; if it is empty, all
/// recipients are, or only those who did not get the message through a mailing list.
pub fn receipt_request(id: &[u8], to: &[String], from: &[String], first_tier: bool) -> Result<Vec<u8>> {
    const ALL_OR_FIRST_TIER: u8 = 0x80;
    const RFC822_NAME: u8 = 0x81;
    let names = |tag, addresses: &[String]| {
        let name = |address: &String| element(SEQUENCE, &[&element(RFC822_NAME, &[address.as_bytes()])?]);
        element(tag, &[&addresses.iter().map(name).collect::<Result<Vec<_>>>()?.concat()])
    };
    let from =
        if from.is_empty() { element(ALL_OR_FIRST_TIER, &[&[first_tier.into()]]) } else { names(CONTEXT_1, from) };
    element(SEQUENCE, &[&element(OCTET_STRING, &[id])?, &from?, &names(SEQUENCE, to)?])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn envelope(counts: &[u32]) -> Vec<u8> {
        let build = |tag, parts: &[&[u8]]| element(tag, parts).unwrap();
        let recipient = |count: &u32| {
            let parameters = build(SEQUENCE, &[b"\x04\x01s", &build(INTEGER, &[&count.to_be_bytes()])]);
            let derivation = build(CONTEXT_0, &[&build(der::OID, &[PBKDF2]), &parameters]);
            build(0xa3, &[b"\x02\x01\x00", &derivation, b"\x30\x00", &build(OCTET_STRING, &[&[0; 32]])])
        };
        build(SEQUENCE, &[b"\x02\x01\x03", &build(SET, &[&counts.iter().flat_map(recipient).collect::<Vec<_>>()])])
    }

    #[test]
    fn iterations_add_up_over_recipients() {
        assert!(check_passwords(der::outermost(&envelope(&[5_000_000, 5_000_000]))).is_ok());
        let error = check_passwords(der::outermost(&envelope(&[5_000_000, 5_000_001]))).unwrap_err();
        assert!(error.to_string().contains("10000001 iterations"));
    }

    #[test]
    fn digests_and_signers_are_counted() {
        let check = |digests, signers| {
            let set = |count| element(SET, &[&b"\x30\x00".repeat(count)]).unwrap();
            check_signed(der::outermost(&element(SEQUENCE, &[b"\x02\x01\x01", &set(digests), &set(signers)]).unwrap()))
                .is_ok()
        };
        assert_eq!([check(32, 256), check(33, 1), check(1, 257)], [true, false, false]);
    }
}
