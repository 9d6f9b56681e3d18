//! `openssl.pkcs7`: signed and encrypted messages (RFC 2315).

mod assembly;
mod encoding;
mod envelope;
mod manual;
mod parse;
mod signature;

use std::ffi::c_int;

use openssl_sys as ffi;

use crate::api::cms::smime;
use crate::api::x509;
use crate::bind::{Call, Export, Module, Reply, Setup, Value, class};
use crate::error::Result;
pub use crate::sys::pkcs7::Pkcs7;

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("pkcs7")?;
    module.functions(FUNCTIONS)?;
    module.functions(OPENERS)?;
    module.constants(FLAGS)
}

const FUNCTIONS: &[Export] = &[
    ("create", assembly::create),
    ("encrypt", envelope::encrypt),
    ("new", assembly::new),
    ("read", encoding::read),
    ("sign", signature::sign),
];

/// Both functions and methods.
const OPENERS: &[Export] = &[("decrypt", decrypt), ("verify", verify)];

const METHODS: &[Export] = &[
    ("add", assembly::add),
    ("export", encoding::export),
    ("final", assembly::finish),
    ("parse", parse::parse),
    ("set_content", assembly::set_content),
    ("set_digest", assembly::set_digest),
    ("type", parse::kind),
];

class!(Pkcs7, "openssl.pkcs7", weight: 8192, methods: [OPENERS, METHODS]);

const FLAGS: &[(&str, c_int)] = &[
    ("BINARY", ffi::PKCS7_BINARY),
    ("CRLFEOL", ffi::PKCS7_CRLFEOL),
    ("DETACHED", ffi::PKCS7_DETACHED),
    ("NOATTR", ffi::PKCS7_NOATTR),
    ("NOCERTS", ffi::PKCS7_NOCERTS),
    ("NOCHAIN", ffi::PKCS7_NOCHAIN),
    ("NOCRL", ffi::PKCS7_NOCRL),
    ("NOINTERN", ffi::PKCS7_NOINTERN),
    ("NOOLDMIMETYPE", ffi::PKCS7_NOOLDMIMETYPE),
    ("NOSIGS", ffi::PKCS7_NOSIGS),
    ("NOSMIMECAP", ffi::PKCS7_NOSMIMECAP),
    ("NOVERIFY", ffi::PKCS7_NOVERIFY),
    ("PARTIAL", ffi::PKCS7_PARTIAL),
    ("REUSE_DIGEST", ffi::PKCS7_REUSE_DIGEST),
    ("STREAM", ffi::PKCS7_STREAM),
    ("TEXT", ffi::PKCS7_TEXT),
];

fn flags(value: Value) -> Result<c_int> {
    smime::flags(value, FLAGS)
}

fn decrypt(call: &Call) -> Result<Reply> {
    envelope::decrypt(call, manual::after_message(call))
}

fn verify(call: &Call) -> Result<Reply> {
    x509::refuse_fields(call.args_from(2), smime::VERIFICATION_FIELDS)?;
    let arguments = manual::after_message(call);
    signature::verify(call, manual::verification(arguments)?.unwrap_or_else(|| signature::Verification::of(arguments)))
}
