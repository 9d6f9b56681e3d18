//! A BIO over a descriptor that it does not own. Unlike OpenSSL's, it never raises SIGPIPE.

use std::ffi::{c_char, c_int, c_long, c_void};
use std::sync::OnceLock;
use std::{mem, ptr, slice};

use openssl_sys as ffi;

use super::Connection;
use super::connection::LONGEST_RECORD;
use super::sender::Sender;
use crate::error::{Error, Result};
use crate::sys::bio::{BIO_C_GET_FD, BIO_TYPE_DESCRIPTOR, BIO_TYPE_SOURCE_SINK, BIO_test_flags, Bio};
use crate::sys::platform::{errno, sockets};

/// A source and sink with a descriptor, so that `SSL_get_fd` finds it.
pub const KIND: c_int = 0x7f | BIO_TYPE_SOURCE_SINK | BIO_TYPE_DESCRIPTOR;
const BIO_FLAGS_IN_EOF: c_int = 0x800;

pub fn bio(descriptor: c_int) -> Result<Bio> {
    let method = method().ok_or_else(|| Error::failure("out of memory"))?;
    // SAFETY: the method is never freed, the new BIO is ours, and `destroy` takes the box back.
    unsafe {
        let bio = Bio::from_ptr(ffi::BIO_new(method))?;
        ffi::BIO_set_data(bio.as_ptr(), Box::into_raw(Box::new(Sender::new(descriptor))).cast());
        ffi::BIO_set_init(bio.as_ptr(), 1);
        Ok(bio)
    }
}

/// While this lives, the records of one message share TCP segments.
pub struct Burst(Bio);

impl Connection {
    /// The descriptor stays the caller's to close.
    pub fn set_fd(&self, descriptor: c_int) -> Result<()> {
        self.idle()?;
        let bio = mem::ManuallyDrop::new(bio(descriptor)?);
        // SAFETY: given one BIO for both directions, the connection takes over one reference.
        unsafe { ffi::SSL_set_bio(self.as_ptr(), bio.as_ptr(), bio.as_ptr()) };
        Ok(())
    }

    /// For a message of `length` bytes. `None` if it is one record, or if the transport is another.
    #[inline]
    pub fn burst(&self, length: usize) -> Option<Burst> {
        if length <= LONGEST_RECORD || self.is_dtls() {
            return None;
        }
        // A read lets go of what is held back, so it must pass through the same BIO.
        let bio = self.output().filter(|bio| bio.kind() == KIND && self.input().as_ref() == Some(bio))?;
        // SAFETY: the kind says that the method is ours. A record is no shorter than its content.
        unsafe { sender(bio.as_ptr()) }.expect(length);
        Some(Burst(bio))
    }
}

impl Drop for Burst {
    fn drop(&mut self) {
        // SAFETY: `burst` checked the kind, and this reference keeps the BIO alive.
        unsafe { sender(self.0.as_ptr()) }.expect(0);
    }
}

fn method() -> Option<*const ffi::BIO_METHOD> {
    static ADDRESS: OnceLock<Option<usize>> = OnceLock::new();
    // SAFETY: the name is static, and the setters only store the functions.
    let address = ADDRESS.get_or_init(|| unsafe {
        let method = ptr::NonNull::new(ffi::BIO_meth_new(KIND, c"socket".as_ptr()))?.as_ptr();
        ffi::BIO_meth_set_read__fixed_rust(method, Some(read));
        ffi::BIO_meth_set_write__fixed_rust(method, Some(write));
        ffi::BIO_meth_set_ctrl__fixed_rust(method, Some(control));
        ffi::BIO_meth_set_destroy__fixed_rust(method, Some(destroy));
        Some(method.expose_provenance())
    });
    address.map(ptr::with_exposed_provenance)
}

/// # Safety
/// `bio` is live and of this method, here and below.
unsafe fn sender<'a>(bio: *mut ffi::BIO) -> &'a Sender {
    // SAFETY: the function `bio` stored one, which lives as long as the BIO.
    unsafe { &*ffi::BIO_get_data(bio).cast() }
}

unsafe extern "C" fn destroy(bio: *mut ffi::BIO) -> c_int {
    // SAFETY: the data is our box, or null in a copy that OpenSSL began and `control` refused.
    unsafe {
        drop(ptr::NonNull::new(ffi::BIO_get_data(bio)).map(|data| Box::<Sender>::from_raw(data.cast().as_ptr())))
    };
    1
}

unsafe extern "C" fn read(bio: *mut ffi::BIO, buffer: *mut c_char, length: c_int) -> c_int {
    // SAFETY: OpenSSL passes a buffer of that length, which is never negative.
    unsafe {
        sender(bio).release();
        let count = sockets::receive(sender(bio).descriptor, buffer.cast(), length);
        if count == 0 && length > 0 {
            ffi::BIO_set_flags(bio, BIO_FLAGS_IN_EOF);
        }
        conclude(bio, count, ffi::BIO_FLAGS_READ)
    }
}

unsafe extern "C" fn write(bio: *mut ffi::BIO, bytes: *const c_char, length: c_int) -> c_int {
    // SAFETY: OpenSSL passes that many bytes, never a negative number.
    unsafe {
        let bytes = if length > 0 { slice::from_raw_parts(bytes.cast(), length as usize) } else { &[] };
        let count = sender(bio).send(bytes);
        if count < 0 {
            sender(bio).release();
        }
        conclude(bio, count, ffi::BIO_FLAGS_WRITE)
    }
}

/// Marks the BIO if the system call is worth another try.
unsafe fn conclude(bio: *mut ffi::BIO, count: isize, direction: c_int) -> c_int {
    let retry =
        count < 0 && matches!(errno::get(), errno::EAGAIN | errno::EINTR | errno::EINPROGRESS | errno::EALREADY);
    // SAFETY: the BIO is live.
    unsafe {
        ffi::BIO_clear_retry_flags(bio);
        if retry {
            ffi::BIO_set_flags(bio, direction | ffi::BIO_FLAGS_SHOULD_RETRY);
        }
    }
    count as c_int
}

unsafe extern "C" fn control(bio: *mut ffi::BIO, command: c_int, _number: c_long, pointer: *mut c_void) -> c_long {
    // SAFETY: the BIO is live, and `BIO_get_fd` passes null or the place of an `int`.
    unsafe {
        match command {
            ffi::BIO_CTRL_FLUSH => 1,
            ffi::BIO_CTRL_EOF => (BIO_test_flags(bio, BIO_FLAGS_IN_EOF) != 0).into(),
            BIO_C_GET_FD => {
                if let Some(place) = pointer.cast::<c_int>().as_mut() {
                    *place = sender(bio).descriptor;
                }
                sender(bio).descriptor.into()
            }
            _ => 0,
        }
    }
}
