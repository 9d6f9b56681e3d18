//! Contexts and connections that other C libraries hold too, or have made.

use std::ffi::{CStr, c_void};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use openssl_sys as ffi;

use super::connection::{SSL_up_ref, STATE, State};
use super::context::{EXTRAS, Extras};
use super::{Connection, Context, Protocol, Role};
use crate::error::Result;

/// An object with a count of references.
pub trait Shared: Sized {
    /// Roughly its bytes.
    const WEIGHT: usize;
    const IS_MADE_BY_OTHERS: bool;

    /// The C type of the pointer, always at the same address.
    fn name() -> &'static CStr;

    fn into_pointer(self) -> *mut c_void;

    /// # Safety
    /// `pointer` is a live object of this type.
    unsafe fn share(pointer: *mut c_void) -> Result<Self>;

    /// # Safety
    /// `pointer` is null, or a reference that the caller gives up.
    unsafe fn release(pointer: *mut c_void);
}

impl Shared for Context {
    const WEIGHT: usize = 32 * 1024;
    const IS_MADE_BY_OTHERS: bool = false;

    fn name() -> &'static CStr {
        static NAME: &CStr = c"SSL_CTX*";
        NAME
    }

    fn into_pointer(self) -> *mut c_void {
        ManuallyDrop::new(self).as_ptr().cast()
    }

    unsafe fn share(pointer: *mut c_void) -> Result<Self> {
        let context = pointer.cast();
        // SAFETY: the context is live, and its slot is filled only if it is empty.
        unsafe {
            if EXTRAS.get(context).is_none() {
                EXTRAS.fill(context, Rc::new(Extras::new(Protocol::Tls, Role::Either)?))?;
            }
            ffi::SSL_CTX_up_ref(context);
            Self::from_ptr(context)
        }
    }

    unsafe fn release(pointer: *mut c_void) {
        // SAFETY: as the caller promises.
        unsafe { ffi::SSL_CTX_free(pointer.cast()) };
    }
}

impl Shared for Connection {
    const WEIGHT: usize = 16 * 1024;
    const IS_MADE_BY_OTHERS: bool = true;

    fn name() -> &'static CStr {
        static NAME: &CStr = c"SSL*";
        NAME
    }

    fn into_pointer(self) -> *mut c_void {
        ManuallyDrop::new(self).as_ptr().cast()
    }

    unsafe fn share(pointer: *mut c_void) -> Result<Self> {
        let ssl = pointer.cast();
        // SAFETY: the connection is live, and keeps its context alive. Sharing that gives it its extras.
        unsafe {
            Context::share(ffi::SSL_get_SSL_CTX(ssl).cast())?;
            SSL_up_ref(ssl);
            Self::adopt(ssl)
        }
    }

    unsafe fn release(pointer: *mut c_void) {
        // SAFETY: as the caller promises.
        unsafe { ffi::SSL_free(pointer.cast()) };
    }
}

impl Connection {
    pub fn another_reference(&self) -> Result<Self> {
        // SAFETY: the connection is live.
        unsafe { Self::share(self.as_ptr().cast()) }
    }

    /// The one that it has now, which SNI can change.
    pub fn present_context(&self) -> Result<Context> {
        // SAFETY: a connection keeps its context alive.
        unsafe { Context::share(ffi::SSL_get_SSL_CTX(self.as_ptr()).cast()) }
    }
}

/// A connection that another library has made from a context of ours gets its state on first use.
///
/// # Safety
/// `ssl` lives for `'a`.
pub(super) unsafe fn state_of<'a>(ssl: *const ffi::SSL) -> Option<&'a State> {
    // SAFETY: as the caller promises.
    unsafe { STATE.get(ssl).or_else(|| Connection::share(ssl.cast_mut().cast()).ok().and_then(|_| STATE.get(ssl))) }
}
