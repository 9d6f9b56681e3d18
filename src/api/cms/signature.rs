//! Signing, verifying, and signed receipts.

use openssl::x509::X509;
use openssl_sys::{CMS_NO_ATTR_VERIFY, X509_V_FLAG_PARTIAL_CHAIN};

use super::{Document, arguments, reply_document};
use crate::api::bio;
use crate::api::cms::smime;
use crate::api::x509::{self, Certificate};
use crate::api::{digest, pkey};
use crate::bind::{Call, Data, Reply, Value};
use crate::error::{Error, Result};
use crate::logic::cms::document::Recipe;
use crate::logic::cms::{coverage, structure};
use crate::sys::cms::{Flags, Message, Signer, Trust};
use crate::sys::digest::Digest;
use crate::sys::x509::Store;

/// What follows the certificate and the key in a call to `sign`.
pub struct Signing<'a> {
    pub content: Value<'a>,
    pub others: Option<Value<'a>>,
    pub flags: Value<'a>,
}

impl<'a> Signing<'a> {
    pub fn of(call: &'a Call) -> Self {
        Self { content: call.arg(3), others: Some(call.arg(4)), flags: call.arg(5) }
    }
}

pub fn sign(call: &Call, Signing { content, others, flags }: Signing) -> Result<Reply> {
    let (flags, others) = (arguments::flags(flags)?, others.map_or(Ok(Vec::new()), x509::outgoing::native_list)?);
    let content = arguments::initial_content(content, flags)?;
    let recipe = Recipe::Signed { signers: vec![signer(call, 1, None, flags)?], others };
    reply_document(call, Document::new(recipe, content.as_deref(), flags)?)
}

pub fn add_signer(call: &Call) -> Result<Reply> {
    x509::refuse_fields(call.args_from(4), smime::SIGNING_FIELDS)?;
    let mut document = call.arg(1).object_mut::<Document>()?;
    let digest = call.arg(4).optional(digest::from_value)?;
    document.add_signer(signer(call, 2, digest, arguments::immediate_flags(call.arg(5))?)?)?;
    call.reply(call.arg(1))
}

/// From the certificate at `position` and the key after it.
fn signer(call: &Call, position: i32, digest: Option<Digest>, flags: Flags) -> Result<Signer> {
    Signer::new(
        x509::outgoing::from_value(call.arg(position))?.into(),
        pkey::from_value(call.arg(position + 1))?,
        digest,
        flags,
    )
}

pub fn signers(call: &Call) -> Result<Reply> {
    let document = call.arg(1).object::<Document>()?;
    call.reply((!document.signers.is_empty()).then(|| certificate_list(&document.signers)))
}

pub fn certificate_list(certificates: &[X509]) -> Data<'static> {
    Data::list(certificates.iter().cloned().map(Certificate::from))
}

/// `certificates, store, content, flags`, or a table of those.
pub fn verify(call: &Call) -> Result<Reply> {
    const OPTIONS: &[&str] = &["certs", "store", "content", "flags"];
    let second = call.arg(2);
    let [certificates, store, content, flags] = if arguments::has_options(second, OPTIONS)? {
        let options = second.options(OPTIONS)?;
        let either = |name, position| match (options.field(name)?, call.arg(position)) {
            (field, argument) if argument.is_nil() => Ok(field),
            (field, argument) if field.is_nil() => Ok(argument),
            (_, argument) => Err(argument.error(format!("'{name}' is among the options already"))),
        };
        [options.field("certs")?, either("store", 3)?, either("content", 4)?, either("flags", 5)?]
    } else {
        [2, 3, 4, 5].map(|position| call.arg(position))
    };
    let content = signed_content(call.arg(1), &trust(certificates, Some(store))?, content, arguments::flags(flags)?)?;
    let document = call.arg(1).object::<Document>()?;
    let attributes = Data::list(document.message()?.signed_attributes()?.into_iter().map(Data::list));
    call.reply((content, certificate_list(&document.signers), attributes))
}

