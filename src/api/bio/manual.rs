//! The calling forms of the 2014 manual.

use super::{Bio, release};
use crate::bind::{Export, Value};
use crate::error::Result;

pub const METHODS: &[Export] = &[("free_all", |call| release(call, true))];

/// The words for `bio.CLOSE` and `bio.NCLOSE`.
pub fn close_flag(word: Value) -> Result<bool> {
    word.choice(&[("close", true), ("noclose", false)])
}

/// `bio:pop(member)`.
pub fn pop(chain: &Bio, member: Value) -> Result<Option<Bio>> {
    chain.remove(&*member.object::<Bio>()?)
}
