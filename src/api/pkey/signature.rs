//! `key:sign` and `key:verify`.

use std::ffi::CString;

use super::{from_value, only_for, private_from_value, sm2};
use crate::api::digest::{self, DigestContext};
use crate::bind::{Call, Kind, Reply, Value};
use crate::error::{Error, Result};
use crate::logic::pkey::raw_signature::RawForm;
use crate::sys::digest::Digest;
use crate::sys::params::Params;
use crate::sys::pkey::{Family, Identity, Key, Message, Scheme};

pub fn sign(call: &Call) -> Result<Reply> {
    let key = private_from_value(call.arg(1))?;
    let request = Request::read(&key, Purpose::Sign, call.arg(3), call.arg(4))?;
    let (message, scheme) = request.prepare(&key, call.arg(2))?;
    let signature = key.sign(message, &scheme)?;
    call.reply(match request.raw {
        Some(form) => form.encode(&signature)?,
        None => signature,
    })
}

pub fn verify(call: &Call) -> Result<Reply> {
    let (key, signature) = (from_value(call.arg(1))?, call.arg(3).bytes()?);
    let request = Request::read(&key, Purpose::Verify, call.arg(4), call.arg(5))?;
    let (message, scheme) = request.prepare(&key, call.arg(2))?;
    let verdict = match request.raw {
        Some(form) => form.decode(signature).and_then(|der| key.verify(message, &der, &scheme)),
        None => key.verify(message, signature, &scheme),
    };
    verdict.map_err(Error::into_rejection)?;
    call.reply(true)
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Sign,
    Verify,
}

struct Request<'a> {
    digest: Value<'a>,
    identity: Identity,
    pss: Option<Pss>,
    raw: Option<RawForm>,
}

/// What is `None` is left to OpenSSL, which takes it from the key or from the main digest.
struct Pss {
    salt_length: Option<CString>,
    mgf1_digest: Option<Digest>,
}

impl<'a> Request<'a> {
    /// `how` is a digest or a table of options.
    fn read(key: &Key, purpose: Purpose, how: Value<'a>, sm2_id: Value<'a>) -> Result<Self> {
        // A padding or an EdDSA context in this place must not pass unnoticed.
        let says_nothing =
            !sm2_id.is_truthy() || sm2_id.bytes().is_ok_and(|id| id.is_empty() || id == Identity::STANDARD);
        if !says_nothing && key.family() != Family::Sm2 {
            return Err(sm2_id.error("only SM2 keys take an identity; options go in a table, in place of the digest"));
        }
        let mut identity = if key.family() == Family::Sm2 { sm2::identity(sm2_id)? } else { Identity::default() };
        if how.kind() != Kind::Table {
            return Ok(Self { digest: how, identity, pss: None, raw: None });
        }
        let options = how.options(&["digest", "padding", "salt_length", "mgf1_digest", "format", "sm2_id"])?;
        match options.field("sm2_id")? {
            name if name.is_nil() => {}
            name if identity.is_named() => return Err(name.error("the identity is given twice")),
            name => identity = sm2::identity_for(key, name)?,
        }
        let (digest, padding, format) = (options.field("digest")?, options.field("padding")?, options.field("format")?);
        let (salt_length, mgf1_digest) = (options.field("salt_length")?, options.field("mgf1_digest")?);
        if !digest.is_nil() && !key.signs_hashes() && key.default_digest()?.is_none() {
            return Err(digest.error(format!("{} keys take no digest", key.algorithm().to_string_lossy())));
        }

        let pss = uses_pss(key, padding)?.then(|| Pss::read(key, purpose, salt_length, mgf1_digest)).transpose()?;
        only_for("the padding 'pss'", pss.is_some(), &[salt_length, mgf1_digest])?;

        let form = RawForm::of(key);
        only_for("EC and DSA keys", form.is_some(), &[format])?;
        let raw = format.optional(|format| format.choice(&[("der", None), ("raw", form)]))?.flatten();
        Ok(Self { digest, identity, pss, raw })
    }

    fn prepare(&self, key: &Key, data: Value<'a>) -> Result<(Message<'a>, Scheme<'_>)> {
        let named = self.digest.optional(digest::from_value)?;
        let settings = key.identify(self.pss.as_ref().map_or_else(Params::new, Pss::settings), self.identity.bytes());
        if data.is::<DigestContext>() {
            let context = data.object::<DigestContext>()?;
            let used = context.hasher().digest();
            if named.is_some_and(|named| named.fetch_name() != used.fetch_name()) {
                return Err(self.digest.error(format!("the digest context uses {}", used.name())));
            }
            return Ok((Message::Hashed(context.hasher().hash()?), Scheme { digest: Some(used.clone()), settings }));
        }
        let digest = match key.family() {
            Family::Rsa | Family::Dsa | Family::Ec => Some(named.map_or_else(|| Digest::named(c"SHA256"), Ok)?),
            // Ed25519 and its like ignore a digest argument, so that one call serves every kind of key.
            _ => key.default_digest()?.map(|default| named.unwrap_or(default)),
        };
        Ok((Message::Whole(data.bytes()?), Scheme { digest, settings }))
    }
}

fn uses_pss(key: &Key, padding: Value) -> Result<bool> {
    if key.algorithm() == c"RSA-PSS" {
        return padding.optional(|padding| padding.choice(&[("pss", ())])).map(|_| true);
    }
    only_for("RSA keys", key.family() == Family::Rsa, &[padding])?;
    Ok(padding.optional(|padding| padding.choice(&[("pkcs1", false), ("pss", true)]))?.unwrap_or(false))
}

impl Pss {
    fn read(key: &Key, purpose: Purpose, salt_length: Value, mgf1_digest: Value) -> Result<Self> {
        let rules = [("digest", c"digest"), ("max", c"max"), ("auto", c"auto")];
        let salt_length = match (salt_length.kind(), purpose) {
            // OpenSSL's own default differs by version, and JOSE and TLS accept only this one.
            (Kind::Nil, Purpose::Sign) if key.family() == Family::Rsa => Some(c"digest".into()),
            (Kind::Nil, _) => None,
            (Kind::String, Purpose::Sign) => Some(salt_length.choice(&rules[..2])?.into()),
            (Kind::String, Purpose::Verify) => Some(salt_length.choice(&rules)?.into()),
            _ => CString::new(salt_length.integer_in(0..=key.size())?.to_string()).ok(),
        };
        Ok(Self { salt_length, mgf1_digest: mgf1_digest.optional(digest::from_value)? })
    }

    fn settings(&self) -> Params<'_> {
        let mut settings = Params::new();
        settings.text(c"pad-mode", c"pss");
        if let Some(length) = &self.salt_length {
            settings.text(c"saltlen", length);
        }
        if let Some(digest) = &self.mgf1_digest {
            settings.text(c"mgf1-digest", digest.fetch_name());
        }
        settings
    }
}
