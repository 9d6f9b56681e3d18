//! Signatures over a digest that the caller has computed.

use openssl::ecdsa::EcdsaSig;
use openssl::pkey_ctx::PkeyCtx;

use super::key::{key_in, private_key_in};
use crate::api::bn;
use crate::api::digest;
use crate::api::pkey::prehashed::digest_for;
use crate::bind::{Call, Export, Reply};
use crate::error::{Error, Explain, Result};
use crate::logic::bn::Bn;
use crate::sys::int_length;
use crate::sys::pkey::Contents;

/// Functions of `openssl.ec`, and methods of its keys.
pub const FUNCTIONS: &[Export] = &[("do_sign", do_sign), ("do_verify", do_verify), ("sign", sign), ("verify", verify)];

fn do_sign(call: &Call) -> Result<Reply> {
    let der = signature(call)?;
    // An explicit `nil` asks for the numbers too.
    if call.count() < 3 || call.arg(3).is_truthy() {
        return call.reply(der);
    }
    let pair = EcdsaSig::from_der(&der)?;
    call.reply((Bn::from(pair.r().to_owned()?), Bn::from(pair.s().to_owned()?)))
}

fn do_verify(call: &Call) -> Result<Reply> {
    if call.arg(4).is_nil() {
        return reply_verdict(call, call.arg(3).bytes()?);
    }
    let (r, s) = (bn::from_value(call.arg(3))?, bn::from_value(call.arg(4))?);
    if r.is_negative() || s.is_negative() {
        return Err(Error::rejected("the signature has a negative number"));
    }
    reply_verdict(call, &EcdsaSig::from_private_components(r, s)?.to_der()?)
}

fn sign(call: &Call) -> Result<Reply> {
    check_length(call, 3)?;
    call.reply(signature(call)?)
}

fn verify(call: &Call) -> Result<Reply> {
    check_length(call, 4)?;
    reply_verdict(call, call.arg(3).bytes()?)
}

/// The digest must be as long as the output of the algorithm at `position`.
fn check_length(call: &Call, position: i32) -> Result<()> {
    const CAUSE: &str = "invalid digest";
    if call.arg(2).bytes()?.len() == digest::from_value(call.arg(position))?.size() {
        return Ok(());
    }
    // Callers compare this whole message, so it names the function as Lua's own argument check would.
    Err(match call.is_anonymous() {
        true => Error::misuse(format!("bad argument #{position} to '?' ({CAUSE})")),
        false => call.arg(position).error(CAUSE),
    })
}

fn signature(call: &Call) -> Result<Vec<u8>> {
    let key = private_key_in(call.arg(1))?;
    let (mut context, mut der) = (PkeyCtx::new(&key)?, Vec::new());
    context.sign_init()?;
    context.sign_to_vec(digest_for(&key, call.arg(2))?, &mut der)?;
    Ok(der)
}

/// What is not a signature at all is a failure; a wrong one is rejected.
fn reply_verdict(call: &Call, der: &[u8]) -> Result<Reply> {
    let key = key_in(call.arg(1))?;
    let digest = digest_for(&key, call.arg(2))?;
    if key.contents() == Contents::Parameters {
        return Err(Error::failure("these are parameters, not a key"));
    }
    int_length(der)?;
    if !EcdsaSig::from_der(der).and_then(|pair| pair.to_der()).is_ok_and(|strict| strict == der) {
        return Err(Error::failure("the signature is not valid DER"));
    }
    let mut context = PkeyCtx::new(&key)?;
    context.verify_init()?;
    const MISMATCH: &str = "the signature does not match";
    match context.verify(digest, der).explain(MISMATCH).map_err(Error::into_rejection)? {
        true => call.reply(true),
        false => Err(Error::rejected(MISMATCH)),
    }
}
