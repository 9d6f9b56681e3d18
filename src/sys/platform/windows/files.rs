//! The names and modes of files.

use std::borrow::Cow;
use std::ffi::{CStr, CString, OsString, c_int};
use std::fs::File;
use std::io;
use std::os::windows::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use windows_sys::Win32::Globalization::{CP_ACP, MultiByteToWideChar};

unsafe extern "C" {
    /// The libc crate lacks it here.
    pub fn clearerr(stream: *mut libc::FILE);
}

/// Each DLL may have a C library of its own, and a stream or a descriptor from another one ends the process.
pub const SHARES_C_LIBRARY: bool = false;

/// Between the names in a list such as `PATH`.
pub const LIST_SEPARATOR: u8 = b';';

/// The file that OpenSSL would open by this name: it is UTF-8, or else in the system's code page, as Lua's own are.
pub fn path(name: &CStr) -> Cow<'_, Path> {
    if let Ok(text) = name.to_str() {
        return Path::new(text).into();
    }
    // What is too long to convert becomes the empty name, which no file has.
    let length = c_int::try_from(name.count_bytes()).unwrap_or(0);
    let mut wide = vec![0; length as usize];
    // SAFETY: both buffers have at least `length` units.
    let count = unsafe { MultiByteToWideChar(CP_ACP, 0, name.as_ptr().cast(), length, wide.as_mut_ptr(), length) };
    PathBuf::from(OsString::from_wide(&wide[..count as usize])).into()
}

/// What to give `fopen` for a mode with the flags `+btxe`. Unless `t` asks for it, line ends and Ctrl-Z must
/// not be translated. Not every C library here knows `x`, and some end the process for a flag that comes twice.
pub fn prepare_mode<'a>(name: &CStr, mode: &'a CStr) -> io::Result<Cow<'a, CStr>> {
    let Some((&access, flags)) = mode.to_bytes().split_first() else { return Err(io::ErrorKind::InvalidInput.into()) };
    let has = |flag| flags.contains(&flag);
    if has(b'x') && access != b'r' {
        File::create_new(path(name))?;
    }
    let translation = if has(b't') && !has(b'b') { b't' } else { b'b' };
    let letters = [Some(access), has(b'+').then_some(b'+'), Some(translation), has(b'e').then_some(b'N')];
    Ok(CString::new(letters.into_iter().flatten().collect::<Vec<_>>())?.into())
}
