//! `certificate:details`: its facts as plain Lua data.

use crate::api::x509::details::{serial_text, signed, with_holder};
use crate::api::x509::{Certificate, from_value};
use crate::bind::{Call, Record, Reply};
use crate::error::{Explain, Result};
use crate::logic::x509::facts::Facts;
use crate::sys::asn1::unix_time;
use crate::sys::pkey::Key;
use crate::sys::x509::certificate::{extensions, key_info};
use crate::sys::x509::draft::UNFINISHED;
use crate::sys::x509::name::rfc2253;

pub(super) fn details(call: &Call) -> Result<Reply> {
    call.reply(describe(&from_value(call.arg(1))?)?)
}

pub fn describe(certificate: &Certificate) -> Result<Record<'static>> {
    let facts = Facts::new(extensions(certificate));
    let fields = signed(&certificate.to_der().explain(UNFINISHED)?, certificate.signature_algorithm(), &facts)?
        .with("subject", rfc2253(certificate.subject_name()).context("subject")?)
        .with("issuer", rfc2253(certificate.issuer_name()).context("issuer")?)
        .with("serial", serial_text(certificate.serial_number())?)
        .with("not_before", unix_time(certificate.not_before()).context("not_before")?)
        .with("not_after", unix_time(certificate.not_after()).context("not_after")?);
    with_holder(fields, &key_info(certificate)?, certificate.public_key().ok().map(Key::from), &facts)
}
