//! `key:export`.

use super::{from_value, manual, nothing_after, pkcs8};
use crate::bind::{Call, Kind, Reply, Value};
use crate::error::Result;
use crate::logic::jwk;
use crate::logic::pkey::raw;
use crate::sys::pkey::{Contents, Encoding, Encryption, Family, Format, Key, Structure};

const FORMATS: &[(&str, Format)] = &[("pem", Format::Pem), ("der", Format::Der)];

pub(super) const USE_OPTIONS: &str = "to choose a cipher, write export(format, { passphrase = ..., cipher = ... })";

pub(super) struct Request<'a> {
    pub only_public: bool,
    pub traditional: bool,
    pub format: Format,
    pub passphrase: Value<'a>,
}

impl<'a> Request<'a> {
    fn read(call: &'a Call) -> Result<Self> {
        let (first, traditional) = (call.arg(2), call.arg(3).flag(false));
        // A passphrase in the place of a switch must not count as true, and leave the key in the clear.
        let is_switch = match call.arg(3).kind() {
            Kind::Number => call.arg(3).integer_in(0..=1).is_ok(),
            kind => matches!(kind, Kind::Nil | Kind::Boolean),
        };
        if !is_switch {
            return Err(call.arg(3).type_error("boolean"));
        }
        match first.kind() {
            // (format, raw, passphrase)
            Kind::String => {
                let format = first.choice(FORMATS)?;
                nothing_after(call, 4, USE_OPTIONS)?;
                Ok(Self { only_public: false, traditional, format, passphrase: call.arg(4) })
            }
            Kind::Boolean | Kind::Nil => manual::export_request(call, traditional),
            _ => Err(first.type_error("string or boolean")),
        }
    }

    fn encoding(&self, key: &Key) -> Result<Encoding<'a>> {
        let contents = if self.only_public { key.contents().min(Contents::Public) } else { key.contents() };
        let encryption = self.passphrase.optional(encryption)?.filter(|_| contents == Contents::Private);
        let traditional = match (contents, key.family()) {
            // A private key in DER has always been traditional, asked for or not.
            (Contents::Private, Family::Rsa | Family::Dsa | Family::Ec | Family::Sm2) => {
                self.traditional || self.format == Format::Der
            }
            (Contents::Public, Family::Rsa) => self.traditional,
            _ => false,
        };
        let structure = if traditional { Structure::Traditional } else { Structure::Standard };
        if traditional && self.format == Format::Pem && encryption.as_ref().is_some_and(|it| it.passphrase.is_empty()) {
            return Err(self.passphrase.error("traditional PEM cannot take an empty passphrase"));
        }
        Ok(Encoding { contents, format: self.format, structure, encryption })
    }
}

fn encryption(value: Value<'_>) -> Result<Encryption<'_>> {
    Ok(Encryption { cipher: c"AES-128-CBC", passphrase: pkcs8::passphrase_to_write(value)? })
}

type Writer = fn(&Key) -> Result<raw::Secret>;

/// The formats without ASN.1. They cannot be encrypted, so a passphrase must not pass unnoticed.
fn bare_format(call: &Call) -> Result<Option<Writer>> {
    let choices: &[(&str, Option<Writer>)] =
        &[("pem", None), ("der", None), ("jwk", Some(jwk::export)), ("raw", Some(raw::export))];
    let writer = if call.arg(2).kind() == Kind::String { call.arg(2).choice(choices)? } else { None };
    match call.args_from(3).find(|extra| writer.is_some() && extra.is_truthy()) {
        Some(extra) => Err(extra.error("this format takes no options and no passphrase")),
        None => Ok(writer),
    }
}

/// The low-level objects write only plain DER. Their `export` takes a switch or that name, and no more.
pub fn require_plain_der(call: &Call) -> Result<()> {
    const ADVICE: &str = "this writes plain DER; for PEM or a passphrase, use pkey.new(key):export";
    let first = call.arg(2);
    let is_harmless = matches!(first.kind(), Kind::Boolean | Kind::Number) || first.choice(&[("der", ())]).is_ok();
    nothing_after(call, if is_harmless { 2 } else { 1 }, ADVICE)
}

pub fn export(call: &Call) -> Result<Reply> {
    let key = from_value(call.arg(1))?;
    if let Some(write) = bare_format(call)? {
        return call.reply(&*write(&key)?);
    }
    if call.arg(3).kind() == Kind::Table {
        if let Some(extra) = call.args_from(4).find(|extra| !extra.is_nil()) {
            return Err(extra.error("the passphrase belongs in the table of options"));
        }
        let format = call.arg(2).optional(|format| format.choice(FORMATS))?.unwrap_or(Format::Pem);
        return call.reply(&*pkcs8::export(&key, format, call.arg(3))?);
    }
    let encoded = key.encode(&Request::read(call)?.encoding(&key)?)?;
    call.reply(&*encoded)
}
