//! Encrypting to recipients, or directly under a key.

use openssl::nid::Nid;
use zeroize::Zeroizing;

use super::arguments::{self, Tail};
use super::{Document, content, reply_document};
use crate::api::bio;
use crate::api::cipher;
use crate::api::cms::smime;
use crate::api::{pkey, x509};
use crate::bind::{Call, Kind, Reply, Table, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::document::{AUTH_ENVELOPED, Recipe};
use crate::logic::cms::envelope::{self, Envelope};
use crate::logic::reader::cost::MOST_ITERATIONS;
use crate::sys::cipher::Cipher;
use crate::sys::cms::{Credential, Message, Padding, Recipients};

const DEFAULT_CIPHER: &std::ffi::CStr = c"AES-128-CBC";
pub const DEFAULT_ITERATIONS: i32 = 600_000;
const OPTIONS: &[&str] = &["key", "keyid", "password", "iterations", "padding"];

/// The cipher, the flags and the options follow these two. The options may also be fields of `list`.
pub fn encrypt<'a>(call: &'a Call, content: Value, list: Value<'a>) -> Result<Reply> {
    x509::refuse_fields([list], smime::ENCRYPTION_FIELDS)?;
    let given = call.arg(5).optional(|options| options.options(OPTIONS))?;
    let options = Options([given, (list.kind() == Kind::Table).then(|| list.table()).transpose()?]);
    let certificates = match list.kind() {
        Kind::Table => list.table()?.map(x509::native_list)?.concat(),
        _ => x509::native_list(list)?,
    };
    let padding = options.padding()?.unwrap_or(Padding::Pkcs1);
    let recipients = Recipients { certificates, padding, key: options.wrapping_key()?, password: options.password()? };
    if recipients.certificates.is_empty() && recipients.key.is_none() && recipients.password.is_none() {
        return Err(list.error("no recipient: give certificates, a key or a password"));
    }
    let (cipher, flags) =
        (cipher::from_value_or(call.arg(3), DEFAULT_CIPHER)?, arguments::immediate_flags(call.arg(4))?);
    reply_document(call, Message::enveloped(&bio::input(content)?, &recipients, &cipher, flags)?.into())
}

/// The tables that may hold options. The first that has a field counts.
struct Options<'a>([Option<Table<'a>>; 2]);

impl<'a> Options<'a> {
    fn find(&self, name: &'static str) -> Result<Option<Value<'a>>> {
        let values = self.0.iter().flatten().map(|table| table.field(name)).collect::<Result<Vec<_>>>()?;
        Ok(values.into_iter().find(|value| !value.is_nil()))
    }

    fn bytes(&self, name: &'static str) -> Result<Option<&'a [u8]>> {
        self.find(name)?.map(Value::bytes).transpose()
    }

    fn padding(&self) -> Result<Option<Padding>> {
        self.find("padding")?.map(arguments::padding).transpose()
    }

    fn wrapping_key(&self) -> Result<Option<(&'a [u8], &'a [u8])>> {
        let Some(value) = self.find("key")? else { return Ok(None) };
        let key = value.bytes()?;
        if ![16, 24, 32].contains(&key.len()) {
            return Err(value.error(format!("must be 16, 24 or 32 bytes, got {}", key.len())));
        }
        Ok(Some((key, self.bytes("keyid")?.ok_or_else(|| value.error("needs a keyid beside it"))?)))
    }

    fn password(&self) -> Result<Option<(&'a [u8], i32)>> {
        let Some(password) = self.bytes("password")? else { return Ok(None) };
        let iterations = self.find("iterations")?.map(|count| count.integer_in(1..=MOST_ITERATIONS as i32));
        Ok(Some((password, iterations.unwrap_or(Ok(DEFAULT_ITERATIONS))?)))
    }
}

/// Tries what it is given, the cheapest first, and reports the first failure.
pub fn decrypt(call: &Call) -> Result<Reply> {
    let (document, tail) = (call.arg(1).object::<Document>()?, Tail::from(call, 5, OPTIONS)?);
    let pair = call.arg(2).optional(|key| Ok((pkey::from_value(key)?, arguments::certificate(call.arg(3))?)))?;
    let options = Options([tail.options, None]);
    let (id, padding) = (options.bytes("keyid")?, options.padding()?);
    let credentials = [
        options.bytes("key")?.map(|key| Credential::Shared { key, id }),
        pair.as_ref().map(|(key, certificate)| Credential::Private(key, certificate)),
        options.bytes("password")?.map(Credential::Password),
    ];
    let mut credentials = credentials.into_iter().flatten();
    let first =
        credentials.next().ok_or_else(|| call.arg(2).error("give a private key, or a key or password option"))?;
    let detached = call.arg(4).optional(bio::input)?;

    let der = document.message_of(&[Nid::PKCS7_ENVELOPED, AUTH_ENVELOPED], "enveloped")?.to_der()?;
    let envelope = Envelope { der: &der, detached: detached.as_deref(), flags: tail.flags, padding };
    let content =
        envelope.open(first).or_else(|error| credentials.find_map(|other| envelope.open(other).ok()).ok_or(error));
    tail.reply(call, &content.context("cannot decrypt")?)
}

/// Encrypts the first argument, with the fourth as flags.
pub fn encrypt_with_key(call: &Call, key: Value, cipher: Value) -> Result<Reply> {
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

/// `detached` is the third argument, unless the call leaves that place out.
pub fn decrypt_with_key(call: &Call, detached: Option<Value>) -> Result<Reply> {
    let (document, key) = (call.arg(1).object::<Document>()?, call.arg(2).bytes()?);
    let tail = Tail::from(call, if detached.is_some() { 4 } else { 3 }, &[])?;
    let detached = detached.map_or(Ok(None), |content| content.optional(bio::input))?;
    let message = document.message_of(&[Nid::PKCS7_ENCRYPTED], "EncryptedData")?;
    // OpenSSL would go on with a random key.
    if let Some(fault) = key_fault(&envelope::content_cipher(message.kind(), &message.to_der()?)?, key) {
        return Err(Error::failure(format!("wrong key: {fault}")));
    }
    tail.reply(call, &message.decrypt_encrypted(key, detached.as_deref(), tail.flags)?)
}

fn key_fault(cipher: &Cipher, key: &[u8]) -> Option<String> {
    let fault = || format!("{} takes a key of {} bytes, got {}", cipher.label(), cipher.key_length(), key.len());
    (!envelope::takes_key_of(cipher, key.len())).then(fault)
}
