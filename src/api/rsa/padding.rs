//! `rsa.padding_add` and `rsa.padding_check`, for programs whose RSA operation runs elsewhere.

use super::operations::hash;
use super::{Rsa, key_in};
use crate::api::digest;
use crate::bind::{Call, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::sys::digest::Digest;
use crate::sys::pkey::rsa_padding::{BLOCK_SIZES, Digests, Padding, Pss};

#[derive(Clone, Copy)]
enum Name {
    Pkcs1,
    Oaep,
    X931,
    None,
    Pss,
}

const NAMES: &[(&str, Name)] =
    &[("pkcs1", Name::Pkcs1), ("oaep", Name::Oaep), ("x931", Name::X931), ("no", Name::None), ("pss", Name::Pss)];

pub fn add(call: &Call) -> Result<Reply> {
    let block = match reversible(call)? {
        Some(padding) => padding.add(call.arg(1).bytes()?, block_size(call.arg(3))?)?,
        None => {
            let pss = pss(call, 4)?;
            pss.add(hash(call.arg(1), &pss.digests.message)?)?
        }
    };
    call.reply(&*block)
}

pub fn check(call: &Call) -> Result<Reply> {
    let block = call.arg(1).bytes()?;
    let Some(padding) = reversible(call)? else {
        let pss = pss(call, 5)?;
        pss.verify(block, hash(call.arg(4), &pss.digests.message)?).map_err(Error::into_rejection)?;
        return call.reply(true);
    };
    let message = padding.remove(block, block_size(call.arg(3))?).explain("padding check failed")?;
    call.reply(&*message)
}

/// `None` for PSS, from which no message can be had back.
fn reversible<'a>(call: &'a Call) -> Result<Option<Padding<'a>>> {
    Ok(Some(match call.arg(2).choice(NAMES)? {
        Name::Pkcs1 if call.arg(4).boolean()? => Padding::Pkcs1Signature,
        Name::Pkcs1 => Padding::Pkcs1Encryption,
        Name::Oaep => Padding::Oaep {
            label: call.arg(4).optional(Value::bytes)?.unwrap_or_default(),
            digests: digests(digest::from_value_or(call.arg(5), c"SHA1")?, call.arg(6))?,
        },
        Name::X931 => Padding::X931,
        Name::None => Padding::None,
        Name::Pss => return Ok(None),
    }))
}

/// The digest, the mask's digest and the salt's length start at `position`.
fn pss(call: &Call, position: i32) -> Result<Pss> {
    let salt_lengths = Pss::LONGEST_SALT..=*BLOCK_SIZES.end() as i32;
    Ok(Pss {
        key: key_in(call.arg(3))?,
        digests: digests(digest::from_value(call.arg(position))?, call.arg(position + 1))?,
        salt_length: call.arg(position + 2).optional(|it| it.integer_in(salt_lengths))?.unwrap_or(Pss::ANY_SALT),
    })
}

fn digests(message: Digest, mask: Value) -> Result<Digests> {
    Ok(Digests { mask: mask.optional(digest::from_value)?.unwrap_or_else(|| message.clone()), message })
}

fn block_size(value: Value) -> Result<usize> {
    if value.is::<Rsa>() { Ok(key_in(value)?.size()) } else { value.integer_in(BLOCK_SIZES) }
}
