//! The C functions through which Lua enters, and the one place where errors take their Lua form.

use std::any::Any;
use std::ffi::{CStr, c_int};
use std::panic::{self, AssertUnwindSafe};
use std::{mem, ptr};

use mlua::ffi;

use super::call::{self, Call, Reply, Stack};
use super::{Data, State, last_failure};
use crate::error::{Error, Failure, Result};
use crate::sys::error_queue;

/// A function or method, with the name that Lua knows it by.
pub type Export = (&'static str, fn(&Call) -> Result<Reply>);

const EXPORT_UPVALUE: c_int = 1;
/// Holds [`call::run_protected`]: on Lua 5.1 even pushing a C function allocates, and so can raise.
pub(super) const PROTECTOR_UPVALUE: c_int = 2;

/// Pushes the Lua function for `export`.
///
/// # Safety
/// Can raise. Needs two free slots. `entry` is [`enter`], [`enter_lean`] or [`enter_called_table`].
pub(super) unsafe fn push_function(state: State, export: &'static Export, entry: ffi::lua_CFunction) {
    // SAFETY: the caller is protected and has the room. The pointer is only read.
    unsafe {
        ffi::lua_pushlightuserdata(state, ptr::from_ref(export).cast_mut().cast());
        ffi::lua_pushcfunction(state, call::run_protected);
        ffi::lua_pushcclosure(state, entry, 2);
    }
}

/// # Safety
/// Only Lua calls this, as a closure made by [`push_function`].
pub(super) unsafe extern "C-unwind" fn enter(state: State) -> c_int {
    // SAFETY: as the caller promises.
    unsafe { dispatch::<true>(state) }
}

/// The entry for lean exports, which skips the two looks at OpenSSL's error queue: they cost as much
/// as hashing a block. Such a function calls OpenSSL only where it cannot fail, short of memory, or
/// once it has cleared the queue itself, as [`error_queue::tidily`] does.
///
/// # Safety
/// As for [`enter`].
pub(super) unsafe extern "C-unwind" fn enter_lean(state: State) -> c_int {
    // SAFETY: as the caller promises.
    unsafe { dispatch::<false>(state) }
}

/// # Safety
/// As for [`enter`].
#[inline(always)]
unsafe fn dispatch<const TIDY: bool>(state: State) -> c_int {
    // SAFETY: `push_function` stored a `&'static Export` in the upvalue.
    unsafe { dispatch_to::<TIDY>(state, &*ffi::lua_touserdata(state, ffi::lua_upvalueindex(EXPORT_UPVALUE)).cast()) }
}

/// # Safety
/// As for [`enter`].
#[inline(always)]
pub(super) unsafe fn dispatch_to<const TIDY: bool>(state: State, export: &Export) -> c_int {
    // SAFETY: nothing in this frame has a destructor, so the calls that raise may jump out of it.
    unsafe {
        let stack = Stack::new(state);
        match run::<TIDY>(export, &stack.arguments()) {
            Ok(reply) => stack.finish(reply),
            Err(slot) => {
                ffi::lua_settop(state, slot);
                ffi::lua_error(state)
            }
        }
    }
}

/// The entry for `__call`, which gets the table itself before the arguments.
///
/// # Safety
/// As for [`enter`].
pub(super) unsafe extern "C-unwind" fn enter_called_table(state: State) -> c_int {
    // SAFETY: the slot exists, and `enter` finds its upvalues in this same closure.
    unsafe {
        if ffi::lua_gettop(state) > 0 {
            ffi::lua_remove(state, 1);
        }
        enter(state)
    }
}

/// Gives the results, or the slot of the error to raise.
#[inline(always)]
fn run<const TIDY: bool>(&(name, function): &Export, call: &Call) -> std::result::Result<Reply, c_int> {
    // The error goes round `catch_unwind`, which would copy the whole result each time.
    let mut error = None;
    let work = || function(call).map_err(|cause| error = Some(cause)).ok();
    let guarded = || panic::catch_unwind(AssertUnwindSafe(work));
    match if TIDY { error_queue::tidily(guarded) } else { guarded() } {
        Ok(Some(reply)) => Ok(reply),
        Ok(None) => deliver(call, name, error.unwrap_or_else(|| Error::misuse("no result"))),
        Err(panic) => Err(stage(call, &describe_panic(name, &*panic))),
    }
}

#[cold]
fn deliver(call: &Call, name: &str, error: Error) -> std::result::Result<Reply, c_int> {
    let triple = |first: Data, failure: Box<Failure>| {
        let reply = call.reply((first, failure.message.as_str(), failure.code()));
        last_failure::save(*failure);
        reply.or_else(|error| deliver(call, name, error))
    };
    match error {
        Error::Failure(failure) => triple(Data::Nil, failure),
        Error::Rejected(failure) => triple(Data::Boolean(false), failure),
        Error::Thrown { slot } => Err(slot),
        Error::Misuse(message) => Err(stage(call, &message)),
        Error::Argument { position, cause } => {
            let message = match position - c_int::from(called_as_method(call)) {
                0 => format!("calling '{name}' on bad self ({cause})"),
                position => format!("bad argument #{position} to '{name}' ({cause})"),
            };
            Err(stage(call, &message))
        }
    }
}

fn describe_panic(name: &str, panic: &(dyn Any + Send)) -> String {
    let message = panic.downcast_ref::<&str>().copied();
    let message = message.or(panic.downcast_ref::<String>().map(String::as_str));
    format!("internal error in '{name}': {}", message.unwrap_or("panic"))
}

/// Lua does not count `self` when it numbers the arguments of `object:method()`.
fn called_as_method(call: &Call) -> bool {
    kind_of_name(call) == c"method"
}

impl Call<'_> {
    /// Whether the caller gave no name for this function, as with `pcall`. Lua's own messages then say `?`.
    pub fn is_anonymous(&self) -> bool {
        kind_of_name(self).is_empty()
    }
}

/// How the caller named the running function: `method`, `field`, `local` and so on, or not at all.
fn kind_of_name(call: &Call) -> &'static CStr {
    // SAFETY: `lua_Debug` is plain data, asking for a name neither pushes nor raises, and `namewhat` is a literal.
    unsafe {
        let mut frame: ffi::lua_Debug = mem::zeroed();
        let known = ffi::lua_getstack(call.state(), 0, &mut frame) != 0
            && ffi::lua_getinfo(call.state(), c"n".as_ptr(), &mut frame) != 0
            && !frame.namewhat.is_null();
        if known { CStr::from_ptr(frame.namewhat) } else { c"" }
    }
}

/// Replaces the call's stack with `message`, after the caller's position, and gives its slot. If
/// that fails, Lua's error for the failure is in the slot instead.
fn stage(call: &Call, message: &str) -> c_int {
    /// Seen from the protected function, level 1 is `enter`.
    const CALLER: c_int = 2;
    // SAFETY: the function has returned, so nothing borrows the stack any more, and emptying it
    // leaves `protect` the room it needs. The body only calls Lua.
    unsafe {
        ffi::lua_settop(call.state(), 0);
        let _ = call.protect(&[], &mut |state| {
            ffi::luaL_where(state, CALLER);
            ffi::lua_pushlstring(state, message.as_ptr().cast(), message.len());
            ffi::lua_concat(state, 2);
            1
        });
    }
    1
}
