//! The settings of a connection whose descriptor a program polls.

use std::ffi::{c_int, c_long};
use std::ptr;

use openssl_sys as ffi;

use super::Connection;

unsafe extern "C" {
    fn SSL_set_read_ahead(ssl: *mut ffi::SSL, on: c_int);
}

impl Connection {
    /// A write reports each record that has gone, no input hides where `poll` cannot see it, and an
    /// idle connection holds no buffers.
    pub fn suit_polling(&self) {
        let modes = ffi::SSL_MODE_ENABLE_PARTIAL_WRITE | ffi::SSL_MODE_RELEASE_BUFFERS;
        // SAFETY: the connection is live, and both calls only store a number.
        unsafe {
            ffi::SSL_ctrl(self.as_ptr(), ffi::SSL_CTRL_MODE, modes as c_long, ptr::null_mut());
            SSL_set_read_ahead(self.as_ptr(), 0);
        }
    }
}
