//! An engine's control commands. Only those that declare their input can run: others take pointers.

use std::ffi::{CStr, c_char, c_int, c_long, c_void};
use std::ops::RangeInclusive;
use std::ptr;

use openssl_sys::ENGINE;

use super::Engine;
use crate::error::{Error, Result};
use crate::sys::{cache, check};

unsafe extern "C" {
    fn ENGINE_cmd_is_executable(engine: *mut ENGINE, command: c_int) -> c_int;
    fn ENGINE_ctrl(engine: *mut ENGINE, command: c_int, number: c_long, data: *mut c_void, f: *const c_void) -> c_int;
    fn ENGINE_ctrl_cmd_string(engine: *mut ENGINE, name: *const c_char, input: *const c_char, optional: c_int)
    -> c_int;
}

/// The questions that OpenSSL answers about an engine's commands.
const QUERIES: RangeInclusive<c_int> = 10..=18;
const GET_CMD_FROM_NAME: c_int = 13;
const GET_CMD_FLAGS: c_int = 18;
/// The queries that write to a buffer or read from one.
const QUERIES_WITH_TEXT: [c_int; 3] = [GET_CMD_FROM_NAME, 15, 17];

const TAKES_NUMBER: c_int = 1;
const TAKES_STRING: c_int = 2;
const TAKES_NOTHING: c_int = 4;

impl Engine {
    pub fn can_run(&self, command: c_int) -> bool {
        // SAFETY: any number may be asked for.
        unsafe { ENGINE_cmd_is_executable(self.as_ptr(), command) > 0 }
    }

    pub fn command_named(&self, name: &CStr) -> Result<c_int> {
        // SAFETY: this query reads a C string.
        check(unsafe { ENGINE_ctrl(self.as_ptr(), GET_CMD_FROM_NAME, 0, name.as_ptr() as *mut _, ptr::null()) })
    }

    pub fn run(&self, command: c_int, number: c_long, text: Option<&CStr>) -> Result<()> {
        let mut data = ptr::null_mut();
        if !QUERIES.contains(&command) || QUERIES_WITH_TEXT.contains(&command) {
            // SAFETY: this query reads only the number.
            let input = check(unsafe { ENGINE_ctrl(self.as_ptr(), GET_CMD_FLAGS, command.into(), data, ptr::null()) })?;
            match text {
                Some(text) if input & TAKES_STRING != 0 => data = text.as_ptr() as *mut _,
                None if input & (TAKES_NUMBER | TAKES_NOTHING) != 0 => {}
                _ => return Err(Error::failure("the command does not take this kind of input")),
            }
        }
        cache::invalidate_all();
        // SAFETY: the command gets the input that it has declared.
        check(unsafe { ENGINE_ctrl(self.as_ptr(), command, number, data, ptr::null()) }).map(drop)
    }

    /// As a line of a configuration file would. If `optional`, an unknown command is no failure.
    pub fn run_text(&self, name: &CStr, input: Option<&CStr>, optional: bool) -> Result<()> {
        let input = input.map_or(ptr::null(), CStr::as_ptr);
        cache::invalidate_all();
        // SAFETY: OpenSSL checks the input against what the command declares.
        check(unsafe { ENGINE_ctrl_cmd_string(self.as_ptr(), name.as_ptr(), input, optional.into()) }).map(drop)
    }
}
