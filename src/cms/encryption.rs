//! Encrypting to recipients, or directly under a key.

use openssl::nid::Nid;
use zeroize::Zeroizing;

use super::arguments::{self, Tail};
use super::document::{AUTH_ENVELOPED, Recipe};
use super::{Document, content, reply_document, structure};
use crate::bind::{Call, Kind, Reply, Table, Value};
use crate::bio::{self, Bio};
use crate::cipher::{self, Cipher};
use crate::error::{Error, Result};
use crate::reader::cost::MOST_ITERATIONS;
use crate::reader::der;
use crate::sys::asn1;
use crate::sys::cms::{Credential, Message, Recipients};
use crate::{pkey, x509};

const DEFAULT_CIPHER: &std::ffi::CStr = c"AES-128-CBC";
const DEFAULT_ITERATIONS: i32 = 600_000;
const OPTIONS: &[&str] = &["key", "keyid", "password", "iterations"];

/// `(content, certificates, cipher, flags, options)`; the manual has the first two the other way
/// round. The options may also be fields of the certificates' table.
pub fn encrypt(call: &Call) -> Result<Reply> {
    let (content, list) = if arguments::is_content(call.arg(1)) { (1, 2) } else { (2, 1) };
    let (content, list) = (call.arg(content), call.arg(list));
    let options = match call.arg(5).optional(|options| options.options(OPTIONS))? {
        None if list.kind() == Kind::Table => Some(list.table()?),
        given => given,
    };
    let certificates = match list.kind() {
        Kind::Table => list.table()?.map(x509::native_list)?.concat(),
        _ => x509::native_list(list)?,
    };
    let recipients = Recipients { certificates, key: wrapping_key(options)?, password: password(options)? };
    if recipients.certificates.is_empty() && recipients.key.is_none() && recipients.password.is_none() {
        return Err(list.error("no recipient: give certificates, a key or a password"));
    }
    let (cipher, flags) =
        (cipher::from_value_or(call.arg(3), DEFAULT_CIPHER)?, arguments::immediate_flags(call.arg(4))?);
    reply_document(call, Message::enveloped(&bio::input(content)?, &recipients, &cipher, flags)?.into())
}

fn option<'a>(options: Option<Table<'a>>, name: &'static str) -> Result<Option<&'a [u8]>> {
    options.map_or(Ok(None), |options| options.field(name)?.optional(Value::bytes))
}

fn wrapping_key(options: Option<Table<'_>>) -> Result<Option<(&[u8], &[u8])>> {
    let (Some(options), Some(key)) = (options, option(options, "key")?) else { return Ok(None) };
    if ![16, 24, 32].contains(&key.len()) {
        return Err(options.field("key")?.error(format!("must be 16, 24 or 32 bytes, got {}", key.len())));
    }
    Ok(Some((key, options.field("keyid")?.bytes()?)))
}

fn password(options: Option<Table<'_>>) -> Result<Option<(&[u8], i32)>> {
    let (Some(options), Some(password)) = (options, option(options, "password")?) else { return Ok(None) };
    let iterations = options.field("iterations")?.optional(|count| count.integer_in(1..=MOST_ITERATIONS as i32))?;
    Ok(Some((password, iterations.unwrap_or(DEFAULT_ITERATIONS))))
}

/// Tries what it is given, the cheapest first, and reports the first failure.
pub fn decrypt(call: &Call) -> Result<Reply> {
    let (document, tail) = (call.arg(1).object::<Document>()?, Tail::from(call, 5, OPTIONS)?);
    let pair = call.arg(2).optional(|key| Ok((pkey::from_value(key)?, arguments::certificate(call.arg(3))?)))?;
    let id = option(tail.options, "keyid")?;
    let credentials = [
        option(tail.options, "key")?.map(|key| Credential::Shared { key, id }),
        pair.as_ref().map(|(key, certificate)| Credential::Private(key, certificate)),
        option(tail.options, "password")?.map(Credential::Password),
    ];
    let mut credentials = credentials.into_iter().flatten();
    let first =
        credentials.next().ok_or_else(|| call.arg(2).error("give a private key, or a key or password option"))?;
    let detached = call.arg(4).optional(bio::input)?;

    let message = document.message_of(&[Nid::PKCS7_ENVELOPED, AUTH_ENVELOPED], "enveloped")?;
    let der = message.to_der()?;
    content_cipher(message, &der)?;
    let attempt = |credential| {
        if let Credential::Password(_) = credential {
            structure::check_passwords(structure::body(&der))?;
        }
        message.decrypt(credential, detached.as_deref(), tail.flags)
    };
    let content = attempt(first).or_else(|error| credentials.find_map(|other| attempt(other).ok()).ok_or(error))?;
    tail.reply(call, &content)
}

