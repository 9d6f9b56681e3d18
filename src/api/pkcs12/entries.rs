//! The `entries` that `pkcs12.export` takes and `pkcs12.read` gives.

use std::collections::HashSet;

use openssl::x509::X509;

use crate::api::pkey;
use crate::api::x509::{Certificate, outgoing};
use crate::bind::{Data, Record, Value};
use crate::error::{Result, quoted};
use crate::logic::pkcs12::entries::{Entry, LONGEST_CHAIN, claims_to_issue};
use crate::sys::x509::certificate::has_key;

const FIELDS: &[&str] = &["name", "key", "cert", "chain", "trusted"];

pub fn to_record<'a>(entry: Entry) -> Record<'a> {
    Record::new()
        .with("name", entry.name)
        .with("key", entry.key)
        .with("cert", entry.certificate.map(Certificate::from))
        .with("chain", Data::list(entry.chain.into_iter().map(Certificate::from)))
        .with("trusted", entry.is_trusted)
}

pub fn from_value(list: Value) -> Result<Vec<Entry>> {
    let (table, mut names) = (list.table()?, HashSet::new());
    if !table.is_filled_array()? {
        return Err(list.error("an array of one or more entries expected"));
    }
    let mut position = 0;
    let entries = table.map(|value| {
        position += 1;
        let entry = one(value)?;
        // Java ignores the case of a name, and keeps only the last entry that has it.
        let name = entry.name.as_deref().filter(|name| !names.insert(String::from_utf8_lossy(name).to_lowercase()));
        let repeated = name.map(|name| format!("repeats the name {}", quoted(name)));
        match repeated.as_deref().or(fault(&entry, value.member("trusted")?.is_nil())) {
            Some(fault) => Err(list.error(format!("entry {position} {fault}"))),
            None => Ok(entry),
        }
    })?;
    let unnamed = entries.iter().filter(|entry| entry.name.is_none()).count();
    match (1..=unnamed).find(|number| names.contains(&number.to_string())) {
        Some(number) => {
            Err(list.error(format!("the name '{number}' is the one that Java gives to an entry without a name")))
        }
        None => Ok(entries),
    }
}

fn one(value: Value) -> Result<Entry> {
    let fields = value.options(FIELDS)?;
    // A "full chain" file has the certificate and then its issuers, and serves for either field.
    let cert = fields.field("cert")?;
    let mut given = outgoing::native_list(cert)?.into_iter();
    let certificate = cert.optional(|cert| given.next().ok_or_else(|| cert.type_error("openssl.x509")))?;
    let mut chain: Vec<_> = given.chain(outgoing::native_list(fields.field("chain")?)?).collect();
    chain.retain(|issuer| Some(issuer) != certificate.as_ref());
    Ok(Entry {
        name: fields.field("name")?.optional(Value::text)?.map(|name| name.as_bytes().to_vec()),
        key: fields.field("key")?.optional(pkey::from_value_or_text)?,
        certificate,
        chain,
        is_trusted: fields.field("trusted")?.optional(Value::boolean)?.unwrap_or(false),
    })
}

/// Why a reader would not find in the file what the entry says.
fn fault(entry: &Entry, is_trust_unstated: bool) -> Option<&'static str> {
    let is_unfit = |letter| letter == '\0' || letter > '\u{ffff}';
    Some(match (&entry.key, &entry.certificate) {
        _ if entry.name.as_ref().is_some_and(|name| String::from_utf8_lossy(name).contains(is_unfit)) => {
            "has a name with a NUL or a character above U+FFFF"
        }
        (None, None) => "has neither a key nor a cert",
        (None, _) if is_trust_unstated => "has no key, so it must say trusted = true or false",
        (None, _) | (_, None) if !entry.chain.is_empty() => {
            "has a chain or several certificates, which needs both a key and a cert"
        }
        (Some(_), _) if entry.is_trusted => "has a key and is trusted; give the trusted cert an entry of its own",
        (Some(key), _) if !key.is_private() => "has a key that is not private",
        (Some(key), Some(certificate)) if !has_key(certificate, key) => "has a key that does not belong to its cert",
        _ if entry.chain.len() > LONGEST_CHAIN => "has a chain that is too long",
        (_, Some(certificate)) if !is_connected(certificate, &entry.chain) => {
            "has a certificate in its chain that is not among the issuers of its cert"
        }
        _ => return None,
    })
}

/// In any order. The file does not record whose chain a certificate is in, so readers go by the issuers.
fn is_connected(certificate: &X509, chain: &[X509]) -> bool {
    let (mut subjects, mut left) = (vec![certificate], Vec::from_iter(chain));
    while let Some(subject) = subjects.pop() {
        subjects.extend(left.extract_if(.., |issuer| claims_to_issue(issuer, subject)));
    }
    left.is_empty()
}
