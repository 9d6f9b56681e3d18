//! Whether the peer is who it should be: chain, host name, DANE and stapled OCSP responses.

use std::ffi::c_int;

use openssl_sys::X509_V_OK;

use super::endpoint::{Endpoint, this};
use super::hooks::{CHECKS_PEERS, CONTEXT, SWITCHED_CONTEXT, describe};
use crate::api::ocsp::reply_verdict;
use crate::bind::{Call, Data, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::ocsp::verdict::{Clock, Question, Verdict};
use crate::sys::clock;
use crate::sys::ocsp::Response;
use crate::sys::tls::{ChainFailure, Connection, Context, Proof};

pub fn verification<E: Endpoint>(call: &Call) -> Result<Reply> {
    let connection = this::<E>(call)?;
    let (code, mut failures) = (connection.verdict(), connection.chain_failures());
    if code != X509_V_OK && is_indifferent(call.arg(1), &connection)? {
        return call.reply((false, None::<bool>));
    }
    // A resumed session remembers only the last code, and an overruled check may have ended before the host.
    if code != X509_V_OK && failures.iter().all(|failure| failure.overruled && failure.code != code) {
        failures.push(ChainFailure { code, depth: 0, certificate: connection.peer_certificate(), overruled: false });
    }
    let failures = Data::list(failures.into_iter().map(|failure| describe(&failure.into())));
    call.reply((is_verified(&connection, code), failures))
}

/// Whether this is an `openssl.ssl` whose program has asked for no check. lua-openssl lists no failures then,
/// and lit takes that for success: it is how `insecure = true` works. lit sets a store even so, and it also asks
/// for no check when it has a key, although it is then meant to verify.
fn is_indifferent(object: Value, connection: &Connection) -> Result<bool> {
    if !object.is::<Connection>() || connection.checked_host() || connection.view().certificate().is_some() {
        return Ok(false);
    }
    for place in [CONTEXT, SWITCHED_CONTEXT] {
        let context = object.attachments::<Connection>()?.get(place)?;
        if !context.is_nil() && context.attachments::<Context>()?.get(CHECKS_PEERS)?.is_truthy() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The `code` is also success when there was nothing to verify.
fn is_verified(connection: &Connection, code: c_int) -> bool {
    code == X509_V_OK && connection.proof() == Proof::Given && connection.peer_certificate().is_some()
}

pub fn expect_host<E: Endpoint>(call: &Call) -> Result<Reply> {
    this::<E>(call)?.expect_host(call.arg(2).text()?)?;
    call.reply(true)
}

pub fn dane<E: Endpoint>(call: &Call) -> Result<Reply> {
    this::<E>(call)?.enable_dane(call.arg(2).c_str()?)?;
    call.reply(true)
}

pub fn add_tlsa<E: Endpoint>(call: &Call) -> Result<Reply> {
    let field = |position| call.arg(position).integer::<u8>();
    this::<E>(call)?.add_tlsa(field(2)?, field(3)?, field(4)?, call.arg(5).bytes()?)?;
    call.reply(true)
}

pub fn request_staple<E: Endpoint>(call: &Call) -> Result<Reply> {
    this::<E>(call)?.request_staple()?;
    call.reply(true)
}

pub fn verify_staple<E: Endpoint>(call: &Call) -> Result<Reply> {
    reply_verdict(call, judge_staple(&this::<E>(call)?))
}

fn judge_staple(connection: &Connection) -> Result<Verdict> {
    let der = connection.stapled_response().ok_or_else(|| Error::failure("the server stapled no OCSP response"))?;
    // The issuer is the root of all trust in the response, so it must not be the peer's own claim: only
    // OpenSSL's verdict counts here, not a callback's.
    let chain =
        if is_verified(connection, connection.verify_code()) { connection.verified_chain() } else { Vec::new() };
    let [certificate, issuer, ..] = &chain[..] else {
        return Err(Error::failure("the server's certificate has no verified issuer"));
    };
    let clock = Clock { now: clock::now(), leeway: Clock::USUAL_LEEWAY, max_age: None };
    let response = Response::from_der(&der).context("the OCSP response is damaged")?;
    Question { certificate, issuer, responder: None, request: None, clock }.judge(&response)
}
