//! `openssl.bio`: byte streams.

use std::borrow::Cow;

use crate::bind::{Module, Setup, Value, class};
use crate::error::Result;
pub use crate::sys::bio::Bio;

pub fn register(_root: &Module) -> Setup {
    Ok(())
}

class!(Bio, "openssl.bio", weight: 256, methods: [Bio::CLOSE]);

/// The bytes of a string, or all that is left to read of a bio.
pub fn input(value: Value<'_>) -> Result<Cow<'_, [u8]>> {
    if value.is_string_or_number() {
        return value.bytes().map(Cow::Borrowed);
    }
    if !value.is::<Bio>() {
        return Err(value.type_error("string or openssl.bio"));
    }
    value.object::<Bio>()?.read_to_end().map(Cow::Owned)
}
