//! The calling forms of the 2014 manual, which are told from today's by type.

use super::signature::{Verification, is_flags};
use crate::api::bio::Bio;
use crate::bind::{Call, Value};
use crate::error::Result;
use crate::sys::pkcs7::Pkcs7;

/// The arguments after the message. The manual has a method's message passed to it again.
pub fn after_message<'a, const N: usize>(call: &'a Call) -> [Value<'a>; N] {
    let first = if call.arg(2).is::<Pkcs7>() { 3 } else { 2 };
    std::array::from_fn(|index| call.arg(first + index as i32))
}

/// `verify(flags, certificates, trust, further certificates, content)`.
pub fn verification(arguments: [Value<'_>; 5]) -> Result<Option<Verification<'_>>> {
    let [flags, certificates, trust, further, content] = arguments;
    // Where the first is `nil`, today's form has its content in third place, and nothing in the fifth.
    let suits_today = (trust.is_nil() || trust.is_string_or_number() || trust.is::<Bio>()) && content.is_nil();
    let has_flags_first = is_flags(flags)? || flags.is_nil() && !suits_today;
    Ok(has_flags_first.then_some(Verification {
        certificates: [Some(certificates), Some(further)],
        trust,
        content,
        flags,
    }))
}
