//! How a callback, which has only the `SSL`, reaches the [`Hooks`] of the running operation.
//! Each function here takes a live connection.

use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;

use openssl_sys::{self as ffi, SSL};

use super::connection::STATE;
use super::context::{EXTRAS, Extras};
use super::{Hook, Hooks};
use crate::error::{Error, Result};

/// `None` if the hook failed, if an earlier one did, or if the operation has no hooks. The caller
/// then gives OpenSSL its safest answer.
pub(super) unsafe fn ask<T>(ssl: *const SSL, question: impl FnOnce(&mut dyn Hooks) -> Result<T>) -> Option<T> {
    // SAFETY: the connection outlives its callback.
    let state = unsafe { STATE.get(ssl) }.filter(|state| state.parked.borrow().is_none())?;
    let mut hooks = state.hooks.take()?;
    // SAFETY: the operation that lent the hooks is waiting, and while they are taken nobody else has them.
    let answer = panic::catch_unwind(AssertUnwindSafe(|| question(unsafe { hooks.as_mut() })));
    state.hooks.set(Some(hooks));
    let answer = answer.unwrap_or_else(|_| Err(Error::misuse("internal error in a TLS callback")));
    answer.map_err(|error| state.parked.replace(Some(error))).ok()
}

/// Of the context that the connection has now. A hook can switch that, so the result is counted.
pub(super) unsafe fn extras(ssl: *const SSL) -> Option<Rc<Extras>> {
    // SAFETY: a connection keeps its context alive.
    unsafe { EXTRAS.get(ffi::SSL_get_SSL_CTX(ssl)) }.cloned()
}

pub(super) unsafe fn asks(ssl: *const SSL, hook: Hook) -> bool {
    // SAFETY: the connection is live.
    unsafe { extras(ssl) }.is_some_and(|extras| extras.asks(hook))
}
