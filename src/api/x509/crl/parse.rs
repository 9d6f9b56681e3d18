//! `crl:parse()`.

use super::fields::extension_list;
use super::{Crl, entry, manual};
use crate::api::asn1::{Integer, Text, Time};
use crate::api::dialect::Dialect;
use crate::api::x509::access::answer;
use crate::api::x509::algor::Algorithm;
use crate::api::x509::name::Name;
use crate::bind::{Call, Data, Record, Reply};
use crate::error::Result;
use crate::sys::digest::Digest;
use crate::sys::x509::name;

pub fn parse(call: &Call) -> Result<Reply> {
    answer(call, |crl| describe(crl, call.arg(2).flag(true)))
}

fn describe(crl: &Crl, short_names: bool) -> Result<Record<'static>> {
    let fields = match crl.dialect {
        Dialect::Current => with_objects(crl)?,
        Dialect::Manual => manual::describe(crl, short_names)?,
    };
    Ok(fields
        .with("version", crl.list.version())
        .with("hash", format!("{:08x}", name::hash(crl.issuer_name())?))
        .with("fingerprint", crl.list.is_signed().then(|| fingerprint(crl)).transpose()?)
        .with("extensions", extension_list(crl)?))
}

fn with_objects(crl: &Crl) -> Result<Record<'static>> {
    let revoked = crl.list.entries().map(entry::describe).collect::<Result<Vec<_>>>()?;
    let mut fields = Record::new()
        .with("issuer", Name::copy(crl.issuer_name())?)
        .with("lastUpdate", Time::copy(crl.last_update())?)
        .with("nextUpdate", crl.next_update().map(Time::copy).transpose()?)
        .with("crl_number", crl.list.number().as_deref().map(Integer::copy).transpose()?)
        .with("revoked", Data::list(revoked));
    if let Some((algorithm, signature)) = crl.list.signature() {
        fields.set("sig_alg", Algorithm::copy(algorithm)?);
        fields.set("signature", Text::copy(signature)?);
    }
    Ok(fields)
}

fn fingerprint(crl: &Crl) -> Result<Record<'static>> {
    Ok(Record::new().with("alg", "SHA256").with("hash", Digest::named(c"sha256")?.hash(&crl.der()?)?.to_vec()))
}
