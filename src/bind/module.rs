//! Builds the module's tables at load time. A protected call costs more than a field, so each one stores a whole list.

use mlua::{FromLuaMulti, Lua, ffi};

use super::entry::{self, Export};
use super::{Data, State, ToData, push};

/// The result of a step of loading.
pub type Setup<T = ()> = mlua::Result<T>;

/// Where [`Module::edit`] puts the table.
const TABLE: std::ffi::c_int = 1;

/// The module table, or one of the tables in it.
pub struct Module<'lua> {
    lua: &'lua Lua,
    pub(super) table: mlua::Table,
}

impl<'lua> Module<'lua> {
    pub(super) fn new(lua: &'lua Lua) -> Setup<Self> {
        Ok(Self { lua, table: lua.create_table()? })
    }

    /// The module table of this Lua state. Only the first call builds it, so that every entry
    /// point gives the same table.
    pub fn once(lua: &'lua Lua, build: impl FnOnce(&Self) -> Setup) -> Setup<mlua::Table> {
        const KEY: &str = "lua-openssl-rs.module";
        if let Some(table) = lua.named_registry_value(KEY)? {
            return Ok(table);
        }
        let root = Self::new(lua)?;
        build(&root)?;
        lua.set_named_registry_value(KEY, &root.table)?;
        Ok(root.table)
    }

    /// The table under `name`, which is made if it is not there yet.
    pub fn child(&self, name: &str) -> Setup<Self> {
        // SAFETY: the body only calls Lua, and leaves the child alone on the stack.
        let table = unsafe {
            self.edit(|state| {
                push_name(state, name);
                if ffi::lua_rawget(state, TABLE) == ffi::LUA_TNIL {
                    ffi::lua_newtable(state);
                    push_name(state, name);
                    ffi::lua_pushvalue(state, -2);
                    ffi::lua_rawset(state, TABLE);
                }
                ffi::lua_replace(state, TABLE);
                ffi::lua_settop(state, TABLE);
            })?
        };
        Ok(Self { lua: self.lua, table })
    }

    pub fn functions(&self, exports: &'static [Export]) -> Setup {
        self.store_functions(exports, entry::enter)
    }

    /// For the hottest calls; [`entry::enter_lean`] has the rule that they keep.
    pub fn lean_functions(&self, exports: &'static [Export]) -> Setup {
        self.store_functions(exports, entry::enter_lean)
    }

    /// A function for one of our shims, which is no part of the API: it stands in Lua's registry, under its name.
    pub fn private_function(&self, export: &'static Export) -> Setup {
        // SAFETY: the body only calls Lua.
        unsafe {
            self.edit(|state| {
                push_name(state, export.0);
                entry::push_function(state, export, entry::enter);
                ffi::lua_rawset(state, ffi::LUA_REGISTRYINDEX);
            })
        }
    }

    /// Lets the table itself be called.
    pub fn callable(&self, export: &'static Export) -> Setup {
        // SAFETY: the body only calls Lua.
        unsafe {
            self.edit(|state| {
                ffi::lua_createtable(state, 0, 1);
                entry::push_function(state, export, entry::enter_called_table);
                ffi::lua_setfield(state, -2, c"__call".as_ptr());
                ffi::lua_setmetatable(state, TABLE);
            })
        }
    }

    pub fn set(&self, key: impl ToData<'static>, value: impl ToData<'static>) -> Setup {
        self.store(&mut [[key.to_data(), value.to_data()]])
    }

    pub fn fields(&self, fields: impl IntoIterator<Item = (impl ToData<'static>, impl ToData<'static>)>) -> Setup {
        self.store(&mut Vec::from_iter(fields.into_iter().map(|(key, value)| [key.to_data(), value.to_data()])))
    }

    pub fn constants<T: ToData<'static> + Copy>(&self, constants: &[(&'static str, T)]) -> Setup {
        self.fields(constants.iter().copied())
    }

    fn store(&self, fields: &mut [[Data<'static>; 2]]) -> Setup {
        // SAFETY: the body only calls Lua, and the caller owns the fields.
        unsafe {
            self.edit(|state| {
                for [key, value] in fields {
                    push::detached(state, key);
                    push::detached(state, value);
                    ffi::lua_rawset(state, TABLE);
                }
            })
        }
    }

    fn store_functions(&self, exports: &'static [Export], entry: ffi::lua_CFunction) -> Setup {
        // SAFETY: the body only calls Lua.
        unsafe {
            self.edit(|state| {
                for export in exports {
                    push_name(state, export.0);
                    entry::push_function(state, export, entry);
                    ffi::lua_rawset(state, TABLE);
                }
            })
        }
    }

    /// Runs `body` as a protected C function, which has room for 20 values, and gives what it leaves on the stack.
    ///
    /// # Safety
    /// Lua may jump out of `body`, so it must hold nothing that has a destructor.
    unsafe fn edit<R: FromLuaMulti>(&self, body: impl FnOnce(State)) -> Setup<R> {
        // SAFETY: as the caller promises.
        unsafe { self.lua.exec_raw(&self.table, body) }
    }
}

/// # Safety
/// Can raise. Needs a free slot.
unsafe fn push_name(state: State, name: &str) {
    // SAFETY: as the caller promises. Lua copies the bytes.
    unsafe { ffi::lua_pushlstring(state, name.as_ptr().cast(), name.len()) };
}
