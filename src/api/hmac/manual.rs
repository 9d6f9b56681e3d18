//! The spelling and the calling form of the 2014 manual.

use crate::bind::{Call, Export, Kind};

pub const LEAN_FUNCTIONS: &[Export] = &[("digest", super::hmac)];

/// `hmac(digest, message, key, engine)` gives hex. The result is `raw` and the engine's position.
#[inline(always)]
pub fn hmac_options(call: &Call) -> Option<(bool, i32)> {
    (call.arg(4).kind() == Kind::Userdata).then_some((false, 4))
}
