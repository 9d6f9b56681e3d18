//! `extension.from_setting`: one line of OpenSSL's syntax, with all that it may refer to.

use openssl::x509::X509NameRef;

use crate::api::asn1;
use crate::api::x509::{self, crl, req};
use crate::bind::{Call, Reply, Value};
use crate::error::{Error, Result};
use crate::logic::x509::syntax;
use crate::sys::x509::draft::Draft;
use crate::sys::x509::extension::Context;
use crate::sys::x509::request;

const OPTIONS: &[&str] = &["config", "issuer", "subject", "request", "crl"];

pub(super) fn make(call: &Call) -> Result<Reply> {
    let (object, value) = (asn1::object_from_value(call.arg(1))?, call.arg(2).bytes()?);
    let options = call.arg(3).options(OPTIONS)?;
    let config = options.field("config")?.optional(Value::bytes)?.unwrap_or_default();
    let issuer = options.field("issuer")?.optional(x509::from_value)?;
    let holder = options.field("subject")?.optional(x509::from_value)?;
    let crl = options.field("crl")?.optional(crl::from_value)?;
    // `email:move` takes entries out of the subject, which others share, so OpenSSL gets copies.
    let subject = holder.as_deref().map(Draft::copy_of).transpose()?;
    let request = options.field("request")?.optional(|given| request::copy(&*req::from_value(given)?))?;
    // OpenSSL knows a certificate that issues itself by its address.
    let issues_itself =
        matches!((&issuer, &holder), (Some(issuer), Some(holder)) if std::ptr::eq(&**issuer, &**holder));
    let context = Context {
        issuer: if issues_itself { subject.as_deref() } else { issuer.as_deref() },
        subject: subject.as_deref(),
        request: request.as_deref(),
        crl: crl.as_deref(),
    };
    let entries = || {
        let names = [context.subject.map(|of| of.subject_name()), context.request.map(|of| of.subject_name())];
        names.into_iter().flatten().flat_map(X509NameRef::entries).count()
    };
    let before = entries();
    let made = syntax::from_setting_in(config, &object, value, &context)?;
    if entries() != before {
        return Err(Error::failure("email:move would change the subject: use email:copy"));
    }
    call.reply(made)
}
