//! Shared secrets: `key:derive`, `key:encapsulate` and `key:decapsulate`.

use super::{from_value, private_from_value};
use crate::api::engine;
use crate::bind::{Call, Reply};
use crate::error::{Explain, Result};
use crate::sys::pkey::{Family, Key};

pub fn derive(call: &Call) -> Result<Reply> {
    let (key, peer) = (private_from_value(call.arg(1))?, from_value(call.arg(2))?);
    if key.algorithm() != peer.algorithm() && (key.family() != peer.family() || key.family() == Family::Other) {
        return Err(super::wrong_algorithm(call.arg(2), &peer, &key.algorithm().to_string_lossy()));
    }
    engine::check_argument(call.arg(3), || key.nid())?;
    reply_secret(call, &key, &peer)
}

pub fn encapsulate(call: &Call) -> Result<Reply> {
    let (ciphertext, secret) = from_value(call.arg(1))?.encapsulate().context("cannot encapsulate with this key")?;
    call.reply((ciphertext, &*secret))
}

pub fn decapsulate(call: &Call) -> Result<Reply> {
    let secret = private_from_value(call.arg(1))?.decapsulate(call.arg(2).bytes()?).context("cannot decapsulate")?;
    call.reply(&*secret)
}

pub fn reply_secret(call: &Call, key: &Key, peer: &Key) -> Result<Reply> {
    let secret = key.derive(peer).context("cannot agree on a secret with this peer")?;
    call.reply(&*secret)
}
