//! Signing and verifying.

use openssl_sys::PKCS7_DETACHED;

use super::assembly::reply_with_content;
use super::{Pkcs7, after_message, flags};
use crate::bind::{Call, Data, Kind, Reply, ToData, Value};
use crate::bio::{self, Bio};
use crate::error::{Explain, Result};
use crate::pkey;
use crate::sys::pkcs7::Signer;
use crate::sys::stack_of;
use crate::sys::x509::Store;
use crate::sys::x509::certificate::has_key;
use crate::x509::{self, Certificate};

/// The flags come before the further certificates in the 2014 manual, and after them today.
pub(super) fn sign(call: &Call) -> Result<Reply> {
    let signers = signers(call.arg(2), call.arg(3))?;
    let (mut all_flags, mut others) = (0, Vec::new());
    for value in [call.arg(4), call.arg(5)] {
        if value.is_nil() || is_flags(value)? {
            all_flags |= flags(value)?;
        } else {
            others.extend(x509::list_from_value(value)?);
        }
    }
    reply_with_content(call, Pkcs7::signed_draft(signers, &*stack_of(&others)?, all_flags)?, all_flags)
}

/// A certificate and its key, or an array of each.
fn signers(certificates: Value, keys: Value) -> Result<Vec<Signer>> {
    let (all_certificates, all_keys) = match keys.kind() {
        Kind::Table => (x509::list_from_value(certificates)?, keys.table()?.map(pkey::private_from_value)?),
        _ => (vec![x509::from_value(certificates)?], vec![pkey::private_from_value(keys)?]),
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

fn is_flags(value: Value) -> Result<bool> {
    Ok(value.is_string_or_number() || value.kind() == Kind::Table && value.table()?.get(1)?.is_string_or_number())
}

struct Verification<'a> {
    certificates: [Option<Value<'a>>; 2],
    trust: Value<'a>,
    content: Value<'a>,
    flags: Value<'a>,
}

impl<'a> Verification<'a> {
    /// The method of the 2014 manual has the flags first, and further certificates before the content.
    fn of(call: &'a Call) -> Result<Self> {
        let [first, second, third, fourth, fifth] = after_message(call);
        let third_is_content = third.is_nil() || third.is_string_or_number() || third.is::<Bio>();
        Ok(if is_flags(first)? || first.is_nil() && !(third_is_content && fifth.is_nil()) {
            Self { flags: first, certificates: [Some(second), Some(fourth)], trust: third, content: fifth }
        } else {
            Self { certificates: [Some(first), None], trust: second, content: third, flags: fourth }
        })
    }
}

/// A failure is `nil`, not `false`, since programs compare the content with `nil`.
pub(super) fn verify(call: &Call) -> Result<Reply> {
    let request = Verification::of(call)?;
    let mut known = Vec::new();
    for list in request.certificates.into_iter().flatten() {
        known.extend(list.optional(x509::list_from_value)?.unwrap_or_default());
    }
    let trust = request.trust.optional(x509::store_from_value)?.map_or_else(Store::new, Ok)?;
    let (flags, content) = (flags(request.flags)?, request.content.optional(bio::input)?);
    let verified = call.arg(1).object::<Pkcs7>()?.verify(&*stack_of(&known)?, &trust, content.as_deref(), flags);
    let (content, signers) = verified.context("the message does not verify")?;
    let answer = if flags & PKCS7_DETACHED == 0 { content.to_data() } else { Data::Boolean(true) };
    call.reply((answer, x509::Stack::from(signers.into_iter().map(Certificate::from).collect::<Vec<_>>())))
}
