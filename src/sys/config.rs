//! Configuration files, as OpenSSL's own parser reads them.

use std::ffi::{CStr, c_char, c_int, c_long};
use std::ptr;

use openssl_sys as ffi;

use super::bio::Bio;
use super::structure::members;
use super::{check, error_queue, non_null, owned};
use crate::error::{Explain, Result};

/// `CONF_VALUE`.
#[repr(C)]
struct Setting {
    section: *const c_char,
    name: *const c_char,
    value: *const c_char,
}

unsafe extern "C" {
    fn NCONF_load_bio(conf: *mut ffi::CONF, text: *mut ffi::BIO, error_line: *mut c_long) -> c_int;
    fn NCONF_dump_bio(conf: *const ffi::CONF, output: *mut ffi::BIO) -> c_int;
    fn NCONF_get_section(conf: *const ffi::CONF, name: *const c_char) -> *mut ffi::OPENSSL_STACK;
    fn NCONF_get_section_names(conf: *const ffi::CONF) -> *mut ffi::OPENSSL_STACK;
    fn NCONF_get_string(conf: *const ffi::CONF, section: *const c_char, name: *const c_char) -> *const c_char;
}

owned!(pub struct Sections(ffi::CONF), freed by ffi::NCONF_free);

impl Sections {
    /// OpenSSL follows every `.include` and `$ENV::` in `text`.
    pub fn load(text: &[u8]) -> Result<Self> {
        let (input, mut line) = (Bio::memory()?, 0);
        input.write(text)?;
        // SAFETY: null selects the default syntax, and the result is ours. The text is copied.
        unsafe {
            let sections = Self::from_ptr(ffi::NCONF_new(ptr::null_mut()))?;
            let loaded = check(NCONF_load_bio(sections.as_ptr(), input.as_ptr(), &mut line));
            loaded.context(format_args!("line {line} of the configuration"))?;
            // An include that is missing is passed over, but leaves a report.
            error_queue::take();
            Ok(sections)
        }
    }

    /// Falls back on the default section. The section `ENV` holds the environment.
    pub fn get(&self, section: &CStr, name: &CStr) -> Option<Vec<u8>> {
        // SAFETY: the result is null or a C string, which is copied at once.
        unsafe {
            let value = non_null(NCONF_get_string(self.as_ptr(), section.as_ptr(), name.as_ptr()).cast_mut());
            value.ok().map(|value| CStr::from_ptr(value).to_bytes().into())
        }
    }

    pub fn names(&self) -> Result<Vec<&CStr>> {
        // SAFETY: the stack is ours to free; its strings belong to `self`, which never changes.
        unsafe {
            let stack = non_null(NCONF_get_section_names(self.as_ptr()))?;
            let names = members::<c_char>(stack).map(|name| CStr::from_ptr(name)).collect();
            ffi::OPENSSL_sk_free(stack);
            Ok(names)
        }
    }

    /// The names and values in a section.
    pub fn settings(&self, section: &CStr) -> Vec<(&CStr, &CStr)> {
        // SAFETY: the stack belongs to `self`, and each of its settings has a name and a value.
        unsafe {
            let settings = members::<Setting>(NCONF_get_section(self.as_ptr(), section.as_ptr()));
            settings.map(|setting| (CStr::from_ptr((*setting).name), CStr::from_ptr((*setting).value))).collect()
        }
    }

    /// A line `[[section]]` for each section, and `[section] name=value` for each setting.
    pub fn dump(&self) -> Result<Vec<u8>> {
        // SAFETY: both objects are live.
        Bio::capture(|out| unsafe { NCONF_dump_bio(self.as_ptr(), out) } > 0)
    }
}
