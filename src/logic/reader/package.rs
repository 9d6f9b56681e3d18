//! A .p7b: PKCS#7 signed data that nobody signed, and that only carries certificates and CRLs.

use std::collections::HashSet;

use super::der::{self, CONTEXT_0, CONTEXT_1, Element, OID, SEQUENCE};
use super::{Block, Kind, check_count};
use crate::error::{Error, Result};
use crate::sys::memory;

/// 1.2.840.113549.1.7.2
const SIGNED_DATA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";
const SET: u8 = 0x31;

/// A caller who wants messages gets them whole.
pub fn could_hold(wanted: &[Kind]) -> bool {
    !wanted.contains(&Kind::Message) && wanted.iter().any(|kind| matches!(kind, Kind::Certificate | Kind::Crl))
}

pub fn starts_one(bytes: &[u8]) -> bool {
    matches!(der::inside_sequence(bytes), Some([OID, 9, name @ ..]) if name.starts_with(SIGNED_DATA))
}

/// Nothing for any other message: the certificates in one that is signed are its sender's choice.
pub fn unpack(message: &[u8]) -> Result<Vec<Block>> {
    let [name, wrapper] = der::outermost(message).fields();
    if name.content != SIGNED_DATA {
        return Ok(Vec::new());
    }
    let [_version, _digests, _content, parts @ ..] = wrapper.fields::<1>()[0].fields::<6>();
    let (certificates, crls, signers) = match parts.map(|part| part.tag) {
        [CONTEXT_0, CONTEXT_1, SET] => (parts[0], parts[1], parts[2]),
        [CONTEXT_0, SET, 0] => (parts[0], Element::default(), parts[1]),
        [CONTEXT_1, SET, 0] => (Element::default(), parts[0], parts[1]),
        [SET, 0, 0] => return Ok(Vec::new()),
        _ => return Err(damaged()),
    };
    if !signers.content.is_empty() {
        return Ok(Vec::new());
    }
    let mut blocks = members(certificates, Kind::Certificate)?;
    put_leaf_first(&mut blocks);
    blocks.extend(members(crls, Kind::Crl)?);
    Ok(blocks)
}

fn members(list: Element, kind: Kind) -> Result<Vec<Block>> {
    let (mut blocks, mut rest) = (Vec::new(), list.content);
    while !rest.is_empty() {
        let (member, after) = der::split(rest).ok_or_else(damaged)?;
        match member.tag {
            SEQUENCE => {
                let der = memory::copy(&rest[..rest.len() - after.len()])?.into();
                blocks.push(Block { kind, der, encryption: None });
            }
            // Attribute certificates, OCSP responses and the like.
            CONTEXT_0..=0xa3 => {}
            _ => return Err(damaged()),
        }
        check_count(blocks.len())?;
        rest = after;
    }
    Ok(blocks)
}

/// The set has no order, and those who take a chain take its first certificate for the leaf.
fn put_leaf_first(certificates: &mut [Block]) {
    let names: Vec<_> = certificates.iter().map(|block| issuer_and_subject(&block.der)).collect();
    let issuers: HashSet<_> = names.iter().map(|&(issuer, _)| issuer).collect();
    if let Some(leaf) = names.iter().position(|(_, subject)| !issuers.contains(subject)) {
        certificates[..=leaf].rotate_right(1);
    }
}

fn issuer_and_subject(certificate: &[u8]) -> (&[u8], &[u8]) {
    let [body] = der::outermost(certificate).fields();
    let fields = body.fields::<6>();
    let issuer = if fields[0].tag == CONTEXT_0 { 3 } else { 2 };
    (fields[issuer].content, fields[issuer + 2].content)
}

fn damaged() -> Error {
    Error::failure("the PKCS#7 bundle is damaged")
}
