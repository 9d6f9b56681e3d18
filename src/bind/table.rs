//! Lua tables: options, arrays and maps.

use std::ffi::c_int;

use mlua::ffi;

use super::{Call, Kind, ToData, Value, push};
use crate::error::{Result, quoted};

#[derive(Clone, Copy)]
pub struct Table<'a> {
    value: Value<'a>,
    slot: c_int,
}

impl<'a> Value<'a> {
    pub fn table(self) -> Result<Table<'a>> {
        let slot = self.slot_of(Kind::Table).ok_or_else(|| self.type_error("table"))?;
        Ok(Table { value: self, slot })
    }

    /// `value.name` for a table or a userdata of any origin, such as a file handle.
    pub fn member(self, name: &'static str) -> Result<Value<'a>> {
        let slot = self.slot().ok_or_else(|| self.type_error("table"))?;
        // SAFETY: the body returns the result of the lookup.
        unsafe {
            self.call().protect(&[slot], &mut |state| {
                ffi::lua_pushlstring(state, name.as_ptr().cast(), name.len());
                ffi::lua_gettable(state, 1);
                1
            })?;
        }
        Ok(self.part(self.call(), self.call().keep(), Some(name)))
    }

    /// The option table of a new API, where a misspelt key must not go unnoticed.
    pub fn options(self, known: &[&str]) -> Result<Table<'a>> {
        let table = self.table()?;
        table.each_pair(|key, _| {
            let name = key.slot_of(Kind::String).map(|_| key.bytes()).transpose()?;
            if known.iter().any(|option| Some(option.as_bytes()) == name) {
                return Ok(());
            }
            let name = name.map_or("without a name".into(), quoted);
            Err(self.error(format!("unknown option {name}; expected one of {}", known.join(", "))))
        })?;
        Ok(table)
    }
}

impl Call<'_> {
    /// The module's private settings in this Lua state.
    pub fn settings(&self) -> Result<Table<'_>> {
        // SAFETY: the body returns the table that `luaL_getsubtable` finds or makes.
        unsafe {
            self.protect(&[], &mut |state| {
                ffi::luaL_getsubtable(state, ffi::LUA_REGISTRYINDEX, c"lua-openssl-rs.settings".as_ptr());
                1
            })?;
        }
        Value::new(self, Some(self.keep()), 0).table()
    }
}

impl<'a> Table<'a> {
    pub fn value(self) -> Value<'a> {
        self.value
    }

    /// `table.name`. Errors about the result name the field.
    pub fn field(self, name: &'static str) -> Result<Value<'a>> {
        self.value.member(name)
    }

    /// `table[key]`.
    pub fn get<'k>(self, key: impl ToData<'k>) -> Result<Value<'a>> {
        let call = self.value.call();
        push::all(call, &mut [key.to_data()])?;
        // SAFETY: the body returns the result of the lookup.
        unsafe {
            call.protect(&[self.slot, call.keep()], &mut |state| {
                ffi::lua_gettable(state, 1);
                1
            })?;
        }
        Ok(self.value.part(call, call.keep(), None))
    }

    /// `table[key] = value`.
    pub fn set<'k>(self, key: impl ToData<'k>, value: impl ToData<'k>) -> Result<()> {
        let mut entry = [key.to_data(), value.to_data()];
        self.value.call().scope(|call| {
            push::all(call, &mut entry)?;
            let top = call.keep();
            // SAFETY: the key and the value are the two top slots; the body returns nothing.
            unsafe {
                call.protect(&[self.slot, top - 1, top], &mut |state| {
                    ffi::lua_settable(state, 1);
                    0
                })
            }
        })
    }

    /// The length of the array part.
    pub fn length(self) -> usize {
        // SAFETY: the slot holds a table.
        unsafe { ffi::lua_rawlen(self.value.call().state(), self.slot) }
    }

    /// Converts each element of an array. What `convert` borrows from an element ends with its turn.
    pub fn map<T>(self, mut convert: impl FnMut(Value) -> Result<T>) -> Result<Vec<T>> {
        (1..=self.length())
            .map(|index| {
                self.value.call().scope(|call| {
                    call.reserve(1)?;
                    // SAFETY: there is room, and a raw read of a table does not raise.
                    unsafe { ffi::lua_rawgeti(call.state(), self.slot, index as _) };
                    convert(self.value.part(call, call.keep(), None))
                })
            })
            .collect()
    }

    /// Visits every key and value, in no particular order.
    pub fn each_pair(self, mut visit: impl FnMut(Value, Value) -> Result<()>) -> Result<()> {
        self.value.call().scope(|call| {
            // `visit` can run Lua code that changes the table, so walk a copy.
            // SAFETY: the body only calls Lua, within the slots that a C function starts with.
            unsafe {
                call.protect(&[self.slot], &mut |state| {
                    let mut length = 0;
                    ffi::lua_newtable(state);
                    ffi::lua_pushnil(state);
                    while ffi::lua_next(state, 1) != 0 {
                        ffi::lua_rawseti(state, 2, length + 2);
                        ffi::lua_pushvalue(state, -1);
                        ffi::lua_rawseti(state, 2, length + 1);
                        length += 2;
                    }
                    1
                })?;
            }
            let pairs = self.value.part(call, call.keep(), None).table()?;
            (1..=pairs.length()).step_by(2).try_for_each(|index| {
                call.scope(|call| {
                    let pairs = pairs.within(call);
                    visit(pairs.get(index)?, pairs.get(index + 1)?)
                })
            })
        })
    }

    /// Whether it has one or more items in a row, and nothing else.
    pub fn is_filled_array(self) -> Result<bool> {
        let mut count = 0;
        self.each_pair(|_, _| {
            count += 1;
            Ok(())
        })?;
        Ok(count > 0 && count == self.length())
    }

    /// The same table, for a [scope](Call::scope): what is read through it is freed with the scope.
    pub fn within<'b>(self, scope: &'b Call<'b>) -> Table<'b>
    where
        'a: 'b,
    {
        Table { value: self.value.part(scope, self.slot, None), slot: self.slot }
    }
}