/// `(content, key, cipher, flags)`, or the manual's `(content, cipher, key, flags)`.
pub fn encrypt_with_key(call: &Call) -> Result<Reply> {
    let (second, third) = (call.arg(2), call.arg(3));
    let is_manual = match (second.kind(), third.kind()) {
        (Kind::String, Kind::String) => cipher::from_value(third).is_err() && cipher::from_value(second).is_ok(),
        (kind, _) => kind != Kind::String && third.kind() == Kind::String,
    };
    let (key, cipher) = if is_manual { (third, second) } else { (second, third) };
    // Its refusal would quote the name, which may be the key.
    let cipher = match cipher::from_value_or(cipher, DEFAULT_CIPHER) {
        Err(Error::Argument { .. }) if cipher.kind() == Kind::String => return Err(cipher.error("unknown cipher")),
        other => other?,
    };
    if let Some(fault) = key_fault(&cipher, key.bytes()?) {
        return Err(key.error(fault));
    }
    content::make(call, Recipe::Encrypted(cipher, Zeroizing::new(key.bytes()?.to_vec())), call.arg(4))
}

/// A bio in third place is the manual's output if the message has its content, and else that content.
pub fn decrypt_with_key(call: &Call) -> Result<Reply> {
    let (document, key, third) = (call.arg(1).object::<Document>()?, call.arg(2).bytes()?, call.arg(3));
    let is_output = third.is::<Bio>() && !document.is_detached();
    let tail = Tail::from(call, if is_output { 3 } else { 4 }, &[])?;
    let detached = if is_output { None } else { third.optional(bio::input)? };
    let message = document.message_of(&[Nid::PKCS7_ENCRYPTED], "EncryptedData")?;
    // OpenSSL would go on with a random key.
    if let Some(fault) = key_fault(&content_cipher(message, &message.to_der()?)?, key) {
        return Err(Error::failure(format!("wrong key: {fault}")));
    }
    tail.reply(call, &message.decrypt_encrypted(key, detached.as_deref(), tail.flags)?)
}

fn key_fault(cipher: &Cipher, key: &[u8]) -> Option<String> {
    const VARIABLE_LENGTH: [&str; 4] = ["RC2", "RC4", "BF", "CAST5"];
    let is_variable = VARIABLE_LENGTH.iter().any(|family| cipher.name().starts_with(family));
    let fits = key.len() == cipher.key_length() || is_variable && (1..=128).contains(&key.len());
    (!fits).then(|| format!("{} takes a key of {} bytes, got {}", cipher.label(), cipher.key_length(), key.len()))
}

/// Looks the message's cipher up, which loads the legacy provider for an old one, and refuses a
/// message whose authentication has been stripped or weakened.
fn content_cipher(message: &Message, der: &[u8]) -> Result<Cipher> {
    let body = structure::body(der);
    let identifier = asn1::object_from_der(&der::element(der::OID, &[structure::cipher_identifier(body)])?)?;
    let name = asn1::short_name(identifier.nid());
    let cipher = name.map_or(Ok(None), |name| Cipher::find(&name))?;
    let cipher = cipher.ok_or_else(|| Error::failure("the message's cipher is unknown"))?;
    match (message.kind() == AUTH_ENVELOPED, cipher.mode().is_aead()) {
        (true, true) => structure::check_tag(body).map(|()| cipher),
        (false, false) => Ok(cipher),
        _ => Err(Error::failure(format!("the message's type does not go with its cipher, {}", cipher.label()))),
    }
}
