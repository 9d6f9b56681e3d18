//! `openssl.cms`: signed, encrypted, digested and compressed messages (RFC 5652).

mod arguments;
mod content;
mod details;
mod encryption;
mod format;
mod making;
mod manual;
mod opening;
mod signature;
pub mod smime;
mod streams;

use crate::api::x509;
use crate::bind::{Call, Export, Kind, Module, Reply, Setup, Value, class};
use crate::error::Result;
use crate::logic::cms::document::Document;

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("cms")?;
    [FUNCTIONS, manual::FUNCTIONS].into_iter().try_for_each(|functions| module.functions(functions))?;
    module.child("flags")?.constants(arguments::FLAGS)?;
    module.child("compression")?.set(1, "zlib")
}

const FUNCTIONS: &[Export] = &[
    ("EncryptedData_decrypt", decrypt_with_key),
    ("EncryptedData_encrypt", encrypt_with_key),
    ("compress", content::compress),
    ("data", content::wrap),
    ("decrypt", decrypt),
    ("digest_create", content::digest),
    ("digest_verify", content::verify_digest),
    ("encrypt", encrypt),
    ("export", format::export),
    ("new", content::new),
    ("read", format::read),
    ("sign", sign),
    ("uncompress", content::uncompress),
    ("verify", verify),
];

const METHODS: &[Export] = &[
    ("add_receipt", signature::request_receipt),
    ("add_signers", signature::add_signer),
    ("content", content::stored),
    ("data", content::unwrap),
    ("detached", content::detached),
    ("details", details::details),
    ("digest_verify", content::verify_digest),
    ("export", format::export),
    ("final", content::finish),
    ("get_signers", signature::signers),
    ("sign_receipt", signature::sign_receipt),
    ("type", content::content_type),
    ("verify_receipt", signature::verify_receipt),
];

class!(Document, "openssl.cms", weight: 8192, methods: [METHODS]);

/// No other form of a call has a table as its only argument.
fn has_one_table(call: &Call) -> bool {
    call.arg(1).kind() == Kind::Table && call.args_from(2).all(Value::is_nil)
}

fn sign(call: &Call) -> Result<Reply> {
    if has_one_table(call) {
        return making::sign(call);
    }
    x509::refuse_fields(call.args_from(3), smime::SIGNING_FIELDS)?;
    signature::sign(call, manual::signing(call)?.unwrap_or_else(|| signature::Signing::of(call)))
}

fn verify(call: &Call) -> Result<Reply> {
    if has_one_table(call) {
        return opening::verify(call);
    }
    x509::refuse_fields(call.args_from(3), smime::VERIFICATION_FIELDS)?;
    if manual::names_mode(call) { manual::verify(call) } else { signature::verify(call) }
}

fn encrypt(call: &Call) -> Result<Reply> {
    if has_one_table(call) {
        return making::encrypt(call);
    }
    let (content, recipients) = manual::content_and_recipients(call).unwrap_or((call.arg(1), call.arg(2)));
    encryption::encrypt(call, content, recipients)
}

fn decrypt(call: &Call) -> Result<Reply> {
    if has_one_table(call) { opening::decrypt(call) } else { encryption::decrypt(call) }
}

fn encrypt_with_key(call: &Call) -> Result<Reply> {
    let (key, cipher) = manual::key_and_cipher(call).unwrap_or((call.arg(2), call.arg(3)));
    encryption::encrypt_with_key(call, key, cipher)
}

fn decrypt_with_key(call: &Call) -> Result<Reply> {
    encryption::decrypt_with_key(call, (!manual::has_output_third(call)?).then(|| call.arg(3)))
}

fn reply_document(call: &Call, document: Document) -> Result<Reply> {
    call.press(document.size())?;
    call.reply(document)
}
