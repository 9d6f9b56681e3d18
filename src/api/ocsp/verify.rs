//! `ocsp.verify`: true only for an authentic, current answer that the certificate is good.

use openssl_sys::{V_OCSP_CERTSTATUS_REVOKED, V_OCSP_CERTSTATUS_UNKNOWN};

use super::{request, response};
use crate::api::asn1::time_from_value;
use crate::api::x509;
use crate::bind::{Call, Export, Reply, Table, Value};
use crate::error::{Error, Result};
use crate::logic::ocsp::verdict::{Clock, Question, Verdict};
use crate::sys::clock::now;

pub const FUNCTIONS: &[Export] = &[("verify", verify)];

const OPTIONS: &[&str] = &["response", "cert", "issuer", "request", "responder", "time", "leeway", "max_age"];

fn verify(call: &Call) -> Result<Reply> {
    reply_verdict(call, judge(call.arg(1).options(OPTIONS)?))
}

pub fn reply_verdict(call: &Call, verdict: Result<Verdict>) -> Result<Reply> {
    match verdict.map_err(Error::into_rejection)? {
        Verdict::Good => call.reply(true),
        Verdict::Unknown => {
            call.reply((false, "the responder does not know the certificate", V_OCSP_CERTSTATUS_UNKNOWN))
        }
        Verdict::Revoked { reason } => {
            call.reply((false, format!("the certificate is revoked ({reason})"), V_OCSP_CERTSTATUS_REVOKED))
        }
    }
}

fn judge(options: Table) -> Result<Verdict> {
    let seconds = |value: Value| value.integer::<u32>().map(i64::from);
    let (certificate, issuer) =
        (x509::from_value(options.field("cert")?)?, x509::from_value(options.field("issuer")?)?);
    let responder = options.field("responder")?.optional(x509::from_value)?;
    let clock = Clock {
        now: options.field("time")?.optional(|time| time_from_value(time)?.unix())?.unwrap_or_else(now),
        leeway: options.field("leeway")?.optional(seconds)?.unwrap_or(Clock::USUAL_LEEWAY),
        max_age: options.field("max_age")?.optional(seconds)?,
    };
    let request = options.field("request")?.optional(request::from_value)?;
    let question = Question {
        certificate: &certificate,
        issuer: &issuer,
        responder: responder.as_deref(),
        request: request.as_ref(),
        clock,
    };
    question.judge(&response::from_value(options.field("response")?)?)
}