pub fn signed_content(document: Value, trust: &Trust, detached: Value, flags: Flags) -> Result<Vec<u8>> {
    let (mut document, detached) = (document.object_mut::<Document>()?, detached.optional(bio::input)?);
    document.signers.clear();
    let message = document.signed_message()?;
    let (content, signers) = message.verify(trust, detached.as_deref(), flags)?;
    refuse_rearranged(message, &content, flags)?;
    document.signers = signers;
    Ok(content)
}

fn refuse_rearranged(message: &Message, content: &[u8], flags: Flags) -> Result<()> {
    if flags & CMS_NO_ATTR_VERIFY == 0 { coverage::refuse_rearranged(&message.to_der()?, content) } else { Ok(()) }
}

/// Without a store the certificates themselves are trusted, roots or not.
pub fn trust(certificates: Value, store: Option<Value>) -> Result<Trust> {
    x509::refuse_fields([certificates], smime::VERIFICATION_FIELDS)?;
    let store = store.filter(|store| !store.is_nil());
    match store {
        Some(store) => x509::refuse_fields([store], smime::VERIFICATION_FIELDS)?,
        None => x509::refuse_fields([certificates], smime::TRUST_FIELDS)?,
    }
    let certificates = x509::native_list(certificates)?;
    if let Some(store) = store {
        return Ok(Trust { certificates, store: x509::store_from_value(store)? });
    }
    let store = Store::new()?;
    store.add_flags(X509_V_FLAG_PARTIAL_CHAIN)?;
    certificates.iter().try_for_each(|certificate| store.add(certificate))?;
    Ok(Trust { certificates, store })
}

pub fn request_receipt(call: &Call) -> Result<Reply> {
    let mut document = call.arg(1).object_mut::<Document>()?;
    let (to, from) = (addresses(call.arg(2))?, call.arg(3).optional(addresses)?.unwrap_or_default());
    // The bounds of RFC 2634.
    if !(1..=16).contains(&to.len()) {
        return Err(call.arg(2).error("receipts go to between 1 and 16 addresses"));
    }
    let mut id = [0; 32];
    openssl::rand::rand_bytes(&mut id)?;
    document.request_receipt(structure::receipt_request(&id, &to, &from, call.arg(4).is_truthy())?)?;
    call.reply(call.arg(1))
}

fn addresses(value: Value) -> Result<Vec<String>> {
    value.table()?.map(|address| match address.text()? {
        text if text.is_ascii() => Ok(text.into()),
        _ => Err(address.error("an address must be ASCII")),
    })
}

pub fn sign_receipt(call: &Call) -> Result<Reply> {
    x509::refuse_fields(call.args_from(4), smime::SIGNING_FIELDS)?;
    let (document, others) = (call.arg(1).object::<Document>()?, x509::native_list(call.arg(4))?);
    let signer = signer(call, 2, None, arguments::immediate_flags(call.arg(5))?)?;
    call.reply(Document::from(document.signed_message()?.receipt(&signer, &others)?))
}

pub fn verify_receipt(call: &Call) -> Result<Reply> {
    check_receipt(call, 2).map_err(Error::into_rejection)
}

/// The original, the certificates, the store and the flags begin at `position`.
pub fn check_receipt(call: &Call, position: i32) -> Result<Reply> {
    let trust = trust(call.arg(position + 1), Some(call.arg(position + 2)))?;
    let flags = arguments::flags(call.arg(position + 3))?;
    let outcome = {
        let (receipt, original) = (call.arg(1).object::<Document>()?, call.arg(position).object::<Document>()?);
        let receipt = receipt.signed_message()?;
        let signers = receipt.verify_receipt(original.signed_message()?, &trust, flags);
        signers.and_then(|signers| refuse_rearranged(receipt, receipt.content_or(None)?, flags).map(|()| signers))
    };
    call.arg(1).object_mut::<Document>()?.signers = outcome.as_ref().cloned().unwrap_or_default();
    outcome.and_then(|_| call.reply(true))
}
