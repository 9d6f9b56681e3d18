//! Methods so short that the way into them counts. Each has a C function of its own, with its body inlined.

use std::ffi::c_int;

use mlua::ffi;

use super::callback::{TOO_DEEP, one_deeper};
use super::entry::{self, Export};
use super::{Call, Class, Kind, Reply, State, Value, call, class};
use crate::error::Result;

/// Only a [shortcut](Call::shortcut) has these two.
const METATABLE_UPVALUE: c_int = 3;
const FALLBACK_UPVALUE: c_int = 4;

/// Make one with [`hot!`]. It keeps the rule of [`entry::enter_lean`].
pub struct Hot {
    pub(super) export: Export,
    pub(super) entry: ffi::lua_CFunction,
}

pub trait Body {
    const EXPORT: Export;
}

impl Hot {
    pub const fn of<B: Body>() -> Self {
        Self { export: B::EXPORT, entry: enter::<B> }
    }
}

/// `hot!("update", update)`.
macro_rules! hot {
    ($name:literal, $function:expr) => {{
        struct Method;
        impl $crate::bind::Body for Method {
            const EXPORT: $crate::bind::Export = ($name, $function);
        }
        $crate::bind::Hot::of::<Method>()
    }};
}
pub(crate) use hot;

/// # Safety
/// As for [`entry::enter`].
unsafe extern "C-unwind" fn enter<B: Body>(state: State) -> c_int {
    // SAFETY: as the caller promises.
    unsafe { entry::dispatch_to::<false>(state, &B::EXPORT) }
}

impl Call<'_> {
    /// A method for a shim's objects, which wear `metatable`. `method` answers the usual calls, and
    /// [declines](Self::decline) the others, which go to the Lua function `fallback`.
    pub fn shortcut(&self, method: &Hot, metatable: Value, fallback: Value) -> Result<Value<'_>> {
        let slots = [
            metatable.slot_of(Kind::Table).ok_or_else(|| metatable.type_error("table"))?,
            fallback.slot_of(Kind::Function).ok_or_else(|| fallback.type_error("function"))?,
        ];
        // SAFETY: the body returns the closure, whose upvalues lie where `entry` and this file look for them.
        unsafe {
            self.protect(&slots, &mut |state| {
                ffi::lua_pushnil(state);
                ffi::lua_pushcfunction(state, call::run_protected);
                ffi::lua_pushvalue(state, 1);
                ffi::lua_pushvalue(state, 2);
                ffi::lua_pushcclosure(state, method.entry, FALLBACK_UPVALUE);
                1
            })?;
        }
        Ok(Value::new(self, Some(self.keep()), 0))
    }

    /// Whether the first argument wears the metatable of the running shortcut. Ask once in a call.
    #[inline(always)]
    pub fn is_for_shim(&self) -> bool {
        let (state, Some(slot)) = (self.state(), self.first_slot()) else { return false };
        // SAFETY: the slot exists, and none of these raises. An upvalue that is absent has no address.
        // The metatable stays on the stack, in one of the 20 free slots: no reply relies on having them all.
        unsafe {
            self.has_spare_slot()
                && ffi::lua_getmetatable(state, slot) != 0
                && ffi::lua_topointer(state, -1) == ffi::lua_topointer(state, ffi::lua_upvalueindex(METATABLE_UPVALUE))
        }
    }

    /// Gives a new object that wears the metatable of the running shortcut, which must have the class's `__gc`.
    #[inline]
    pub fn reply_for_shim<T: Class>(&self, object: T) -> Result<Reply> {
        let mut object = Some(object);
        // SAFETY: the upvalue is a table, or reads as `nil`. The body only borrows the object, has the room that
        // `place` needs, and returns the userdata.
        unsafe {
            self.protect(&[ffi::lua_upvalueindex(METATABLE_UPVALUE)], &mut |state| {
                class::place(state, &mut object);
                1
            })?;
        }
        self.reply(Value::new(self, Some(self.keep()), 0))
    }

    /// Leaves the call to the fallback of the running shortcut.
    #[inline]
    pub fn decline(&self) -> Result<Reply> {
        Ok(Reply::declined(self.count()))
    }
}

/// Gives the number of the fallback's results.
///
/// # Safety
/// Can raise. The stack begins with `count` arguments, and nothing borrows it.
#[cold]
pub(super) unsafe fn fall_back(state: State, count: c_int) -> c_int {
    // SAFETY: a C function has free slots above its arguments, and a failed call leaves its error on top.
    unsafe {
        ffi::lua_settop(state, count);
        ffi::lua_pushvalue(state, ffi::lua_upvalueindex(FALLBACK_UPVALUE));
        ffi::lua_insert(state, 1);
        match one_deeper(|| ffi::lua_pcall(state, count, ffi::LUA_MULTRET, 0)) {
            Some(ffi::LUA_OK) => ffi::lua_gettop(state),
            Some(_) => ffi::lua_error(state),
            None => {
                ffi::lua_pushlstring(state, TOO_DEEP.as_ptr().cast(), TOO_DEEP.len());
                ffi::lua_error(state)
            }
        }
    }
}
