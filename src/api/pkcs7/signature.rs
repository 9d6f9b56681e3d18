//! Signing and verifying.

use openssl::nid::Nid;
use openssl_sys::{PKCS7_DETACHED, PKCS7_NOSIGS};

use super::assembly::reply_with_content;
use super::{Pkcs7, flags};
use crate::api::bio;
use crate::api::cms::smime;
use crate::api::pkey;
use crate::api::x509::{self, Certificate};
use crate::bind::{Call, Data, Kind, Reply, ToData, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::coverage;
use crate::logic::reader::der::{self, OCTET_STRING};
use crate::sys::pkcs7::Signer;
use crate::sys::stack_of;
use crate::sys::x509::Store;
use crate::sys::x509::certificate::has_key;

/// The further certificates and the flags come in either order.
pub(super) fn sign(call: &Call) -> Result<Reply> {
    x509::refuse_fields(call.args_from(2), smime::SIGNING_FIELDS)?;
    let signers = signers(call.arg(2), call.arg(3))?;
    let (mut all_flags, mut others) = (0, Vec::new());
    for value in [call.arg(4), call.arg(5)] {
        if value.is_nil() || is_flags(value)? {
            all_flags |= flags(value)?;
        } else {
            others.extend(x509::outgoing::list_from_value(value)?);
        }
    }
    reply_with_content(call, Pkcs7::signed_draft(signers, &*stack_of(&others)?, all_flags)?, all_flags)
}

/// A certificate and its key, or an array of each.
fn signers(certificates: Value, keys: Value) -> Result<Vec<Signer>> {
    let (all_certificates, all_keys) = match keys.kind() {
        Kind::Table => (x509::outgoing::list_from_value(certificates)?, keys.table()?.map(pkey::private_from_value)?),
        _ => (vec![x509::outgoing::from_value(certificates)?], vec![pkey::private_from_value(keys)?]),
    };
    if all_keys.is_empty() || all_keys.len() != all_certificates.len() {
        return Err(keys.error("one key for each certificate expected, and at least one"));
    }
    let pair = |(certificate, key): (Certificate, _)| match has_key(&certificate, &key) {
        true => Ok(Signer { certificate: certificate.into(), key }),
        false => Err(keys.error("the key does not belong to the certificate")),
    };
    all_certificates.into_iter().zip(all_keys).map(pair).collect()
}

pub fn is_flags(value: Value) -> Result<bool> {
    Ok(value.is_string_or_number() || value.kind() == Kind::Table && value.table()?.get(1)?.is_string_or_number())
}

pub struct Verification<'a> {
    pub certificates: [Option<Value<'a>>; 2],
    pub trust: Value<'a>,
    pub content: Value<'a>,
    pub flags: Value<'a>,
}

impl<'a> Verification<'a> {
    pub fn of([certificates, trust, content, flags, _]: [Value<'a>; 5]) -> Self {
        Self { certificates: [Some(certificates), None], trust, content, flags }
    }
}

/// A failure is `nil`, not `false`, since programs compare the content with `nil`.
pub(super) fn verify(call: &Call, request: Verification) -> Result<Reply> {
    let mut known = Vec::new();
    for list in request.certificates.into_iter().flatten() {
        known.extend(list.optional(x509::list_from_value)?.unwrap_or_default());
    }
    let trust = request.trust.optional(x509::store_from_value)?.map_or_else(Store::new, Ok)?;
    let (flags, content) = (flags(request.flags)?, request.content.optional(bio::input)?);
    let (message, known) = (call.arg(1).object::<Pkcs7>()?, stack_of(&known)?);
    let verify = || {
        let der = message.to_der()?;
        let embedded = coverage::embedded(&der).filter(|_| message.kind() == Nid::PKCS7_SIGNED);
        let (content, signers) = message.verify(&known, &trust, signed_bytes(content.as_deref(), embedded)?, flags)?;
        if flags & PKCS7_NOSIGS == 0 {
            coverage::refuse_rearranged(&der, &content)?;
        }
        Result::Ok((content, signers))
    };
    let (content, signers) = verify().context("the message does not verify")?;
    let answer = if flags & PKCS7_DETACHED == 0 { content.to_data() } else { Data::Boolean(true) };
    call.reply((answer, x509::Stack::from(signers.into_iter().map(Certificate::from).collect::<Vec<_>>())))
}

/// What the signatures are to be checked against, unless OpenSSL finds that by itself. It would take
/// embedded content that is no octet string for empty, and overlook any that differs from `given`.
fn signed_bytes<'a>(given: Option<&'a [u8]>, embedded: Option<&'a [u8]>) -> Result<Option<&'a [u8]>> {
    let Some(whole) = embedded else { return Ok(given) };
    // RFC 2315, section 9.3, leaves the tag and the length out, though not every signer does.
    let held = der::outermost(whole);
    match given {
        None => Ok((held.tag != OCTET_STRING).then_some(held.content)),
        Some(given) if given == held.content || given == whole && held.tag != OCTET_STRING => Ok(Some(given)),
        Some(_) => Err(Error::failure("the message holds content that differs from the content given")),
    }
}
