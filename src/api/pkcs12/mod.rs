//! `openssl.pkcs12`: a key and its certificates in one file, under a password.

mod export;

use crate::api::bio;
use crate::api::pkey::read_key;
use crate::api::x509::Certificate;
use crate::bind::{Call, Data, Module, Record, Reply, Setup, Value};
use crate::error::{Explain, Result};
use crate::logic::pkcs12::file;
use crate::logic::reader;
use crate::sys::pkcs12;
use crate::sys::x509::certificate::{certificate_from_der, has_key};

pub fn register(root: &Module) -> Setup {
    root.child("pkcs12")?.functions(&[("export", export::export), ("read", read)])
}

fn read(call: &Call) -> Result<Reply> {
    let password = call.arg(2).optional(Value::short_bytes)?.unwrap_or_default();
    let block = reader::first(&bio::input(call.arg(1))?, &[reader::Kind::Pkcs12])?;
    let contents = file::open(&block.der, password)?;
    let key = contents.key.as_ref().map(|key| read_key(&key.der, || Ok(None))).transpose()?;
    let (mut own, mut others, mut name) = (None, Vec::new(), contents.key.and_then(|key| key.name));
    for item in contents.certificates {
        let mut certificate = certificate_from_der(&item.der).context("a certificate in the file is damaged")?;
        if let Some(name) = &item.name {
            pkcs12::set_name(&mut certificate, name)?;
        }
        if own.is_none() && key.as_ref().is_some_and(|key| has_key(&certificate, key)) {
            own = Some(Certificate::from(certificate));
            name = name.or(item.name);
        } else {
            others.push(Certificate::from(certificate));
        }
    }
    let others = (!others.is_empty()).then(|| Data::list(others));
    call.reply(Record::new().with("cert", own).with("pkey", key).with("extracerts", others).with("friendlyname", name))
}
