//! `crl:details`: its facts and entries as plain Lua data.

use openssl::nid::Nid;
use openssl::x509::{X509Crl, X509ExtensionRef, X509RevokedRef};

use super::Crl;
use super::reason::{Reason, UNSPECIFIED};
use crate::api::x509::details::{serial_text, signed};
use crate::bind::{Call, Data, Record, Reply};
use crate::error::{Error, Explain, Result};
use crate::logic::x509::facts::Facts;
use crate::sys::asn1::unix_time;
use crate::sys::x509::crl::List;
use crate::sys::x509::name::rfc2253;
use crate::sys::x509::{decoded, revoked};

pub(super) fn details(call: &Call) -> Result<Reply> {
    let der = call.arg(1).object::<Crl>()?.der()?;
    // A look-up sorts the entries in place, and in an indirect list their order says whose they are.
    let list = List::from(X509Crl::from_der(&der).context("the CRL is damaged")?);
    let (algorithm, _) = list.signature().ok_or_else(|| Error::failure("the CRL is not signed"))?;
    let facts = Facts::new(list.extensions());
    let number = |kind| facts.read(kind, |extension| serial_text(&*decoded::list_number(extension)?));
    let mut issuer = None;
    let entries = list
        .entries()
        .zip(1_usize..)
        .map(|(entry, position)| describe(entry, &mut issuer).context(format_args!("entry {position}")));
    call.reply(
        signed(&der, algorithm, &facts)?
            .with("issuer", rfc2253(list.issuer_name()).context("issuer")?)
            .with("not_before", unix_time(list.last_update()).context("not_before")?)
            .with("not_after", list.next_update().map(unix_time).transpose().context("not_after")?)
            .with("number", number(Nid::CRL_NUMBER)?)
            .with("base_number", number(Nid::DELTA_CRL)?)
            .with("revoked", Data::list(entries.collect::<Result<Vec<_>>>()?)),
    )
}

/// An entry that names an `issuer` does so for those after it too (RFC 5280, 5.3.3).
fn describe(entry: &X509RevokedRef, issuer: &mut Option<Vec<u8>>) -> Result<Record<'static>> {
    let facts = Facts::new(revoked::extensions(entry));
    if let Some(named) = facts.read(Nid::CERTIFICATE_ISSUER, certificate_issuer)? {
        *issuer = Some(named);
    }
    let code = facts.read(Nid::CRL_REASON, decoded::reason_code)?.unwrap_or(UNSPECIFIED.into());
    Ok(Record::new()
        .with("serial", serial_text(entry.serial_number())?)
        .with("time", unix_time(entry.revocation_date())?)
        .with("reason", Reason::from_code(code).short_name)
        .with("issuer", issuer.clone()))
}

fn certificate_issuer(extension: &X509ExtensionRef) -> Result<Vec<u8>> {
    /// Each later entry repeats the name, so a long one would multiply the size of the list.
    const LONGEST: usize = 1024;
    let names = decoded::names(extension)?;
    let name = names.iter().find_map(|name| name.directory_name());
    let text = rfc2253(name.ok_or_else(|| Error::failure("it has no distinguished name"))?)?;
    if text.len() > LONGEST { Err(Error::failure("the name is too long")) } else { Ok(text) }
}
