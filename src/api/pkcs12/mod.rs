//! `openssl.pkcs12`: keys and certificates in one file, under a password.

mod entries;
mod export;

use openssl::x509::X509;

use crate::api::bio;
use crate::api::pkey::read_key;
use crate::api::x509::Certificate;
use crate::bind::{Call, Data, Module, Record, Reply, Setup, Value};
use crate::error::{Explain, Result};
use crate::logic::pkcs12::entries::gather;
use crate::logic::pkcs12::file::{self, Contents, Item, Labels, Skipped};
use crate::logic::reader;
use crate::sys::pkcs12;
use crate::sys::pkey::Key;
use crate::sys::x509::certificate::{certificate_from_der, has_key};

#[inline]
pub fn register(root: &Module) -> Setup {
    root.child("pkcs12")?.functions(&[("export", export::export), ("read", read)])
}

fn read(call: &Call) -> Result<Reply> {
    let password = call.arg(2).optional(Value::short_bytes)?.unwrap_or_default();
    let block = reader::first(&bio::input(call.arg(1))?, &[reader::Kind::Pkcs12])?;
    let Contents { keys: encoded_keys, certificates: encoded, mut skipped } = file::open(&block.der, password)?;
    let (mut keys, mut certificates) = (Vec::new(), Vec::new());
    for Item { der, labels } in encoded_keys {
        match read_key(&der, || Ok(None)) {
            Ok(key) => keys.push((key, labels)),
            Err(error) if keys.is_empty() => return Err(error),
            Err(error) => skipped.push(Skipped::key(labels, &error)),
        }
    }
    for Item { der, labels } in encoded {
        let mut certificate = certificate_from_der(&der).context("a certificate in the file is damaged")?;
        if let Some(name) = &labels.name {
            pkcs12::set_name(&mut certificate, name)?;
        }
        certificates.push((certificate, labels));
    }
    let describe =
        |bag: Skipped| Record::new().with("type", bag.kind).with("name", bag.name).with("reason", bag.reason);
    call.reply(
        first_identity(keys.first(), &certificates)
            .with("entries", Data::list(gather(keys, &certificates).into_iter().map(entries::to_record)))
            .with("skipped", Data::list(skipped.into_iter().map(describe))),
    )
}

/// lua-openssl's fields, which know of one key.
fn first_identity<'a>(key: Option<&(Key, Labels)>, certificates: &[(X509, Labels)]) -> Record<'a> {
    let mut others = Vec::from_iter(certificates);
    let own = key.and_then(|(key, _)| others.iter().position(|(certificate, _)| has_key(certificate, key)));
    let own = own.map(|index| others.remove(index));
    let object = |(certificate, _): &(X509, Labels)| Certificate::from(certificate.clone());
    Record::new()
        .with("cert", own.map(object))
        .with("pkey", key.map(|(key, _)| key.clone()))
        .with("extracerts", Data::list(others.into_iter().map(object)).unless_empty())
        .with("friendlyname", key.and_then(|(_, labels)| labels.name.clone()).or_else(|| own?.1.name.clone()))
}
