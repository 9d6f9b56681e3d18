//! The functions and calling forms of the 2014 manual, which are told from today's by type.

use super::arguments::{self, Tail};
use super::signature::{Signing, check_receipt, signed_content, trust};
use super::{content, format};
use crate::api::bio::{self, Bio};
use crate::api::cipher;
use crate::bind::{Call, Export, Kind, Reply, Value};
use crate::error::{Error, Result};
use crate::logic::cms::document::Document;

pub const FUNCTIONS: &[Export] = &[("create", create), ("write", write)];

/// `create()`, `create(content, flags)` and `create(content, digest, flags)`.
fn create(call: &Call) -> Result<Reply> {
    let second = call.arg(2);
    let is_flags = second.is_nil() || second.kind() == Kind::Table || arguments::is_flags(second)?;
    match call.count() {
        0 => content::new(call),
        _ if is_flags && call.arg(3).is_nil() => content::wrap(call),
        _ => content::digest(call),
    }
}

/// `write(message, output, content, flags, format)`.
fn write(call: &Call) -> Result<Reply> {
    call.arg(2).object::<Bio>()?;
    bio::output(call.arg(2), &format::encode(call, 3)?)?;
    call.reply(true)
}

/// After the certificate and the key: `content, flags`, or the `certificates, content, flags` of the code that
/// came with the manual.
pub fn signing<'a>(call: &'a Call) -> Result<Option<Signing<'a>>> {
    Ok(match (call.arg(3), call.arg(4)) {
        (others, content) if !arguments::is_content(others) && !others.is_nil() => {
            Some(Signing { content, others: Some(others), flags: call.arg(5) })
        }
        (content, flags) if arguments::is_flags(flags)? && call.arg(5).is_nil() => {
            Some(Signing { content, others: None, flags })
        }
        _ => None,
    })
}

/// The content and the certificates of `encrypt(certificates, content, ...)`.
pub fn content_and_recipients<'a>(call: &'a Call) -> Option<(Value<'a>, Value<'a>)> {
    (!arguments::is_content(call.arg(1))).then(|| (call.arg(2), call.arg(1)))
}

/// The key and the cipher of `EncryptedData_encrypt(content, cipher, key, flags)`.
pub fn key_and_cipher<'a>(call: &'a Call) -> Option<(Value<'a>, Value<'a>)> {
    let (second, third) = (call.arg(2), call.arg(3));
    let is_cipher_first = match (second.kind(), third.kind()) {
        (Kind::String, Kind::String) => cipher::from_value(third).is_err() && cipher::from_value(second).is_ok(),
        (kind, _) => kind != Kind::String && third.kind() == Kind::String,
    };
    is_cipher_first.then_some((third, second))
}

/// In `EncryptedData_decrypt`, a bio in third place is the output if the message has its content.
pub fn has_output_third(call: &Call) -> Result<bool> {
    Ok(call.arg(3).is::<Bio>() && !call.arg(1).object::<Document>()?.is_detached())
}

pub fn names_mode(call: &Call) -> bool {
    call.arg(2).kind() == Kind::String
}

/// `verify(message, mode, ...)`, which answers with a boolean.
pub fn verify(call: &Call) -> Result<Reply> {
    verify_by_mode(call).map_err(Error::into_rejection)
}

fn verify_by_mode(call: &Call) -> Result<Reply> {
    #[derive(Clone, Copy)]
    enum Mode {
        Signature,
        Digest,
        Receipt,
    }
    let modes = [("verify", Mode::Signature), ("digest", Mode::Digest), ("receipt", Mode::Receipt)];
    let (content, tail) = match call.arg(2).choice(&modes)? {
        Mode::Receipt => return check_receipt(call, 3),
        Mode::Digest => {
            let tail = Tail::from(call, 4, &[])?;
            (content::digested_content(call.arg(1), call.arg(3), &tail)?, tail)
        }
        Mode::Signature => {
            // The manual leaves out the store that its code took after the certificates.
            let fourth = call.arg(4);
            let store = Some(fourth).filter(|_| !fourth.is_nil() && !arguments::is_content(fourth));
            let input = if store.is_some() || fourth.is_nil() && call.arg(6).is::<Bio>() { 5 } else { 4 };
            let tail = Tail::from(call, input + 1, &[])?;
            (signed_content(call.arg(1), &trust(call.arg(3), store)?, call.arg(input), tail.flags)?, tail)
        }
    };
    tail.output.map_or(Ok(()), |output| bio::output(output, &content))?;
    call.reply(true)
}
