//! Rust values that live and die with an OpenSSL object, in its `ex_data`.

use std::ffi::{c_int, c_long, c_void};
use std::marker::PhantomData;
use std::ptr;
use std::sync::OnceLock;

use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::check;

type Getter<Owner> = unsafe extern "C" fn(*const Owner, c_int) -> *mut c_void;
type Setter<Owner> = unsafe extern "C" fn(*mut Owner, c_int, *mut c_void) -> c_int;

pub struct Slot<Owner, T> {
    /// A `CRYPTO_EX_INDEX_*`.
    class: c_int,
    get: Getter<Owner>,
    set: Setter<Owner>,
    index: OnceLock<c_int>,
    content: PhantomData<fn() -> T>,
}

impl<T> Slot<ffi::SSL, T> {
    pub const fn of_connections() -> Self {
        Self::new(0, ffi::SSL_get_ex_data, ffi::SSL_set_ex_data)
    }
}

impl<T> Slot<ffi::SSL_CTX, T> {
    pub const fn of_contexts() -> Self {
        Self::new(1, ffi::SSL_CTX_get_ex_data, ffi::SSL_CTX_set_ex_data)
    }
}

impl<Owner, T> Slot<Owner, T> {
    pub const fn new(class: c_int, get: Getter<Owner>, set: Setter<Owner>) -> Self {
        Self { class, get, set, index: OnceLock::new(), content: PhantomData }
    }

    fn index(&self) -> c_int {
        // SAFETY: the functions fit what `fill` stores. A failure gives -1, which `set` refuses.
        *self.index.get_or_init(|| unsafe {
            ffi::CRYPTO_get_ex_new_index(self.class, 0, ptr::null_mut(), None, Some(leave_empty), Some(free::<T>))
        })
    }

    /// # Safety
    /// `owner` lives for `'a`.
    #[inline]
    pub unsafe fn get<'a>(&self, owner: *const Owner) -> Option<&'a T> {
        // SAFETY: only `fill` writes this index, and what it stores is freed with the owner.
        unsafe { (self.get)(owner, self.index()).cast::<T>().as_ref() }
    }

    /// # Safety
    /// `owner` is live, and its slot is empty.
    pub unsafe fn fill(&self, owner: *mut Owner, value: T) -> Result<()> {
        let value = Box::into_raw(Box::new(value));
        // SAFETY: the owner takes the box, unless it reports a failure.
        unsafe {
            check((self.set)(owner, self.index(), value.cast())).map(drop).inspect_err(|_| drop(Box::from_raw(value)))
        }
    }
}

/// Without this, a copy of the owner would share the box and free it again.
unsafe extern "C" fn leave_empty(
    _to: *mut ffi::CRYPTO_EX_DATA,
    _from: *const ffi::CRYPTO_EX_DATA,
    value: *mut *mut c_void,
    _index: c_int,
    _number: c_long,
    _pointer: *mut c_void,
) -> c_int {
    // SAFETY: OpenSSL passes the place of the pointer that it is about to store in the copy.
    unsafe { *value = ptr::null_mut() };
    1
}

unsafe extern "C" fn free<T>(
    _owner: *mut c_void,
    value: *mut c_void,
    _data: *mut ffi::CRYPTO_EX_DATA,
    _index: c_int,
    _number: c_long,
    _pointer: *mut c_void,
) {
    if !value.is_null() {
        // SAFETY: `fill` stored this box, and its owner is going.
        drop(unsafe { Box::from_raw(value.cast::<T>()) });
    }
}
