//! The spellings of the 2014 manual's Example 2.

use super::{DigestContext, from_call, raw_digest};
use crate::bind::{Call, Export, Reply};
use crate::error::Result;

pub const METHODS: &[Export] = &[("evp_digest", raw_digest), ("init", init)];

/// `md:init()` is `md:new()`, but its context finishes in binary.
fn init(call: &Call) -> Result<Reply> {
    call.reply(DigestContext::new(from_call(call, 2)?, true)?)
}
