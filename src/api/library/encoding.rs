//! `openssl.hex`, `openssl.base64` and `openssl.base64url`.

use crate::api::bio;
use crate::bind::{Call, Export, Module, Reply, Setup};
use crate::error::Result;
use crate::logic::codec::{base64, hex};

const FUNCTIONS: &[Export] = &[("base64", base64), ("base64url", base64url), ("hex", hex)];

#[inline]
pub fn register(root: &Module) -> Setup {
    root.functions(FUNCTIONS)
}

fn hex(call: &Call) -> Result<Reply> {
    let input = call.arg(1).bytes()?;
    if call.arg(2).flag(true) {
        return call.reply(convert(input, hex::encode)?);
    }
    // Callers of lua-openssl's `hex` never check for nil, and its result is often a key.
    call.reply(convert(input, hex::decode).map_err(|junk| call.arg(1).error(junk))?)
}

fn base64(call: &Call) -> Result<Reply> {
    let (encode, one_line) = (call.arg(2).flag(true), call.arg(3).flag(true));
    let codec = match (encode, one_line) {
        (true, true) => base64::encode,
        (true, false) => base64::encode_lines,
        (false, _) => base64::decode,
    };
    call.reply(convert(&bio::input(call.arg(1))?, codec)?)
}

fn base64url(call: &Call) -> Result<Reply> {
    let codec = if call.arg(2).flag(true) { base64::encode_url } else { base64::decode_url };
    call.reply(convert(call.arg(1).bytes()?, codec)?)
}

fn convert(input: &[u8], codec: fn(&[u8], &mut Vec<u8>) -> Result<()>) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    codec(input, &mut output)?;
    Ok(output)
}
