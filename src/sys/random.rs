//! Seeding OpenSSL's random generator.

use std::ffi::{CStr, CString, c_char, c_int, c_long};
use std::fs;

use openssl_sys as ffi;

use super::platform::files;
use super::{error_queue, int_length};
use crate::error::{Error, Result};

unsafe extern "C" {
    fn RAND_file_name(buffer: *mut c_char, size: usize) -> *const c_char;
    fn RAND_load_file(path: *const c_char, most: c_long) -> c_int;
    fn RAND_write_file(path: *const c_char) -> c_int;
}

pub fn is_seeded() -> bool {
    // SAFETY: takes no arguments, and locks what it reads.
    unsafe { ffi::RAND_status() == 1 }
}

/// `entropy` is in bytes.
pub fn add(seed: &[u8], entropy: f64) -> Result<()> {
    // SAFETY: the length is the slice's, and OpenSSL keeps no pointer to it.
    unsafe { ffi::RAND_add(seed.as_ptr().cast(), int_length(seed)?, entropy) };
    Ok(())
}

/// `$RANDFILE`, else `.rnd` in the home folder.
pub fn default_seed_file() -> Result<CString> {
    let mut buffer = [0; 4096];
    // SAFETY: OpenSSL writes a C string within the size that it is given, or returns null.
    let path = unsafe {
        let path = RAND_file_name(buffer.as_mut_ptr(), buffer.len());
        (!path.is_null()).then(|| CStr::from_ptr(path).to_owned())
    };
    path.ok_or_else(|| Error::failure("there is no default seed file: set RANDFILE or HOME"))
}

/// Gives the number of bytes read. A `most` of -1 stands for the whole file.
pub fn load(path: &CStr, most: i32) -> Result<i32> {
    // SAFETY: the path is a C string, read only during the call.
    byte_count(unsafe { RAND_load_file(path.as_ptr(), most.into()) })
}

/// Gives the number of bytes written.
pub fn write(path: &CStr) -> Result<i32> {
    // SAFETY: the path is a C string, read only during the call.
    let count = byte_count(unsafe { RAND_write_file(path.as_ptr()) })?;
    // OpenSSL does not look at the result of closing the file, where a full disk shows.
    match fs::metadata(files::path(path))?.len() {
        size if size < count as u64 => Err(Error::failure(format!("only {size} of {count} bytes were stored"))),
        _ => Ok(count),
    }
}

fn byte_count(status: c_int) -> Result<i32> {
    match status {
        1.. => Ok(status),
        0 => Err(Error::failure("no bytes were transferred")),
        _ => Err(error_queue::take()),
    }
}
