//! A message as a table.

use openssl::asn1::Asn1IntegerRef;

use super::Pkcs7;
use crate::api::asn1::{Integer, Text};
use crate::api::x509::Certificate;
use crate::api::x509::algor::Algorithm;
use crate::api::x509::crl::Crl;
use crate::api::x509::name::Name;
use crate::bind::{Call, Data, Record, Reply, ToData};
use crate::error::Result;
use crate::sys::pkcs7::SignerInfo;

pub(super) fn kind(call: &Call) -> Result<Reply> {
    let kind = call.arg(1).object::<Pkcs7>()?.kind();
    call.reply((kind.short_name()?, kind.long_name()?))
}

pub(super) fn parse(call: &Call) -> Result<Reply> {
    let message = call.arg(1).object::<Pkcs7>()?;
    let certificates =
        message.certificates().map(|all| Data::list(all.iter().map(|one| Certificate::from(one.to_owned()))));
    let mut fields = Record::new()
        .with("type", message.kind().long_name()?)
        .with("certs", certificates)
        .with("crls", message.crls().map(|all| Data::list(all.into_iter().map(Crl::from))))
        .with("data", message.data().map(Text::copy).transpose()?)
        .with("digest", message.hash().map(Text::copy).transpose()?);
    if let Some(version) = message.version() {
        fields.set("version", small(version)?);
        fields.set("detached", message.is_detached());
        fields.set("md_algs", list(message.digests(), Algorithm::copy)?);
        fields.set("signer_info", list(message.signers(), signer)?);
        fields.set("contents", message.content().transpose()?);
    }
    call.reply(fields)
}

fn signer<'a>(info: SignerInfo) -> Result<Record<'a>> {
    let [signed, unsigned] = info.attributes().map(|all| all.map(|all| (!all.is_empty()).then(|| Data::list(all))));
    Ok(Record::new()
        .with("version", small(info.version)?)
        .with("issuer", Name::copy(info.issuer)?)
        .with("serial", Integer::copy(info.serial)?)
        .with("digest_alg", Algorithm::copy(info.digest)?)
        .with("digest_enc_alg", Algorithm::copy(info.algorithm)?)
        .with("enc_digest", Text::copy(info.signature)?)
        .with("auth_attr", signed?)
        .with("unauth_attr", unsigned?))
}

fn list<'a, T, U: ToData<'a>>(
    items: impl IntoIterator<Item = T>,
    convert: impl Fn(T) -> Result<U>,
) -> Result<Data<'a>> {
    items.into_iter().map(convert).collect::<Result<Vec<_>>>().map(Data::list)
}

/// `None` for a version that no standard could have.
fn small(version: &Asn1IntegerRef) -> Result<Option<i32>> {
    let version = version.to_bn()?;
    Ok(if version.num_bits() < 32 { version.to_dec_str()?.parse().ok() } else { None })
}
