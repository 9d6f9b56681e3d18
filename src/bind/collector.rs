//! Tells Lua's collector about memory that it cannot see. Without this, a loop can pile up
//! gigabytes of keys and buffers behind a few kilobytes of userdata.

use std::cell::Cell;
use std::ffi::c_int;

use mlua::ffi;

use super::{Call, State};
use crate::error::Result;

/// Smaller amounts are added up, since a step has a fixed cost.
const STEP_BYTES: usize = 64 * 1024;

const SMALL_OBJECT: usize = 1024;

/// The least native growth that is worth a full collection.
const CYCLE_BYTES: usize = 16 * 1024 * 1024;

thread_local! {
    static UNREPORTED: Cell<usize> = const { Cell::new(0) };
    static SINCE_LAST_CYCLE: Cell<usize> = const { Cell::new(0) };
}

impl Call<'_> {
    /// Reports that an object has grown by `bytes` beyond its class's weight. Finalisers may run.
    #[inline]
    pub fn press(&self, bytes: usize) -> Result<()> {
        let Some(bytes) = due(bytes) else { return Ok(()) };
        // SAFETY: the body only calls Lua, and returns nothing.
        unsafe {
            self.protect(&[], &mut |state| {
                step(state, bytes);
                0
            })
        }
    }
}

/// # Safety
/// Can raise.
pub(super) unsafe fn press(state: State, bytes: usize) {
    // These two never rest between cycles that steps drive, so they make three times as many as the memory calls for.
    // That haste stays for the larger weights, which may stand for a descriptor.
    let is_hasty = cfg!(any(feature = "lua51", feature = "luajit"));
    let bytes = if is_hasty && bytes <= SMALL_OBJECT { bytes / 3 } else { bytes };
    if let Some(bytes) = due(bytes) {
        // SAFETY: the caller is protected.
        unsafe { step(state, bytes) };
    }
}

#[inline]
fn due(bytes: usize) -> Option<usize> {
    let total = UNREPORTED.get().saturating_add(bytes);
    UNREPORTED.set(if total < STEP_BYTES { total } else { 0 });
    (total >= STEP_BYTES).then_some(total)
}

/// Lua 5.1 steps even inside a finaliser, so finalisers that make objects would run each other until
/// the C stack overflows.
///
/// # Safety
/// Can raise, since finalisers run. Needs two free slots.
#[cfg(feature = "lua51")]
unsafe fn step(state: State, mut bytes: usize) {
    thread_local!(static IS_STEPPING: Cell<bool> = const { Cell::new(false) });

    unsafe extern "C-unwind" fn run(state: State) -> c_int {
        // SAFETY: `lua_cpcall` protects this call, and passes the pointer to `bytes`.
        unsafe { advance(state, *ffi::lua_touserdata(state, 1).cast()) };
        0
    }

    if IS_STEPPING.replace(true) {
        return;
    }
    // SAFETY: `bytes` outlives the call, which leaves a value on the stack only if it fails.
    unsafe {
        let status = ffi::lua_cpcall(state, run, (&raw mut bytes).cast());
        IS_STEPPING.set(false);
        if status != ffi::LUA_OK {
            ffi::lua_error(state);
        }
    }
}

#[cfg(not(feature = "lua51"))]
use advance as step;

/// # Safety
/// Can raise, since finalisers run.
unsafe fn advance(state: State, bytes: usize) {
    // SAFETY: each version gets the argument type that its `lua_gc` reads.
    unsafe {
        // A program that stopped the collector means it. Lua 5.1 cannot be asked.
        #[cfg(not(feature = "lua51"))]
        {
            const IS_RUNNING: c_int = if cfg!(feature = "lua55") { 6 } else { 9 };
            if ffi::lua_gc(state, IS_RUNNING, 0) != 1 {
                return;
            }
        }
        #[cfg(feature = "lua55")]
        let amount = bytes;
        #[cfg(not(feature = "lua55"))]
        let amount = c_int::try_from(bytes / 1024).unwrap_or(c_int::MAX);
        let finished_cycle = ffi::lua_gc(state, ffi::LUA_GCSTEP, amount) == 1;

        // In generational mode a step frees only young objects, and the old ones wait for Lua's own
        // heap to grow. Tying the full collection to that heap's size keeps its cost linear.
        let growth = SINCE_LAST_CYCLE.get().saturating_add(bytes);
        let heap = usize::try_from(ffi::lua_gc(state, ffi::LUA_GCCOUNT, 0)).unwrap_or(0) * 1024;
        let overdue = !finished_cycle && growth > CYCLE_BYTES.max(2 * heap);
        SINCE_LAST_CYCLE.set(if finished_cycle || overdue { 0 } else { growth });
        if overdue {
            ffi::lua_gc(state, ffi::LUA_GCCOLLECT, 0);
        }
    }
}
