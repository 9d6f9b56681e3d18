//! A Lua value, and its checked conversions. Each refusal names the argument that it came from.

use std::ffi::{CStr, c_int};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::{ptr, slice};

use mlua::ffi;

use super::Call;
use crate::error::{Error, Result, quoted};

/// Of names, paths, passwords and the like. They are copied and quoted freely, and OpenSSL keeps their
/// lengths, or multiples of them, in an `int`.
const LONGEST_SHORT_STRING: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `nil`, or no argument at all.
    Nil,
    Boolean,
    Number,
    String,
    Table,
    Function,
    Userdata,
    Other,
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    call: &'a Call<'a>,
    /// `None` for an argument that was not passed.
    slot: Option<c_int>,
    lua_type: c_int,
    /// The argument that this value is or lies within; 0 if there is none.
    position: i32,
    field: Option<&'static str>,
}

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn new(call: &'a Call<'a>, slot: Option<c_int>, position: i32) -> Self {
        // SAFETY: the slot exists while `call` does, and keeps its value.
        let lua_type = slot.map_or(ffi::LUA_TNONE, |slot| unsafe { ffi::lua_type(call.state(), slot) });
        Self { call, slot, lua_type, position, field: None }
    }

    /// A value that was taken out of this one, and lies in a slot that `call` keeps.
    pub(super) fn part<'b>(self, call: &'b Call<'b>, slot: c_int, field: Option<&'static str>) -> Value<'b> {
        Value { field: field.or(self.field), ..Value::new(call, Some(slot), self.position) }
    }

    /// The same value, for a [scope](Call::scope): what is read through it is freed with the scope.
    pub fn within<'b>(self, scope: &'b Call<'b>) -> Value<'b>
    where
        'a: 'b,
    {
        Value { call: scope, slot: self.slot, lua_type: self.lua_type, position: self.position, field: self.field }
    }

    /// The same value, with its refusals blamed on no argument.
    pub(super) fn unnumbered(self, field: &'static str) -> Self {
        Self { position: 0, field: Some(field), ..self }
    }

    #[inline]
    pub(super) fn slot(self) -> Option<c_int> {
        self.slot
    }

    /// The frame that this value lives in.
    #[inline]
    pub fn call(self) -> &'a Call<'a> {
        self.call
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self.lua_type {
            ffi::LUA_TNONE | ffi::LUA_TNIL => Kind::Nil,
            ffi::LUA_TBOOLEAN => Kind::Boolean,
            ffi::LUA_TNUMBER => Kind::Number,
            ffi::LUA_TSTRING => Kind::String,
            ffi::LUA_TTABLE => Kind::Table,
            ffi::LUA_TFUNCTION => Kind::Function,
            ffi::LUA_TUSERDATA => Kind::Userdata,
            _ => Kind::Other,
        }
    }

    /// The slot, if it holds a value of this kind.
    #[inline]
    pub(super) fn slot_of(self, kind: Kind) -> Option<c_int> {
        self.slot.filter(|_| self.kind() == kind)
    }

    #[inline]
    pub fn is_nil(self) -> bool {
        self.kind() == Kind::Nil
    }

    /// Whether [`bytes`](Self::bytes) would accept this value.
    #[inline]
    pub fn is_string_or_number(self) -> bool {
        matches!(self.kind(), Kind::String | Kind::Number)
    }

    /// `None` for `nil`, else the conversion: `call.arg(2).optional(Value::bytes)?`.
    #[inline]
    pub fn optional<T>(self, convert: impl FnOnce(Self) -> Result<T>) -> Result<Option<T>> {
        if self.is_nil() { Ok(None) } else { convert(self).map(Some) }
    }

    /// Like [`optional`](Self::optional), where `false` means none too.
    pub fn if_truthy<T>(self, convert: impl FnOnce(Self) -> Result<T>) -> Result<Option<T>> {
        self.is_truthy().then(|| convert(self)).transpose()
    }

    /// A string, or a number as Lua would write it.
    #[inline]
    pub fn bytes(self) -> Result<&'a [u8]> {
        match self.string() {
            Some(bytes) => Ok(bytes),
            None => self.converted_bytes(),
        }
    }

    #[cold]
    fn converted_bytes(self) -> Result<&'a [u8]> {
        self.terminated().map(|bytes| &bytes[..bytes.len() - 1])
    }

    /// `None` for anything but a string.
    #[inline(always)]
    pub fn string(self) -> Option<&'a [u8]> {
        let (slot, mut length) = (self.slot_of(Kind::String)?, 0);
        // SAFETY: as in `terminated`.
        unsafe {
            let start = ffi::lua_tolstring(self.call.state(), slot, &mut length);
            Some(slice::from_raw_parts(start.cast(), length))
        }
    }

    /// [`bytes`](Self::bytes) for what is never bulk data: a name, a label or a password.
    #[inline]
    pub fn short_bytes(self) -> Result<&'a [u8]> {
        let bytes = self.bytes()?;
        self.check_short(bytes.len()).map(|()| bytes)
    }

    #[inline]
    fn check_short(self, length: usize) -> Result<()> {
        if length > LONGEST_SHORT_STRING { Err(self.error("string is longer than 1 MiB")) } else { Ok(()) }
    }

    /// The string with the NUL that Lua keeps after its last byte.
    #[inline]
    fn terminated(self) -> Result<&'a [u8]> {
        let slot = match self.slot_of(Kind::String) {
            Some(slot) => slot,
            None => self.number_as_string()?,
        };
        let mut length = 0;
        // SAFETY: the slot holds a string, so nothing is converted or allocated. Lua never moves a
        // string, and the slot keeps it alive for 'a.
        unsafe {
            let start = ffi::lua_tolstring(self.call.state(), slot, &mut length);
            Ok(slice::from_raw_parts(start.cast(), length + 1))
        }
    }

    #[cold]
    fn number_as_string(self) -> Result<c_int> {
        let slot = self.slot_of(Kind::Number).ok_or_else(|| self.type_error("string"))?;
        // SAFETY: the body converts its own copy in place, and returns it.
        unsafe {
            self.call.protect(&[slot], &mut |state| {
                ffi::lua_tolstring(state, 1, ptr::null_mut());
                1
            })?;
        }
        Ok(self.call.keep())
    }

    /// A [short](Self::short_bytes) string for C, without the NUL that would end it early.
    #[inline]
    pub fn c_str(self) -> Result<&'a CStr> {
        let bytes = self.terminated()?;
        self.check_short(bytes.len() - 1)?;
        // SAFETY: `bytes` ends in a NUL. C's `strlen` is several times faster than Rust's search on a short name.
        let text = unsafe { CStr::from_ptr(bytes.as_ptr().cast()) };
        if text.count_bytes() + 1 == bytes.len() { Ok(text) } else { Err(self.error("string contains a NUL byte")) }
    }

    /// UTF-8 without a NUL, on which the openssl crate would panic.
    pub fn text(self) -> Result<&'a str> {
        self.c_str()?.to_str().map_err(|_| self.error("string is not valid UTF-8"))
    }

    /// The meaning of one of a fixed set of names, in any case.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let given = self.bytes()?;
        match choices.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(given)) {
            Some(&(_, meaning)) => Ok(meaning),
            None => {
                let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
                Err(self.error(format!("invalid option {}; expected one of {}", quoted(given), names.join(", "))))
            }
        }
    }

    /// A number, or a string that Lua would read as one.
    #[inline]
    pub fn number(self) -> Result<f64> {
        let mut converted = 0;
        // SAFETY: the slot exists, and reading a number neither changes it nor raises.
        let number = self.slot.map(|slot| unsafe { ffi::lua_tonumberx(self.call.state(), slot, &mut converted) });
        number.filter(|_| converted != 0).ok_or_else(|| self.type_error("number"))
    }

    /// A whole number that fits `T`.
    pub fn integer<T: TryFrom<i64>>(self) -> Result<T> {
        let integer = self.whole_number()?;
        T::try_from(integer).map_err(|_| self.error(format!("{integer} is out of range")))
    }

    pub fn integer_in<T: TryFrom<i64> + PartialOrd + Display>(self, range: RangeInclusive<T>) -> Result<T> {
        let integer = self.whole_number()?;
        T::try_from(integer)
            .ok()
            .filter(|value| range.contains(value))
            .ok_or_else(|| self.error(format!("must be from {} to {}, got {integer}", range.start(), range.end())))
    }

    fn whole_number(self) -> Result<i64> {
        let number = self.number()?;
        // From Lua 5.3 on, an integer can have more bits than a float holds.
        #[cfg(any(feature = "lua53", feature = "lua54", feature = "lua55"))]
        if let Some(slot) = self.slot {
            let mut exact = 0;
            // SAFETY: as in `number`.
            let integer = unsafe { ffi::lua_tointegerx(self.call.state(), slot, &mut exact) };
            if exact != 0 {
                return Ok(integer);
            }
        }
        if number.fract() == 0.0 && (i64::MIN as f64..i64::MAX as f64).contains(&number) {
            return Ok(number as i64);
        }
        Err(self.error("number has no integer representation"))
    }

    /// Lua's own truth: everything but `nil` and `false`.
    #[inline]
    pub fn is_truthy(self) -> bool {
        // SAFETY: the slot exists.
        self.slot.is_some_and(|slot| unsafe { ffi::lua_toboolean(self.call.state(), slot) != 0 })
    }

    /// An optional switch of the older APIs: `nil` is the default, anything else counts by truth.
    #[inline]
    pub fn flag(self, default: bool) -> bool {
        if self.is_nil() { default } else { self.is_truthy() }
    }

    pub fn boolean(self) -> Result<bool> {
        self.slot_of(Kind::Boolean).map(|_| self.is_truthy()).ok_or_else(|| self.type_error("boolean"))
    }

    /// What `tostring` shows of a table, function or object.
    pub fn address(self) -> usize {
        // SAFETY: the slot exists.
        self.slot.map_or(0, |slot| unsafe { ffi::lua_topointer(self.call.state(), slot).addr() })
    }

    /// The error to raise when this value is at fault.
    #[cold]
    pub fn error(self, cause: impl Display) -> Error {
        let cause = match (self.position, self.field) {
            (0, Some(name)) => format!("bad {name} ({cause})"),
            (_, Some(field)) => format!("field '{field}': {cause}"),
            (_, None) => cause.to_string(),
        };
        match self.position {
            0 => Error::misuse(cause),
            position => Error::Argument { position, cause: cause.into() },
        }
    }

    /// `unknown digest 'sha257'`, safe to print whatever the name holds.
    #[cold]
    pub fn unknown(self, what: &str) -> Error {
        match self.bytes() {
            Ok(name) => self.error(format!("unknown {what} {}", quoted(name))),
            Err(_) => self.error(format!("unknown {what}")),
        }
    }

    #[cold]
    pub fn type_error(self, expected: &str) -> Error {
        self.error(format!("{expected} expected, got {}", self.type_name()))
    }

    /// The class of one of our objects, else Lua's name for the type.
    fn type_name(self) -> String {
        self.class_name().unwrap_or_else(|| {
            // SAFETY: `lua_typename` gives a static string for every result of `lua_type`.
            let name = unsafe { CStr::from_ptr(ffi::lua_typename(self.call.state(), self.lua_type)) };
            name.to_string_lossy().into_owned()
        })
    }

    fn class_name(self) -> Option<String> {
        let slot = self.slot_of(Kind::Userdata)?;
        let name = self.call.scope(|call| {
            // SAFETY: the body returns the field, or nil where `luaL_getmetafield` pushed nothing.
            unsafe {
                call.protect(&[slot], &mut |state| {
                    ffi::lua_pushnil(state);
                    ffi::luaL_getmetafield(state, 1, c"__name".as_ptr());
                    1
                })?;
            }
            let name = self.part(call, call.keep(), None);
            name.slot_of(Kind::String).map(|_| name.text().map(String::from)).transpose()
        });
        name.ok().flatten()
    }
}
