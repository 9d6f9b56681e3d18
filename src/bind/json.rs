//! What JSON has and Lua lacks: null, and an array that is empty. Also what tells such values apart.

use std::ptr;

use mlua::{LightUserData, ffi};

use super::{Call, State, Table, Value};
use crate::error::Result;

/// The value that cjson and OpenResty use too.
pub const NULL: LightUserData = LightUserData(ptr::null_mut());

/// Whether a number is either an integer or a float, as it is from Lua 5.3 on.
pub const HAS_INTEGERS: bool = cfg!(any(feature = "lua53", feature = "lua54", feature = "lua55"));

/// Gives the table on top of the stack the metatable of arrays, whose field is the one that dkjson uses.
///
/// # Safety
/// Can raise. Needs four free slots.
pub(super) unsafe fn mark_array(state: State) {
    // SAFETY: as the caller promises. The metatable is filled before the registry gets it.
    unsafe {
        let name = c"lua-openssl-rs.json-array".as_ptr();
        if ffi::lua_getfield(state, ffi::LUA_REGISTRYINDEX, name) != ffi::LUA_TTABLE {
            ffi::lua_pop(state, 1);
            ffi::lua_newtable(state);
            ffi::lua_pushstring(state, c"array".as_ptr());
            ffi::lua_setfield(state, -2, c"__jsontype".as_ptr());
            ffi::lua_pushvalue(state, -1);
            ffi::lua_setfield(state, ffi::LUA_REGISTRYINDEX, name);
        }
        ffi::lua_setmetatable(state, -2);
    }
}

impl<'a> Table<'a> {
    pub fn mark_as_array(self) -> Result<()> {
        // SAFETY: the one argument is a table, and the body has the slots that a C function starts with.
        unsafe {
            self.value().call().protect(self.value().slot().as_slice(), &mut |state| {
                mark_array(state);
                0
            })
        }
    }

    pub fn metatable(self) -> Result<Option<Table<'a>>> {
        let call = self.value().call();
        call.reserve(1)?;
        // SAFETY: the slot exists, there is room, and this does not raise.
        let has_one = self.value().slot().is_some_and(|slot| unsafe { ffi::lua_getmetatable(call.state(), slot) != 0 });
        has_one.then(|| self.value().part(call, call.keep(), None).table()).transpose()
    }
}

impl Value<'_> {
    /// The address in a light userdata.
    pub fn light_address(self) -> Option<usize> {
        // SAFETY: the slot exists.
        let is_light = |slot| unsafe { ffi::lua_type(self.call().state(), slot) == ffi::LUA_TLIGHTUSERDATA };
        self.slot().is_some_and(is_light).then(|| self.address())
    }

    /// Whether `math.type` would say "integer".
    pub fn is_integer(self) -> bool {
        // SAFETY: the slot exists.
        HAS_INTEGERS && self.slot().is_some_and(|slot| unsafe { ffi::lua_isinteger(self.call().state(), slot) != 0 })
    }
}

impl Call<'_> {
    /// `package.loaded`.
    pub fn loaded_modules(&self) -> Result<Table<'_>> {
        // SAFETY: the body returns the table that `luaL_getsubtable` finds or makes.
        unsafe {
            self.protect(&[], &mut |state| {
                ffi::luaL_getsubtable(state, ffi::LUA_REGISTRYINDEX, c"_LOADED".as_ptr());
                1
            })?;
        }
        Value::new(self, Some(self.keep()), 0).table()
    }
}
