//! Encrypting to certificates, and decrypting.

use openssl::nid::Nid;
use openssl::pkey::Id;
use openssl_sys::PKCS7_TEXT;

use super::assembly::reply_with_content;
use super::{Pkcs7, flags};
use crate::api::cms::smime;
use crate::api::{cipher, pkey, x509};
use crate::bind::{Call, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::envelope::Envelope;
use crate::sys::cipher::Mode;
use crate::sys::cms::{Credential, TEXT};
use crate::sys::stack_of;

pub(super) fn encrypt(call: &Call) -> Result<Reply> {
    x509::refuse_fields(call.args_from(2), &[smime::ENCRYPTION_FIELDS, &["padding", "password"]].concat())?;
    let recipients = x509::list_from_value(call.arg(2))?;
    if recipients.is_empty() {
        return Err(call.arg(2).error("at least one recipient expected"));
    }
    if !recipients.iter().all(|recipient| recipient.public_key().is_ok_and(|key| key.id() == Id::RSA)) {
        return Err(Error::failure("PKCS#7 encrypts only to RSA keys; openssl.cms takes others"));
    }
    let cipher = cipher::from_value_or(call.arg(3), c"AES-128-CBC")?;
    // The message has no room for a tag, and an OID that two ciphers share would name the other.
    if !matches!(cipher.mode(), Mode::Cbc | Mode::Ecb | Mode::Stream)
        || cipher.mode() == Mode::Stream && cipher.type_nid() != cipher.nid()
    {
        return Err(call.arg(3).error(format!("PKCS#7 cannot use {}", cipher.label())));
    }
    let flags = flags(call.arg(4))?;
    reply_with_content(call, Pkcs7::enveloped_draft(&*stack_of(&recipients)?, &cipher, flags)?, flags)
}

pub(super) fn decrypt(call: &Call, [certificate, key, given_flags]: [Value; 3]) -> Result<Reply> {
    x509::refuse_fields(call.args_from(2), &["padding"])?;
    let (certificate, key, flags) =
        (x509::from_value(certificate)?, pkey::private_from_value(key)?, flags(given_flags)?);
    let message = call.arg(1).object::<Pkcs7>()?;
    if message.kind() != Nid::PKCS7_ENVELOPED {
        return Err(Error::failure("cannot decrypt the message: the message is not enveloped"));
    }
    // CMS reads the same bytes. OpenSSL's PKCS#7 would take any RSA padding for PKCS#1 v1.5.
    let (der, flags) = (message.to_der()?, if flags & PKCS7_TEXT == 0 { 0 } else { TEXT });
    let envelope = Envelope { der: &der, detached: None, flags, padding: None };
    let content = envelope.open(Credential::Private(&key, &certificate)).context("cannot decrypt the message")?;
    call.reply(content.as_slice())
}
