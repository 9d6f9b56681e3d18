//! Messages that are put together piece by piece.

use openssl::nid::Nid;

use super::{Pkcs7, flags};
use crate::api::x509::{self, Certificate, crl};
use crate::api::{bio, digest};
use crate::bind::{Call, Reply, Value};
use crate::error::{Explain, Result};

const KINDS: &[(&str, Nid)] = &[
    ("data", Nid::PKCS7_DATA),
    ("signed", Nid::PKCS7_SIGNED),
    ("enveloped", Nid::PKCS7_ENVELOPED),
    ("signedAndEnveloped", Nid::PKCS7_SIGNEDANDENVELOPED),
    ("digest", Nid::PKCS7_DIGEST),
    ("encrypted", Nid::PKCS7_ENCRYPTED),
];

pub(super) fn new(call: &Call) -> Result<Reply> {
    let kind = |value: Value, default| Result::Ok(value.optional(|name| name.choice(KINDS))?.unwrap_or(default));
    let message = Pkcs7::empty(kind(call.arg(1), Nid::PKCS7_SIGNED)?, kind(call.arg(2), Nid::PKCS7_DATA)?);
    call.reply(message.explain("only a signed or digested message can be started empty")?)
}

pub(super) fn create(call: &Call) -> Result<Reply> {
    x509::refuse_fields([call.arg(1)], &["crl", "crls"])?;
    let mut message = Pkcs7::bundle()?;
    for certificate in x509::outgoing::list_from_value(call.arg(1))? {
        message.add_certificate(&certificate)?;
    }
    for list in call.arg(2).optional(crl::list_from_value)?.unwrap_or_default() {
        list.refuse_void_signature()?;
        message.add_crl(&list)?;
    }
    call.reply(message)
}

/// A bad argument leaves the message as it was.
pub(super) fn add(call: &Call) -> Result<Reply> {
    let (mut certificates, mut lists) = (Vec::new(), Vec::new());
    for value in [call.arg(2)].into_iter().chain(call.args_from(3)) {
        match value {
            _ if value.is::<Certificate>() => certificates.push(x509::outgoing::from_value(value)?),
            _ if value.is::<crl::Crl>() => lists.push(crl::from_value(value)?),
            _ => return Err(value.type_error("openssl.x509 or openssl.x509_crl")),
        }
    }
    lists.iter().try_for_each(crl::Crl::refuse_void_signature)?;
    let mut message = call.arg(1).object_mut::<Pkcs7>()?;
    certificates.iter().try_for_each(|certificate| message.add_certificate(certificate))?;
    lists.iter().try_for_each(|list| message.add_crl(list))?;
    call.reply(true)
}

pub(super) fn set_content(call: &Call) -> Result<Reply> {
    let copy = Pkcs7::from_der(&call.arg(2).object::<Pkcs7>()?.to_der()?)?;
    call.arg(1).object_mut::<Pkcs7>()?.set_content(copy)?;
    call.reply(true)
}

pub(super) fn set_digest(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<Pkcs7>()?.set_digest(digest::from_value(call.arg(2))?.built_in()?)?;
    call.reply(true)
}

pub(super) fn finish(call: &Call) -> Result<Reply> {
    let (flags, content) = (flags(call.arg(3))?, bio::input(call.arg(2))?);
    call.arg(1).object_mut::<Pkcs7>()?.finish(&content, flags)?;
    call.press(content.len())?;
    call.reply(true)
}

/// The end of `sign` and `encrypt`: gives `draft` the first argument as its content, unless the
/// flags leave that to `final`.
pub(super) fn reply_with_content(call: &Call, mut draft: Pkcs7, flags: i32) -> Result<Reply> {
    if flags & (openssl_sys::PKCS7_PARTIAL | openssl_sys::PKCS7_STREAM) == 0 {
        let content = bio::input(call.arg(1))?;
        draft.finish(&content, 0)?;
        call.press(content.len())?;
    }
    call.reply(draft)
}
