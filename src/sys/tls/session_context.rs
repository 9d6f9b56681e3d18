//! The mark that a session takes from the connection that made it.

use std::ffi::c_uint;
use std::slice;

use foreign_types::ForeignTypeRef;
use openssl_sys::SSL_SESSION;

use super::Session;

unsafe extern "C" {
    fn SSL_SESSION_get0_id_context(session: *const SSL_SESSION, length: *mut c_uint) -> *const u8;
}

impl Session {
    /// What was given to [`set_session_context`](super::Connection::set_session_context).
    pub fn context(&self) -> Vec<u8> {
        let mut length = 0;
        // SAFETY: the pointer is to an array within the live session, of which `length` bytes are in use.
        unsafe {
            let start = SSL_SESSION_get0_id_context(self.as_ptr(), &mut length);
            slice::from_raw_parts(start, length as usize).to_vec()
        }
    }
}
