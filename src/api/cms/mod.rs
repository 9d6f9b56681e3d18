//! `openssl.cms`: signed, encrypted, digested and compressed messages (RFC 5652).

mod arguments;
mod content;
mod details;
mod encryption;
mod format;
mod manual;
mod signature;
pub mod smime;

use crate::bind::{Call, Export, Module, Reply, Setup, class};
use crate::error::Result;
use crate::logic::cms::document::Document;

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
    ("decrypt", encryption::decrypt),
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

fn sign(call: &Call) -> Result<Reply> {
    smime::refuse_fields(call.args_from(3), smime::SIGNING_FIELDS)?;
    signature::sign(call, manual::signing(call)?.unwrap_or_else(|| signature::Signing::of(call)))
}

fn verify(call: &Call) -> Result<Reply> {
    smime::refuse_fields(call.args_from(3), smime::VERIFICATION_FIELDS)?;
    if manual::names_mode(call) { manual::verify(call) } else { signature::verify(call) }
}

fn encrypt(call: &Call) -> Result<Reply> {
    let (content, recipients) = manual::content_and_recipients(call).unwrap_or((call.arg(1), call.arg(2)));
    encryption::encrypt(call, content, recipients)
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
