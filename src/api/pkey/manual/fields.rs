//! The 2014 manual has each number of a key as a field, in hex.

use crate::bind::{Call, Data, Kind, Reply};
use crate::error::Result;
use crate::logic::bn::Bn;
use crate::logic::pkey::parts::Field;
use crate::sys::pkey::Key;

/// `__index` of `rsa`, `dsa`, `dh` and `ec_key` objects.
pub fn reply_hex(call: &Call, key: &Key, fields: &[Field]) -> Result<Reply> {
    let wanted = if call.arg(2).kind() == Kind::String { call.arg(2).bytes()? } else { b"" };
    let field = fields.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(wanted));
    let Some(number) = field.and_then(|(_, part)| key.number(part)).map(Bn::from) else { return call.reply(Data::Nil) };
    let hex = number.to_hex_str()?;
    call.reply(&**hex)
}
