//! `crl:parse()`, in the shape that each dialect gives it.

use openssl::asn1::Asn1TimeRef;
use openssl::x509::X509RevokedRef;

use super::reason::Reason;
use super::{Crl, Dialect, entry};
use crate::api::asn1::{Integer, Text, Time};
use crate::api::digest::Digest;
use crate::api::x509::access::answer;
use crate::api::x509::algor::Algorithm;
use crate::api::x509::extension;
use crate::api::x509::name::{self, Name};
use crate::bind::{Call, Data, Record, Reply};
use crate::error::Result;

pub fn parse(call: &Call) -> Result<Reply> {
    answer(call, |crl| describe(crl, call.arg(2).flag(true)))
}

fn describe(crl: &Crl, short_names: bool) -> Result<Record<'static>> {
    let fields = match crl.dialect {
        Dialect::Current => with_objects(crl)?,
        Dialect::Manual => with_strings(crl, short_names)?,
    };
    Ok(fields
        .with("version", crl.list.version())
        .with("hash", format!("{:08x}", name::hash(crl.issuer_name())?))
        .with("fingerprint", crl.list.is_signed().then(|| fingerprint(crl)).transpose()?)
        .with("extensions", extensions(crl)?))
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

fn with_strings(crl: &Crl, short_names: bool) -> Result<Record<'static>> {
    let revoked = crl.list.entries().map(plain_entry).collect::<Result<Vec<_>>>()?;
    let mut fields = Record::new()
        .with("issuer", name::to_record(crl.issuer_name(), short_names)?)
        .with("sig_alg", crl.list.signature().map(|(algorithm, _)| algorithm.object().to_string()))
        .with("revoked", Data::list(revoked));
    if let Some(number) = crl.list.number() {
        fields.set("crl_number", number.to_bn()?.to_dec_str()?.to_string());
    }
    for (key, time) in [("lastUpdate", Some(crl.last_update())), ("nextUpdate", crl.next_update())] {
        if let Some(time) = time {
            fields.set(key, Text::copy(time)?.bytes().to_vec());
            fields.set(format!("{key}_time_t"), seconds(time)?);
        }
    }
    Ok(fields)
}

fn plain_entry(entry: &X509RevokedRef) -> Result<Record<'static>> {
    Ok(Record::new()
        .with("serial", entry.serial_number().to_bn()?.to_hex_str()?.to_string())
        .with("time", seconds(entry.revocation_date())?)
        .with("reason", Reason::of(entry).long_name))
}

fn seconds(time: &Asn1TimeRef) -> Result<i64> {
    Time::copy(time)?.unix()
}

fn fingerprint(crl: &Crl) -> Result<Record<'static>> {
    Ok(Record::new().with("alg", "SHA256").with("hash", Digest::named(c"sha256")?.hash(&crl.der()?)?.to_vec()))
}

/// `None` if the list has none.
pub fn extensions<'a>(crl: &Crl) -> Result<Option<Data<'a>>> {
    crl.list.extensions().next().map(|_| extension::list_to_data(crl.list.extensions())).transpose()
}
