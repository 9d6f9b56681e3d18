//! `certificate:parse`: every field in one table.

use super::fields::extension_list;
use super::signing;
use crate::api::asn1::{Integer, Time};
use crate::api::x509::from_value;
use crate::api::x509::name::Name;
use crate::bind::{Call, Record, Reply};
use crate::error::Result;
use crate::sys::x509::certificate::{alias, is_authority};
use crate::sys::x509::purpose::Purpose;

pub(super) fn parse(call: &Call) -> Result<Reply> {
    let certificate = from_value(call.arg(1))?;
    let authority = is_authority(&certificate);
    let suited = Purpose::all().filter(|purpose| purpose.suits(&certificate, call.arg(2).flag(authority)));
    call.reply(
        signing::describe(&certificate)?
            .with("version", certificate.version())
            .with("serialNumber", Integer::copy(certificate.serial_number())?)
            .with("subject", Name::copy(certificate.subject_name())?)
            .with("issuer", Name::copy(certificate.issuer_name())?)
            .with("hash", format!("{:08x}", certificate.subject_name_hash()))
            .with("notBefore", Time::copy(certificate.not_before())?)
            .with("notAfter", Time::copy(certificate.not_after())?)
            .with("alias", alias(&certificate))
            .with("ca", authority)
            .with("purposes", suited.fold(Record::new(), |set, purpose| set.with(purpose.short_name, true)))
            .with("extensions", extension_list(&certificate)?),
    )
}
