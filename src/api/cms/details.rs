//! `message:details`: what a message says of itself, as plain Lua data. Nothing in it has been verified.

use openssl::asn1::Asn1IntegerRef;

use crate::api::x509::certificate_details;
use crate::api::x509::details::{in_hex, serial_text};
use crate::bind::{Call, Data, Record, Reply};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::document::Document;
use crate::logic::cms::outline::{Identifier, Outline, Recipient, Signer};
use crate::logic::reader::der::{self, Element, GENERALIZED_TIME, OID, UTC_TIME};
use crate::sys::asn1::{Any, Content, Primitive, object_from_der, object_to_text};
use crate::sys::x509::certificate::certificate_from_der;
use crate::sys::x509::name::{Name, rfc2253};

pub fn details(call: &Call) -> Result<Reply> {
    let document = call.arg(1).object::<Document>()?;
    let encoded = document.message()?.to_der()?;
    let outline = Outline::of(&encoded);
    call.reply(
        Record::new()
            .with("type", outline.kind.unwrap_or("other"))
            .with("content_type", name_of(outline.content_type)?)
            .with("detached", outline.kind.is_some() && document.is_detached())
            .with("cipher", name_of(outline.cipher)?)
            .with("signers", list("signer", outline.signers, signer)?)
            .with("recipients", list("recipient", outline.recipients, recipient)?)
            .with("certificates", list("certificate", outline.certificates, certificate)?),
    )
}

fn list<T>(what: &str, items: Vec<T>, describe: fn(T) -> Result<Record<'static>>) -> Result<Data<'static>> {
    let records =
        items.into_iter().zip(1..).map(|(item, place)| describe(item).context(format_args!("{what} {place}")));
    records.collect::<Result<Vec<_>>>().map(Data::list)
}

fn signer(signer: Signer) -> Result<Record<'static>> {
    Ok(identified(signer.identifier)?
        .with("digest", name_of(signer.digest)?)
        .with("signature_algorithm", name_of(signer.algorithm)?)
        .with("signing_time", signer.time.map(unix_time).transpose().context("signing_time")?))
}

fn recipient(recipient: Recipient) -> Result<Record<'static>> {
    Ok(identified(recipient.identifier)?.with("type", recipient.kind).with("algorithm", name_of(recipient.algorithm)?))
}

fn certificate(certificate: Element) -> Result<Record<'static>> {
    certificate_details(&certificate_from_der(&encoding(certificate)?)?.into())
}

fn identified(identifier: Identifier) -> Result<Record<'static>> {
    let fields = Record::new().with("key_id", identifier.key_id.map(in_hex).transpose()?);
    let Some([issuer, serial]) = identifier.issuer_and_serial else { return Ok(fields) };
    Ok(fields
        .with("issuer", rfc2253(&Name::from_der(&encoding(issuer)?)?.into_inner()).context("issuer")?)
        .with("serial", serial_text(primitive(serial)?.view::<Asn1IntegerRef>())?))
}

fn unix_time(time: Element) -> Result<i64> {
    if !matches!(time.tag, UTC_TIME | GENERALIZED_TIME) {
        return Err(Error::failure("it is not a time"));
    }
    primitive(time)?.unix()
}

/// OpenSSL's long name, or dotted numbers.
fn name_of(id: Element) -> Result<Option<Vec<u8>>> {
    (id.tag == OID).then(|| object_to_text(&*object_from_der(&encoding(id)?)?, false)).transpose()
}

fn primitive(element: Element) -> Result<Primitive> {
    match Any::from_der(&encoding(element)?)?.content()? {
        Content::Primitive(value) => Ok(value),
        _ => Err(Error::failure("it has the wrong type")),
    }
}

fn encoding(element: Element) -> Result<Vec<u8>> {
    der::element(element.tag, &[element.content])
}
