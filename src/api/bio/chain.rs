//! Filters, and the chains that they make.

use super::{Bio, manual, ssl};
use crate::api::cipher::{self, lengths};
use crate::api::digest;
use crate::bind::{Call, Export, Reply, Value};
use crate::error::Result;
use crate::logic::bio::base64::Base64;
use crate::logic::bio::cipher::Crypter;
use crate::sys::bio::Purpose;
use crate::sys::cipher::Direction;

pub const METHODS: &[Export] = &[
    ("cipher_status", cipher_status),
    ("get_md", find_digest),
    ("next", |call| {
        let next = call.arg(1).object::<Bio>()?.next();
        call.reply(relative(call, next)?)
    }),
    ("pop", pop),
    ("push", push),
];

/// Makes a filter from the arguments after its name.
type Maker = for<'a> fn(&'a Call) -> Result<Value<'a>>;

const FILTERS: &[(&str, Maker)] = &[
    ("base64", |call| call.create(Bio::converter(Purpose::Base64, Base64::default())?)),
    ("buffer", |call| call.create(Bio::buffer()?)),
    ("cipher", cipher_filter),
    ("digest", digest_filter),
    ("md", digest_filter),
    ("ssl", ssl::filter),
];

/// The buffers of the largest filter.
const FILTER_WEIGHT: usize = 8 * 1024;

pub fn filter(call: &Call) -> Result<Reply> {
    let filter = call.arg(1).choice(FILTERS)?(call)?;
    call.press(FILTER_WEIGHT)?;
    call.reply(filter)
}

fn digest_filter<'a>(call: &'a Call) -> Result<Value<'a>> {
    call.create(Bio::digest(&digest::from_value(call.arg(2))?)?)
}

fn cipher_filter<'a>(call: &'a Call) -> Result<Value<'a>> {
    let cipher = cipher::from_value(call.arg(2))?;
    if !Crypter::can_run(&cipher) {
        return Err(call
            .arg(2)
            .error(format!("{} needs a tag or a whole message, so it cannot filter", cipher.label())));
    }
    let key = lengths::key(&cipher, call.arg(3), cipher.key_length())?;
    // lua-openssl demands an IV even for ECB, so programs pass any string.
    let given = call.arg(4).optional(Value::bytes)?.filter(|_| cipher.iv_length() > 0).unwrap_or_default();
    let direction = if call.arg(5).flag(true) { Direction::Encrypt } else { Direction::Decrypt };
    let crypter = Crypter::new(&cipher, direction, &key, &lengths::iv(&cipher, call.arg(4), given)?)?;
    call.create(Bio::converter(Purpose::Cipher, crypter)?)
}

fn push(call: &Call) -> Result<Reply> {
    call.arg(1).object::<Bio>()?.push(&*call.arg(2).object::<Bio>()?)?;
    ssl::inherit(call.arg(1), call.arg(2))?;
    call.reply(call.arg(1))
}

/// An object for a stream that is, or was, in the chain of `self`.
fn relative<'a>(call: &'a Call, bio: Option<Bio>) -> Result<Option<Value<'a>>> {
    let Some(bio) = bio else { return Ok(None) };
    let object = call.create(bio)?;
    ssl::inherit(object, call.arg(1))?;
    Ok(Some(object))
}

fn pop(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    let rest = if call.arg(2).is_nil() { bio.pop()? } else { manual::pop(&bio, call.arg(2))? };
    call.reply(relative(call, rest)?)
}

fn find_digest(call: &Call) -> Result<Reply> {
    match call.arg(1).object::<Bio>()?.find_digest()? {
        Some((filter, digest)) => call.reply((relative(call, Some(filter))?, digest)),
        None => call.reply(()),
    }
}

fn cipher_status(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    call.reply(bio.cipher_is_sound())
}
