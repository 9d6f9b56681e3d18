//! Whether the peer is who it should be: chain, host name, DANE and stapled OCSP responses.

use openssl_sys::X509_V_OK;

use super::endpoint::{Endpoint, this};
use super::hooks::describe;
use crate::bind::{Call, Data, Reply};
use crate::error::{Error, Explain, Result};
use crate::ocsp::reply_verdict;
use crate::ocsp::verdict::{Clock, Question, Verdict};
use crate::sys::clock;
use crate::sys::ocsp::Response;
use crate::sys::tls::{ChainFailure, Connection};

/// The array is always there: lit takes its absence for success.
pub fn verification<E: Endpoint>(call: &Call) -> Result<Reply> {
    let connection = this::<E>(call)?;
    let (code, mut failures) = (connection.verify_code(), connection.chain_failures());
    // A resumed session remembers only the last code.
    if code != X509_V_OK && failures.is_empty() {
        failures.push(ChainFailure { code, depth: 0, certificate: connection.peer_certificate() });
    }
    call.reply((is_verified(&connection), Data::list(failures.into_iter().map(|failure| describe(&failure.into())))))
}

/// OpenSSL's result is also success when there was nothing to verify.
fn is_verified(connection: &Connection) -> bool {
    connection.verify_code() == X509_V_OK && connection.peer_certificate().is_some()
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
    // The issuer is the root of all trust in the response, so it must not be the peer's own claim.
    let chain = if is_verified(connection) { connection.verified_chain() } else { Vec::new() };
    let [certificate, issuer, ..] = &chain[..] else {
        return Err(Error::failure("the server's certificate has no verified issuer"));
    };
    let clock = Clock { now: clock::now(), leeway: Clock::USUAL_LEEWAY, max_age: None };
    let response = Response::from_der(&der).context("the OCSP response is damaged")?;
    Question { certificate, issuer, responder: None, request: None, clock }.judge(&response)
}
