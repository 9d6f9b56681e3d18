//! `x509.issue`: a finished certificate from one table.

use std::collections::HashSet;

use openssl::nid::Nid;
use openssl::x509::X509Extension;

use super::extension::{self, Extension};
use super::name::{self, Name};
use super::{Certificate, alt_names, list_from_value, outline, random_serial, req};
use crate::api::asn1::{Time, time_from_value};
use crate::api::pkey;
use crate::bind::{Call, Data, Reply, Table, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::x509::profile::{self, Role};
use crate::sys::asn1::{DAY, object_to_der};
use crate::sys::clock::now;
use crate::sys::pkey::{Identity, Key};
use crate::sys::x509::certificate::{has_key, is_authority};
use crate::sys::x509::draft::Draft;
use crate::sys::x509::extension::{Context, data, nid, object};
use crate::sys::x509::sm2::Signed;
use crate::sys::x509::{self, general_name};

const OPTIONS: &[&str] = &[
    "subject",
    "key",
    "request",
    "issuer",
    "issuer_key",
    "days",
    "not_before",
    "not_after",
    "dns",
    "ip",
    "email",
    "uri",
    "ca",
    "extensions",
    "sm2_id",
];

const LEAF_DAYS: i64 = 90;
const AUTHORITY_DAYS: i64 = 3650;
/// Keeps the year to four digits.
const MOST_DAYS: i64 = 1_000_000;

/// Whom the certificate is for.
struct Holder {
    key: Key,
    subject: Name,
    alt_names: Option<X509Extension>,
}

struct Signer {
    key: Key,
    /// `None` if the certificate signs itself.
    certificate: Option<Certificate>,
}

pub(super) fn issue(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(OPTIONS)?;
    let authority = options.field("ca")?.optional(Value::boolean)?.unwrap_or(false);
    let validity = validity(options, if authority { AUTHORITY_DAYS } else { LEAF_DAYS })?;
    let holder = Holder::read(options)?;
    let signer = Signer::read(options, &holder)?;

    let issuer = signer.certificate.as_deref();
    let mut draft = outline::draft(&*random_serial()?, &holder.subject, &holder.key, issuer, &validity)?;
    extend(&mut draft, options, authority, holder, &signer)?;
    let identity = pkey::sm2::identity_for(&signer.key, options.field("sm2_id")?)?;
    call.reply(outline::sign(draft, &signer.key, call.create(Data::Nil)?, &identity)?)
}

/// `days` count from `not_before`.
fn validity(options: Table, usual_days: i64) -> Result<[Time; 2]> {
    let seconds = |time| time_from_value(time)?.unix();
    let (days, not_after) = (options.field("days")?, options.field("not_after")?);
    let start = options.field("not_before")?.optional(seconds)?.unwrap_or_else(now);
    let end = match (not_after.optional(seconds)?, days.optional(|days| days.integer_in(1..=MOST_DAYS))?) {
        (Some(_), Some(_)) => return Err(days.error("cannot be combined with not_after")),
        (Some(end), None) if end < start => {
            return Err(not_after.error("is before not_before, which is now by default"));
        }
        (Some(end), None) => end,
        (None, days) => start + days.unwrap_or(usual_days) * DAY,
    };
    let end =
        Time::from_unix(end).map_err(|_| options.value().error("the certificate must expire by the year 9999"))?;
    Ok([Time::from_unix(start)?, end])
}

/// Gives `draft` the usual extensions, except where the caller has one of the same kind.
fn extend(draft: &mut Draft, options: Table, authority: bool, holder: Holder, signer: &Signer) -> Result<()> {
    let issuer = signer.certificate.as_deref();
    let mut usual = profile::identifiers(draft, issuer.unwrap_or(draft))?;
    // A setting such as `authorityKeyIdentifier = keyid` may look for these.
    draft.set_extensions(usual.iter().map(|extension| &**extension))?;
    let given = options.field("extensions")?;
    let context = Context { issuer: issuer.or(Some(draft)), subject: Some(draft), ..Context::default() };
    let chosen = extension::list_from_value(given, &context)?;

    let kind = |extension: &X509Extension| object_to_der(object(extension));
    let kinds: HashSet<_> = chosen.iter().map(kind).collect::<Result<_>>()?;
    if kinds.len() < chosen.len() {
        return Err(given.error("an extension appears twice"));
    }
    let chosen_names = chosen.iter().find(|extension| nid(extension) == Nid::SUBJECT_ALT_NAME);
    if chosen_names.is_some() && alt_names::from_options(options)?.is_some() {
        return Err(given.error("subjectAltName cannot be combined with dns or ip, nor with email or uri"));
    }
    let names = chosen_names.or(holder.alt_names.as_ref());
    if holder.subject.entries().next().is_none() && (names.is_none() || authority || issuer.is_none()) {
        return Err(options.value().error("a subject is needed, except for an issued leaf with alternative names"));
    }
    if issuer.is_none() && chosen.iter().any(|extension| nid(extension) == Nid::SUBJECT_KEY_IDENTIFIER) {
        // It would name an identifier that the certificate no longer has. A root may go without.
        usual.retain(|extension| nid(extension) != Nid::AUTHORITY_KEY_IDENTIFIER);
    }
    let role = if authority { Role::Authority } else { leaf_role(names)? };
    usual.extend(profile::usages(role, &holder.key)?);
    usual.extend(holder.alt_names);
    usual.retain(|extension| !kind(extension).is_ok_and(|kind| kinds.contains(&kind)));
    draft.set_extensions(usual.iter().chain(&chosen).map(|extension| &**extension))
}

fn leaf_role(alt_names: Option<&X509Extension>) -> Result<Role> {
    let Some(alt_names) = alt_names else { return Ok(Role::Other) };
    let names = general_name::list_from_der(data(alt_names).as_slice()).context("subjectAltName")?;
    let names_a_host = names.iter().any(|name| name.dnsname().is_some() || name.ipaddress().is_some());
    Ok(if names_a_host { Role::Host } else { Role::Other })
}

impl Holder {
    /// Of a request's extensions only the alternative names are taken, so it cannot ask to be an authority.
    fn read(options: Table) -> Result<Self> {
        let request = options.field("request")?.optional(req::from_value).context("request")?;
        let key = match (options.field("key")?.optional(pkey::from_value_or_text).context("key")?, &request) {
            (Some(key), None) => key,
            (None, Some(request)) => {
                let key = request.unchecked_key()?;
                if !request.is_signed_by(&key, &Identity::default()).unwrap_or(false) {
                    return Err(Error::failure("the request's signature is bad"));
                }
                key.refuse_infinity()?
            }
            _ => return Err(options.value().error("either key or request expected")),
        };
        let subject = match (options.field("subject")?.optional(name::from_value)?, &request) {
            (Some(subject), _) => subject,
            (None, Some(request)) => Name::copy(request.subject_name())?,
            (None, None) => Name::empty()?,
        };
        let anonymous = subject.entries().next().is_none();
        let alt_names = match (alt_names::from_options(options)?, &request) {
            (Some(names), _) if names.is_empty() => None,
            (Some(names), _) => Some(names.to_extension(anonymous)?),
            (None, Some(request)) => x509::request::extensions(request)?
                .iter()
                .find(|asked| nid(asked) == Nid::SUBJECT_ALT_NAME)
                .map(|asked| Extension::new(object(asked), anonymous, data(asked).as_slice()))
                .transpose()?
                .map(Extension::into_inner),
            (None, None) => None,
        };
        Ok(Self { key, subject, alt_names })
    }
}

impl Signer {
    fn read(options: Table, holder: &Holder) -> Result<Self> {
        let (issuer, given_key) = (options.field("issuer")?, options.field("issuer_key")?);
        let certificate = issuer.optional(first_certificate).context("issuer")?;
        let key = match given_key.optional(pkey::from_value_or_text).context("issuer_key")? {
            Some(key) => key,
            None if certificate.is_none() => holder.key.clone(),
            None => return Err(given_key.error("the issuer's private key expected")),
        };
        if !key.is_private() {
            return Err(options.value().error("signing needs a private key: give issuer and issuer_key"));
        }
        match &certificate {
            Some(issuer) if !has_key(issuer, &key) => Err(Error::failure("issuer_key does not belong to issuer")),
            Some(issuer) if !is_authority(issuer) => Err(Error::failure("issuer is not a certificate authority")),
            None if !key.public_eq(&holder.key) => {
                Err(given_key.error("needs an issuer, unless it is the subject's key"))
            }
            _ => Ok(Self { key, certificate }),
        }
    }
}

fn first_certificate(value: Value) -> Result<Certificate> {
    list_from_value(value)?.into_iter().next().ok_or_else(|| value.error("a certificate expected"))
}
