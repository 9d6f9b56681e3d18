//! OpenSSL's configuration commands.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::ptr;

use openssl_sys::SSL_CTX;

use super::Context;
use crate::error::{Error, Result};
use crate::sys::platform::files;
use crate::sys::{check, error_queue, owned};

unsafe extern "C" {
    fn SSL_CONF_CTX_finish(conf: *mut c_void) -> c_int;
    fn SSL_CONF_CTX_free(conf: *mut c_void);
    fn SSL_CONF_CTX_new() -> *mut c_void;
    fn SSL_CONF_CTX_set_flags(conf: *mut c_void, flags: c_uint) -> c_uint;
    fn SSL_CONF_CTX_set_ssl_ctx(conf: *mut c_void, context: *mut SSL_CTX);
    fn SSL_CONF_cmd(conf: *mut c_void, name: *const c_char, value: *const c_char) -> c_int;
}

owned! {
    struct Conf(c_void), freed by SSL_CONF_CTX_free
}

/// The commands that read PEM without the context's passphrase callback, and so could prompt.
const NAME_LISTS: &[&[u8]] = &[b"ClientCAPath", b"RequestCAPath"];

impl Context {
    /// An `SSL_CONF` command, as in a configuration file or, with a dash, on a command line.
    pub fn configure(&self, name: &CStr, value: Option<&CStr>) -> Result<()> {
        const COMMAND_LINE: c_uint = 0x1;
        const FILE: c_uint = 0x2;
        const CLIENT_SERVER_AND_CERTIFICATE: c_uint = 0x4 | 0x8 | 0x20;
        if let Some(path) = value.filter(|_| NAME_LISTS.iter().any(|list| list.eq_ignore_ascii_case(name.to_bytes()))) {
            refuse_encrypted_certificates(&files::path(path))?;
        }
        let syntax = if name.to_bytes().starts_with(b"-") { COMMAND_LINE } else { FILE };
        let shown = name.to_bytes().escape_ascii();
        // SAFETY: the strings are read during the call, and `conf` goes before the context can.
        unsafe {
            let conf = Conf::from_ptr(SSL_CONF_CTX_new())?;
            SSL_CONF_CTX_set_flags(conf.as_ptr(), syntax | CLIENT_SERVER_AND_CERTIFICATE);
            SSL_CONF_CTX_set_ssl_ctx(conf.as_ptr(), self.as_ptr());
            match SSL_CONF_cmd(conf.as_ptr(), name.as_ptr(), value.map_or(ptr::null(), CStr::as_ptr)) {
                1.. => check(SSL_CONF_CTX_finish(conf.as_ptr())).map(drop),
                -2 => Err(Error::misuse(format!("unknown configuration command '{shown}'"))),
                -3 => Err(Error::misuse(format!("configuration command '{shown}' needs a value"))),
                _ if error_queue::is_empty() => Err(Error::failure("bad value")),
                _ => Err(error_queue::take()),
            }
        }
    }
}

/// In a file, or in the files of a folder. What cannot be read is left for OpenSSL to report.
fn refuse_encrypted_certificates(path: &Path) -> Result<()> {
    let entries = fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
    for file in entries.chain([path.into()]).filter(|path| path.is_file()).flat_map(File::open) {
        let mut opens_certificate = false;
        for line in BufReader::new(file).split(b'\n').map_while(|line| line.ok()) {
            if opens_certificate && line.starts_with(b"Proc-Type:") {
                return Err(Error::failure("a certificate is encrypted"));
            }
            opens_certificate = line.trim_ascii_end().ends_with(b"CERTIFICATE-----");
        }
    }
    Ok(())
}
