//! Calls from Rust into Lua. They run protected and on the calling coroutine, so an error comes back
//! as a value that can wait until OpenSSL's frames are gone.

use std::cell::Cell;
use std::ffi::c_int;

use super::{Call, Data, Kind, Value, Values, push};
use crate::error::{Error, Result};

/// LuaJIT sets no limit on nested C calls, and each level can hold deep OpenSSL frames.
const DEEPEST_NESTING: u32 = 64;

pub(super) const TOO_DEEP: &str = "callbacks are nested too deeply";

thread_local!(static NESTING: Cell<u32> = const { Cell::new(0) });

/// Runs a protected call into Lua, unless too many are in progress.
pub(super) fn one_deeper<T>(protected_call: impl FnOnce() -> T) -> Option<T> {
    let nesting = NESTING.get();
    if nesting == DEEPEST_NESTING {
        return None;
    }
    NESTING.set(nesting + 1);
    let result = protected_call();
    NESTING.set(nesting);
    Some(result)
}

#[derive(Clone, Copy)]
pub struct Callback<'a>(Value<'a>);

impl<'a> Value<'a> {
    pub fn callback(self) -> Result<Callback<'a>> {
        self.slot_of(Kind::Function).map(|_| Callback(self)).ok_or_else(|| self.type_error("function"))
    }
}

impl<'a> Callback<'a> {
    pub fn value(self) -> Value<'a> {
        self.0
    }

    /// Calls the function, and lets `read` look at the results before they are freed. If the
    /// function raises, returning the error from the module's function raises the same value again.
    pub fn invoke<'v, T>(self, arguments: impl Values<'v>, read: impl FnOnce(Results) -> Result<T>) -> Result<T> {
        self.0.call().scope(|call| {
            let base = call.keep();
            self.run(call, arguments.into_array().as_mut())?;
            let count = call.keep() - base;
            call.nested(base, count, |results| read(Results(results)))
        })
    }

    fn run(self, call: &Call, arguments: &mut [Data]) -> Result<()> {
        push::all(call, &mut [Data::Value(self.0)])?;
        push::all(call, arguments)?;
        // SAFETY: the function and its arguments were just pushed, and no frame has kept them.
        one_deeper(|| unsafe { call.pcall(arguments.len() as c_int) }).unwrap_or_else(|| Err(Error::misuse(TOO_DEEP)))
    }
}

/// What a callback returned.
#[derive(Clone, Copy)]
pub struct Results<'a>(&'a Call<'a>);

impl<'a> Results<'a> {
    /// The result at `position`, from 1.
    pub fn get(self, position: i32) -> Value<'a> {
        self.0.arg(position).unnumbered("result of callback")
    }
}
