//! Filters, and the chains that they make.

use super::Bio;
use crate::bind::{Call, Export, Reply, Value};
use crate::cipher::{self, Direction, lengths};
use crate::digest;
use crate::error::Result;

pub const METHODS: &[Export] = &[
    ("cipher_status", cipher_status),
    ("get_md", find_digest),
    ("next", |call| call.reply(call.arg(1).object::<Bio>()?.next())),
    ("pop", pop),
    ("push", push),
];

/// Makes a filter from the arguments after its name.
type Maker = fn(&Call) -> Result<Bio>;

const FILTERS: &[(&str, Maker)] = &[
    ("base64", |_| Bio::base64()),
    ("buffer", |_| Bio::buffer()),
    ("cipher", cipher_filter),
    ("digest", digest_filter),
    ("md", digest_filter),
];

/// The buffers of the largest filter.
const FILTER_WEIGHT: usize = 8 * 1024;

pub fn filter(call: &Call) -> Result<Reply> {
    let filter = call.arg(1).choice(FILTERS)?(call)?;
    call.press(FILTER_WEIGHT)?;
    call.reply(filter)
}

fn digest_filter(call: &Call) -> Result<Bio> {
    Bio::digest(&digest::from_value(call.arg(2))?)
}

fn cipher_filter(call: &Call) -> Result<Bio> {
    let cipher = cipher::from_value(call.arg(2))?;
    if !Bio::can_stream(&cipher) {
        return Err(call
            .arg(2)
            .error(format!("{} needs a tag or a whole message, so it cannot filter", cipher.label())));
    }
    let key = lengths::key(&cipher, call.arg(3), cipher.key_length())?;
    // lua-openssl demands an IV even for ECB, so programs pass any string.
    let given = call.arg(4).optional(Value::bytes)?.filter(|_| cipher.iv_length() > 0).unwrap_or_default();
    let direction = if call.arg(5).flag(true) { Direction::Encrypt } else { Direction::Decrypt };
    Bio::cipher(&cipher, &key, &lengths::iv(&cipher, call.arg(4), given)?, direction)
}

fn push(call: &Call) -> Result<Reply> {
    call.arg(1).object::<Bio>()?.push(&*call.arg(2).object::<Bio>()?)?;
    call.reply(call.arg(1))
}

fn pop(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    match call.arg(2).optional(Value::object::<Bio>)? {
        Some(member) => call.reply(bio.remove(&member)?),
        None => call.reply(bio.pop()?),
    }
}

fn find_digest(call: &Call) -> Result<Reply> {
    match call.arg(1).object::<Bio>()?.find_digest()? {
        Some(filter_and_digest) => call.reply(filter_and_digest),
        None => call.reply(()),
    }
}

fn cipher_status(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    call.reply(bio.has_cipher() && bio.cipher_is_sound())
}
