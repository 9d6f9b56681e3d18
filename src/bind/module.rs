//! Builds the module's tables at load time.

use mlua::{Function, IntoLua, Lua, ffi};

use super::entry::{self, Export};

/// The result of a step of loading.
pub type Setup<T = ()> = mlua::Result<T>;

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
        let table = match self.table.raw_get(name)? {
            Some(table) => table,
            None => self.lua.create_table()?,
        };
        self.table.raw_set(name, &table)?;
        Ok(Self { lua: self.lua, table })
    }

    pub fn functions(&self, exports: &'static [Export]) -> Setup {
        exports.iter().try_for_each(|export| self.set(export.0, self.function(export, entry::enter)?))
    }

    /// For the hottest calls; [`entry::enter_lean`] has the rule that they keep.
    pub fn lean_functions(&self, exports: &'static [Export]) -> Setup {
        exports.iter().try_for_each(|export| self.set(export.0, self.function(export, entry::enter_lean)?))
    }

    /// Lets the table itself be called.
    pub fn callable(&self, export: &'static Export) -> Setup {
        let call = self.function(export, entry::enter_called_table)?;
        self.table.set_metatable(Some(self.lua.create_table_from([("__call", call)])?))
    }

    pub fn set(&self, key: impl IntoLua, value: impl IntoLua) -> Setup {
        self.table.raw_set(key, value)
    }

    pub fn constants<T: IntoLua + Copy>(&self, constants: &[(&str, T)]) -> Setup {
        constants.iter().try_for_each(|&(name, value)| self.set(name, value))
    }

    fn function(&self, export: &'static Export, entry: ffi::lua_CFunction) -> Setup<Function> {
        // SAFETY: `exec_raw` runs the closure as a protected C function, which has the room.
        unsafe { self.lua.exec_raw((), |state| entry::push_function(state, export, entry)) }
    }
}
