//! `key:sign` and `key:verify`.

use super::{Family, Key, from_value, private_from_value};
use crate::bind::{Call, Reply, Value};
use crate::digest::{self, DigestContext};
use crate::error::{Error, Result};
use crate::sys::params::Params;
use crate::sys::pkey::{Message, Scheme};

/// The signer's identity that GM/T 0009 prescribes when none is agreed.
const DEFAULT_SM2_ID: &[u8] = b"1234567812345678";

pub fn sign(call: &Call) -> Result<Reply> {
    let key = private_from_value(call.arg(1))?;
    let (message, scheme) = request(&key, call.arg(2), call.arg(3), call.arg(4))?;
    call.reply(key.sign(message, &scheme)?)
}

pub fn verify(call: &Call) -> Result<Reply> {
    let key = from_value(call.arg(1))?;
    let (message, scheme) = request(&key, call.arg(2), call.arg(4), call.arg(5))?;
    key.verify(message, call.arg(3).bytes()?, &scheme).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn request<'a>(key: &Key, data: Value<'a>, digest: Value, sm2_id: Value<'a>) -> Result<(Message<'a>, Scheme<'a>)> {
    let (named, mut settings) = (digest.optional(digest::from_value)?, Params::new());
    if data.is::<DigestContext>() {
        let context = data.object::<DigestContext>()?;
        let used = context.hasher().digest();
        if named.is_some_and(|named| named.fetch_name() != used.fetch_name()) {
            return Err(digest.error(format!("the digest context uses {}", used.name())));
        }
        return Ok((Message::Hashed(context.hasher().hash()?), Scheme { digest: Some(used.clone()), settings }));
    }
    let family = key.family();
    if family == Family::Sm2 {
        settings.bytes(c"distid", sm2_id.optional(Value::bytes)?.unwrap_or(DEFAULT_SM2_ID));
    }
    let digest = match family {
        Family::Rsa | Family::Dsa | Family::Ec => Some(named.map_or_else(|| digest::Digest::named(c"SHA256"), Ok)?),
        // Ed25519 and its like ignore the argument, so that one call serves every kind of key.
        _ => key.default_digest()?.map(|default| named.unwrap_or(default)),
    };
    Ok((Message::Whole(data.bytes()?), Scheme { digest, settings }))
}
