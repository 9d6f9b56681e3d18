//! How digests and HMACs hand over their result.

use crate::bind::{Call, Kind, Reply, Value};
use crate::error::Result;
use crate::logic::codec::hex;
use crate::sys::digest::Hash;

/// The arguments of `context:final([last] [, raw])`.
pub struct FinalArguments<'a> {
    pub last: &'a [u8],
    pub raw: bool,
}

impl<'a> FinalArguments<'a> {
    pub fn read(call: &'a Call, raw_by_default: bool) -> Result<Self> {
        let (second, third) = (call.arg(2), call.arg(3));
        if second.kind() == Kind::Boolean {
            return Ok(Self { last: b"", raw: third.flag(second.is_truthy()) });
        }
        Ok(Self { last: second.optional(Value::bytes)?.unwrap_or_default(), raw: third.flag(raw_by_default) })
    }
}

#[inline(always)]
pub fn reply_hash(call: &Call, hash: &Hash, raw: bool) -> Result<Reply> {
    if raw {
        return call.reply(&**hash);
    }
    call.reply(hex::encode_into(hash, &mut [0; 2 * Hash::LONGEST]))
}
