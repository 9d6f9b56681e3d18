//! Puts [`Data`] on the Lua stack.

use std::ffi::c_int;

use mlua::ffi;

use super::{Call, Data, State, json};
use crate::error::Result;

/// Pushes `values` and leaves one slot free. The caller keeps or consumes them.
#[inline]
pub(super) fn all(call: &Call, values: &mut [Data]) -> Result<()> {
    call.reserve(values.len() + 1)?;
    if values.iter().any(allocates) {
        return all_protected(call, values);
    }
    for value in values {
        // SAFETY: there is room, the value does not allocate, and a `Value`'s slot exists.
        unsafe { scalar(call.state(), value) };
    }
    Ok(())
}

#[inline]
fn allocates(value: &Data) -> bool {
    !matches!(value, Data::Nil | Data::Boolean(_) | Data::Integer(_) | Data::Number(_) | Data::Value(_))
}

/// # Safety
/// Needs a free slot, in the stack frame of `entry::enter` if `value` is a `Value` that has a slot.
#[inline]
unsafe fn scalar(state: State, value: &Data) {
    // SAFETY: as the caller promises; none of these raises.
    unsafe {
        match *value {
            Data::Boolean(value) => ffi::lua_pushboolean(state, value.into()),
            Data::Integer(value) => match ffi::lua_Integer::try_from(value).ok() {
                Some(integer) => ffi::lua_pushinteger(state, integer),
                None => ffi::lua_pushnumber(state, value as f64),
            },
            Data::Number(value) => ffi::lua_pushnumber(state, value),
            Data::Value(value) => match value.slot() {
                Some(slot) => ffi::lua_pushvalue(state, slot),
                None => ffi::lua_pushnil(state),
            },
            _ => ffi::lua_pushnil(state),
        }
    }
}

fn all_protected(call: &Call, values: &mut [Data]) -> Result<()> {
    // A protected function has a stack of its own, so existing values travel as its arguments.
    let mut slots = Vec::new();
    collect_slots(values, &mut slots);
    // SAFETY: the slots belong to live `Value`s, and `Pusher` holds only references and integers.
    unsafe {
        call.protect(&slots, &mut |state| {
            let mut pusher = Pusher { state, arguments_used: 0 };
            for value in &mut *values {
                pusher.push(value);
            }
            values.len() as c_int
        })
    }
}

/// Pushes a value that borrows from no call.
///
/// # Safety
/// Can raise.
pub(super) unsafe fn detached(state: State, value: &mut Data<'static>) {
    // SAFETY: the caller is protected. No `Value` lives that long, so there are no slots to find.
    unsafe { Pusher { state, arguments_used: 0 }.push(value) }
}

/// Visits values in the order in which [`Pusher::push`] does.
fn collect_slots(values: &[Data], slots: &mut Vec<c_int>) {
    for value in values {
        match value {
            Data::Value(value) => slots.extend(value.slot()),
            Data::List(items) | Data::JsonArray(items) => collect_slots(items, slots),
            Data::Record(record) => collect_slots(record.0.as_flattened(), slots),
            _ => {}
        }
    }
}

struct Pusher {
    state: State,
    arguments_used: c_int,
}

impl Pusher {
    /// Enough to build an object and its metatable.
    const WORKING_SLOTS: c_int = 8;

    /// # Safety
    /// Can raise. The running function's arguments are the slots that `collect_slots` found.
    unsafe fn push(&mut self, value: &mut Data) {
        let state = self.state;
        let size_hint = |length: usize| c_int::try_from(length).unwrap_or(0);
        // SAFETY: each step checks the stack first, and leaves exactly one more value on it.
        unsafe {
            ffi::luaL_checkstack(state, Self::WORKING_SLOTS, c"too many results".as_ptr());
            match value {
                Data::Bytes(bytes) => {
                    ffi::lua_pushlstring(state, bytes.as_ptr().cast(), bytes.len());
                }
                Data::List(items) | Data::JsonArray(items) => {
                    ffi::lua_createtable(state, size_hint(items.len()), 0);
                    for (index, item) in (1..).zip(items) {
                        self.push(item);
                        ffi::lua_rawseti(state, -2, index);
                    }
                    if matches!(value, Data::JsonArray(_)) {
                        json::mark_array(state);
                    }
                }
                Data::JsonNull => ffi::lua_pushlightuserdata(state, json::NULL.0),
                Data::Record(record) => {
                    ffi::lua_createtable(state, 0, size_hint(record.0.len()));
                    for [key, field] in &mut record.0 {
                        self.push(key);
                        self.push(field);
                        ffi::lua_rawset(state, -3);
                    }
                }
                Data::Object(object) => object.push(state),
                Data::Value(value) if value.slot().is_some() => {
                    self.arguments_used += 1;
                    ffi::lua_pushvalue(state, self.arguments_used);
                }
                other => scalar(state, other),
            }
        }
    }
}
