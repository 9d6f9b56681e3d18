//! `openssl.cms`: signed, encrypted, digested and compressed messages (RFC 5652).

mod arguments;
mod content;
mod encryption;
mod format;
mod signature;
pub mod smime;

use crate::bind::{Call, Export, Module, Reply, Setup, class};
use crate::error::Result;
use crate::logic::cms::document::Document;

pub fn register(root: &Module) -> Setup {
    let module = root.child("cms")?;
    [FUNCTIONS, MANUAL_FUNCTIONS].into_iter().try_for_each(|functions| module.functions(functions))?;
    module.child("flags")?.constants(arguments::FLAGS)?;
    module.child("compression")?.set(1, "zlib")
}

const FUNCTIONS: &[Export] = &[
    ("EncryptedData_decrypt", encryption::decrypt_with_key),
    ("EncryptedData_encrypt", encryption::encrypt_with_key),
    ("compress", content::compress),
    ("data", content::wrap),
    ("decrypt", encryption::decrypt),
    ("digest_create", content::digest),
    ("digest_verify", content::verify_digest),
    ("encrypt", encryption::encrypt),
    ("export", format::export),
    ("new", content::new),
    ("read", format::read),
    ("sign", signature::sign),
    ("uncompress", content::uncompress),
    ("verify", signature::verify),
];

/// Spellings from the 2014 manual.
const MANUAL_FUNCTIONS: &[Export] = &[("create", content::create), ("write", format::write)];

const METHODS: &[Export] = &[
    ("add_receipt", signature::request_receipt),
    ("add_signers", signature::add_signer),
    ("content", content::stored),
    ("data", content::unwrap),
    ("detached", content::detached),
    ("digest_verify", content::verify_digest),
    ("export", format::export),
    ("final", content::finish),
    ("get_signers", signature::signers),
    ("sign_receipt", signature::sign_receipt),
    ("type", content::content_type),
    ("verify_receipt", signature::verify_receipt),
];

class!(Document, "openssl.cms", weight: 8192, methods: [METHODS]);

fn reply_document(call: &Call, document: Document) -> Result<Reply> {
    call.press(document.size())?;
    call.reply(document)
}
