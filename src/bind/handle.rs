//! Objects that other C libraries can read: a userdata that starts with a counted pointer, under a
//! metatable that the registry has by name. This is the one exception to the rule of tags, since such a
//! library makes these objects too.

use std::ffi::{CStr, c_void};
use std::ptr;

use mlua::ffi;

use super::{Call, Kind, Value, collector};
use crate::error::Result;
use crate::sys::platform::libraries;
use crate::sys::tls::Shared;

/// Among the settings: true once the library that makes objects is known to use our OpenSSL.
const TRUSTS_OTHERS: &str = "trusts handles";

/// Ours. Another library's has the pointer alone.
#[repr(C)]
struct Block {
    pointer: *mut c_void,
    tag: *const CStr,
}

fn shown<T: Shared>() -> &'static str {
    T::name().to_str().unwrap_or_default()
}

impl Call<'_> {
    pub fn create_handle<T: Shared>(&self, object: T) -> Result<Value<'_>> {
        let mut block = ptr::null_mut::<Block>();
        // SAFETY: the new memory fits a `Block`. It gets the reference after the last call that can raise.
        unsafe {
            self.protect(&[], &mut |state| {
                collector::press(state, T::WEIGHT);
                block = ffi::lua_newuserdata(state, size_of::<Block>()).cast();
                block.write(Block { pointer: ptr::null_mut(), tag: T::name() });
                if ffi::lua_getfield(state, ffi::LUA_REGISTRYINDEX, T::name().as_ptr()) != ffi::LUA_TTABLE {
                    ffi::lua_pushstring(state, c"the drop-in for luaossl is not loaded".as_ptr());
                    ffi::lua_error(state);
                }
                ffi::lua_setmetatable(state, -2);
                1
            })?;
            (*block).pointer = object.into_pointer();
        }
        Ok(Value::new(self, Some(self.keep()), 0))
    }
}

impl Value<'_> {
    /// Whether this is a function of a C library that calls the same libssl as we do. If so, the objects
    /// that other libraries make are accepted from here on.
    pub fn vouch_for_library(self) -> Result<bool> {
        let slot = self.slot_of(Kind::Function).ok_or_else(|| self.type_error("function"))?;
        // SAFETY: the slot exists.
        let function = unsafe { ffi::lua_tocfunction(self.call().state(), slot) };
        let is_shared = function.is_some_and(|function| libraries::shares_libssl(function as *const c_void));
        self.call().settings()?.set(TRUSTS_OTHERS, is_shared)?;
        Ok(is_shared)
    }

    /// Where the pointer is, if this is a handle of that class.
    fn place<T: Shared>(self) -> Result<Option<*mut *mut c_void>> {
        let (state, Some(slot)) = (self.call().state(), self.slot_of(Kind::Userdata)) else { return Ok(None) };
        // SAFETY: the size is checked before the tag is read, and the body only calls Lua.
        unsafe {
            let (block, size) = (ffi::lua_touserdata(state, slot).cast::<Block>(), ffi::lua_rawlen(state, slot));
            if size == size_of::<Block>() && ptr::eq((*block).tag, T::name()) {
                return Ok(Some(block.cast()));
            }
            if size != size_of::<*mut c_void>() || !T::IS_MADE_BY_OTHERS {
                return Ok(None);
            }
            let mut wears_metatable = false;
            self.call().protect(&[slot], &mut |state| {
                ffi::lua_getfield(state, ffi::LUA_REGISTRYINDEX, T::name().as_ptr());
                wears_metatable = ffi::lua_getmetatable(state, 1) != 0 && ffi::lua_rawequal(state, -1, -2) != 0;
                // A file of Lua 5.1 is one pointer too. Its environment says how to close it.
                #[cfg(feature = "lua51")]
                {
                    ffi::lua_getfenv(state, 1);
                    ffi::lua_pushstring(state, c"__close".as_ptr());
                    wears_metatable &= ffi::lua_rawget(state, -2) == ffi::LUA_TNIL;
                }
                0
            })?;
            if wears_metatable && !self.call().settings()?.get(TRUSTS_OTHERS)?.is_truthy() {
                return Err(self.error(format!("{} is from a library that uses another OpenSSL", shown::<T>())));
            }
            Ok(wears_metatable.then_some(block.cast()))
        }
    }

    /// A reference of its own to the object, or `None` if this is no handle of that class.
    pub fn handle<T: Shared>(self) -> Result<Option<T>> {
        // SAFETY: a handle's pointer is null, or a reference that it holds.
        match self.place::<T>()?.map(|place| unsafe { *place }) {
            None => Ok(None),
            Some(pointer) if pointer.is_null() => Err(self.error(format!("{} is closed", shown::<T>()))),
            // SAFETY: as above.
            Some(pointer) => unsafe { T::share(pointer) }.map(Some),
        }
    }

    /// Gives up the handle's reference. Any other value is left alone.
    pub fn release_handle<T: Shared>(self) {
        if let Ok(Some(place)) = self.place::<T>() {
            // SAFETY: the pointer is null, or a reference that nobody can reach any more.
            unsafe { T::release(place.replace(ptr::null_mut())) };
        }
    }

    /// The object behind a pointer of LuaJIT's FFI, whose type the caller has checked.
    pub fn ffi_object<T: Shared>(self) -> Result<T> {
        const CDATA: i32 = 10;
        let state = self.call().state();
        // SAFETY: the slot exists. Whoever uses the FFI answers for its pointers.
        unsafe {
            let slot = self.slot().filter(|&slot| ffi::lua_type(state, slot) == CDATA);
            let slot = slot.ok_or_else(|| self.type_error(&format!("{} ffi pointer", shown::<T>())))?;
            let pointer = *ffi::lua_topointer(state, slot).cast::<*mut c_void>();
            if pointer.is_null() {
                return Err(self.error(format!("{} pointer must be non-null", shown::<T>())));
            }
            if !libraries::host_shares_libssl() {
                return Err(self.error("the host uses another OpenSSL"));
            }
            T::share(pointer)
        }
    }
}
