//! LuaJIT leaves compiled code for each call of a C function, which costs more than a line does. It
//! stays there for a call through its FFI, so `receive` gets the front in `compiled_lines.lua`.

use std::ffi::{c_int, c_void};
use std::ptr;

use mlua::ffi;

use super::entry::{self, Export};
use super::{Lines, State, class};

const SOURCE: &str = include_str!("compiled_lines.lua");

/// Longer lines take the usual way.
const LONGEST_LINE: usize = 1024;

/// Replaces the `receive` on top of the stack. It stays if the host has taken away the FFI or the compiler.
///
/// # Safety
/// Can raise.
pub(super) unsafe fn wrap<T: Lines>(state: State) {
    let is_stream: &'static Export = const { &("receive", |call| call.reply(call.arg(1).is::<T>())) };
    // SAFETY: the caller is protected, and the room is checked. Each branch leaves one value above `receive`.
    unsafe {
        ffi::luaL_checkstack(state, 8, ptr::null());
        if ffi::luaL_loadbuffer(state, SOURCE.as_ptr().cast(), SOURCE.len(), c"=openssl".as_ptr()) == ffi::LUA_OK {
            ffi::lua_pushvalue(state, -2);
            entry::push_function(state, is_stream, entry::enter_lean);
            ffi::lua_pushlightuserdata(state, take_line::<T> as *mut c_void);
            ffi::lua_pushinteger(state, LONGEST_LINE as _);
            if ffi::lua_pcall(state, 4, 1, 0) == ffi::LUA_OK {
                ffi::lua_insert(state, -2);
            }
        }
        ffi::lua_pop(state, 1);
    }
}

/// Moves the next line to `line` and gives its length, or changes nothing and gives -1.
///
/// # Safety
/// `stream` is the userdata of a `T`, and `line` has room for [`LONGEST_LINE`] bytes.
unsafe extern "C" fn take_line<T: Lines>(stream: *const c_void, line: *mut u8) -> c_int {
    // SAFETY: as the caller promises. No Lua code runs meanwhile, so the userdata stays.
    unsafe {
        let copy = |bytes: &[u8]| {
            let length = bytes.len().min(LONGEST_LINE);
            ptr::copy_nonoverlapping(bytes.as_ptr(), line, length);
            length as c_int
        };
        class::content_at::<T>(stream).and_then(|stream| stream.take_line(LONGEST_LINE, copy)).unwrap_or(-1)
    }
}
