//! Whether a certificate is trusted, and for whom.

use std::ffi::CStr;

use openssl::asn1::Asn1Object;
use openssl::x509::X509;

use super::access::one_or_each;
use super::tables::purpose_from_value;
use super::{Certificate, Store, crl, from_value, list_from_value, native_list, store_from_value, verify_param};
use crate::api::asn1::{object_from_value, time_from_value};
use crate::api::pkey;
use crate::bind::{Call, Data, Export, Kind, Reply, Table, Value};
use crate::error::{Error, Explain, Result};
use crate::sys::clock;
use crate::sys::pkey::Key;
use crate::sys::tls;
use crate::sys::x509::certificate;
use crate::sys::x509::verify::{Conditions, Fault, LEAST_SECURITY_LEVEL, Moment, fault_text, without_final_dot};

pub(super) const METHODS: &[Export] =
    &[("check", check), ("check_email", check_email), ("check_host", check_host), ("check_ip_asc", check_ip)];

const OPTIONS: &[&str] =
    &["cert", "trust", "intermediates", "crls", "host", "purpose", "time", "partial_chain", "policies", "sm2_id"];

pub(super) fn verify(call: &Call) -> Result<Reply> {
    reply_verdict(call, find_chain(call.arg(1).options(OPTIONS)?))
}

/// `store:verify(certificate [, intermediates [, parameters]])`.
pub(super) fn verify_in_store(call: &Call) -> Result<Reply> {
    let (store, leaf) = (call.arg(1).object::<Store>()?.clone(), from_value(call.arg(2))?);
    let conditions = Conditions {
        intermediates: native_list(call.arg(3))?,
        parameters: call.arg(4).optional(verify_param::from_value)?,
        ..Conditions::default()
    };
    reply_verdict(call, store.verify(&leaf, &conditions))
}

fn reply_verdict(call: &Call, verdict: Result<std::result::Result<Vec<X509>, Fault>>) -> Result<Reply> {
    match verdict {
        Ok(Ok(chain)) => call.reply(Data::list(chain.into_iter().map(Certificate::from))),
        Ok(Err(fault)) => {
            call.reply((Data::Nil, fault_text(fault.code), fault.depth, fault.certificate.map(Certificate::from)))
        }
        // An error code in third place would pass for a depth.
        Err(Error::Failure(failure)) => call.reply((Data::Nil, failure.message)),
        Err(misuse) => Err(misuse),
    }
}

fn find_chain(options: Table) -> Result<std::result::Result<Vec<X509>, Fault>> {
    let host = options.field("host")?.optional(host_from_value)?;
    let purpose = options.field("purpose")?.optional(purpose_from_value)?;
    let time = moment(options.field("time")?)?;
    let partial_chain = options.field("partial_chain")?.optional(Value::boolean)?;
    let policies = options.field("policies")?.optional(policies)?.unwrap_or_default();
    let presented = list_from_value(options.field("cert")?).context("cert")?;
    let Some((leaf, issuers)) = presented.split_first() else {
        return Err(Error::failure("cert: the list is empty"));
    };
    let intermediates = native_list(options.field("intermediates")?).context("intermediates")?;
    let crls = options.field("crls")?.optional(crl::list_from_value).context("crls")?;
    let trust = options.field("trust")?.optional(store_from_value).context("trust")?;
    let conditions = Conditions {
        intermediates: issuers.iter().cloned().map(X509::from).chain(intermediates).collect(),
        crls: crls.as_ref().map(|crls| crls.iter().map(|crl| &**crl).collect()),
        host,
        purpose: purpose.or(host.map(|_| openssl_sys::X509_PURPOSE_SSL_SERVER)),
        time,
        partial_chain,
        policies,
        // With a host, this is the question that a TLS client asks.
        security_level: Some(if host.is_some() { tls::chain_security_level()? } else { LEAST_SECURITY_LEVEL }),
        sm2_identity: pkey::sm2::identity(options.field("sm2_id")?)?,
        ..Conditions::default()
    };
    trust.map_or_else(Store::system, Ok)?.verify(leaf, &conditions)
}

pub fn moment(time: Value) -> Result<Moment> {
    Ok(match time.kind() {
        Kind::Nil => Moment::Present,
        Kind::Boolean if !time.is_truthy() => Moment::Any,
        _ => Moment::At(clock::to_time_t(time_from_value(time)?.unix()?).map_err(|fault| time.error(fault))?),
    })
}

fn policies(given: Value) -> Result<Vec<Asn1Object>> {
    // `2.5` without its quotes is no OID, and a whole number would be taken for a NID.
    let policies = one_or_each(given, |policy| match policy.kind() {
        Kind::Number => Err(policy.type_error("string")),
        _ => object_from_value(policy),
    })?;
    if policies.is_empty() { Err(given.error("at least one policy expected")) } else { Ok(policies) }
}

/// OpenSSL skips the check for an empty name, and reads a leading dot as "any name below".
pub fn host_from_value(value: Value<'_>) -> Result<&str> {
    let host = value.text()?;
    if host.is_empty() || host.starts_with('.') {
        return Err(value.error("a host name or an IP address expected"));
    }
    Ok(without_final_dot(host))
}

/// `check(key)` and `check(trust [, untrusted [, purpose]])`.
fn check(call: &Call) -> Result<Reply> {
    let leaf = from_value(call.arg(1))?;
    if call.arg(2).is::<Key>() {
        return call.reply(certificate::has_key(&leaf, &pkey::from_value(call.arg(2))?));
    }
    let conditions = Conditions {
        purpose: call.arg(4).optional(purpose_from_value)?,
        intermediates: native_list(call.arg(3))?,
        check_root_signature: true,
        lists_need_flags: true,
        ..Conditions::default()
    };
    let verdict = store_from_value(call.arg(2))?.verify(&leaf, &conditions)?;
    call.reply((verdict.is_ok(), verdict.err().map_or(0, |fault| fault.code)))
}

fn check_host(call: &Call) -> Result<Reply> {
    let (leaf, host, flags) = name_arguments(call)?;
    match certificate::matching_host(&leaf, host, flags)? {
        Some(name) => call.reply((true, name)),
        None => call.reply(false),
    }
}

fn check_email(call: &Call) -> Result<Reply> {
    let (leaf, address, flags) = name_arguments(call)?;
    call.reply(certificate::covers_email(&leaf, address, flags)?)
}

fn check_ip(call: &Call) -> Result<Reply> {
    let (leaf, address, flags) = name_arguments(call)?;
    call.reply(certificate::covers_ip(&leaf, address, flags)?)
}

/// The name may come from a peer, so a NUL in it is a failure and does not raise.
fn name_arguments<'a>(call: &'a Call) -> Result<(Certificate, &'a CStr, u32)> {
    let (leaf, flags) = (from_value(call.arg(1))?, call.arg(3).optional(Value::integer)?.unwrap_or(0));
    if call.arg(2).bytes()?.contains(&0) {
        return Err(Error::failure("malformed name or address: it contains a NUL byte"));
    }
    Ok((leaf, call.arg(2).c_str()?, flags))
}
