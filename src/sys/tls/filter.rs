//! The TLS filter. It holds a reference to its connection, whose transport is the next member.

use std::cell::RefCell;
use std::ffi::{c_int, c_long};
use std::mem::ManuallyDrop;
use std::{iter, ptr};

use openssl_sys as ffi;

use super::Connection;
use crate::error::{Error, Result};
use crate::sys::bio::{BIO_TYPE_SSL, BIO_method_type, Bio, Quiet, TlsFilters};
use crate::sys::check;

unsafe extern "C" {
    fn BIO_f_ssl() -> *const ffi::BIO_METHOD;
}

const BIO_C_SET_SSL: c_int = 109;
const BIO_C_GET_SSL: c_int = 110;
/// With `BIO_CLOSE`, freeing the filter would write to the peer, in the midst of a collection.
const BIO_NOCLOSE: c_long = 0;

impl Bio {
    /// A transport that the connection has already becomes the rest of the chain.
    pub fn tls(connection: &Connection) -> Result<Self> {
        connection.idle()?;
        // SAFETY: the new BIO is ours. It gets a reference to the connection, which its watcher releases.
        let filter = unsafe {
            let filter = Self::from_ptr(ffi::BIO_new(BIO_f_ssl()))?;
            check(ffi::BIO_ctrl(filter.as_ptr(), BIO_C_SET_SSL, BIO_NOCLOSE, connection.as_ptr().cast()) as c_int)?;
            std::mem::forget(connection.clone());
            filter.start_watching();
            filter
        };
        // OpenSSL has linked the transport in its own way.
        if let Some(transport) = filter.unlink() {
            filter.append(&transport)?;
            if !connection.has_transport() {
                connection.set_output(&transport)?;
            }
        }
        Ok(filter)
    }

    /// If this very BIO is a TLS filter.
    pub fn connection(&self) -> Option<Connection> {
        // SAFETY: the BIO is live, and the filter's own reference is only borrowed.
        unsafe { held_connection(self.as_ptr()) }.as_deref().cloned()
    }

    /// Of all TLS filters in the chain, outermost first.
    pub fn connections(&self) -> impl Iterator<Item = Connection> {
        self.members().filter_map(|member| member.connection())
    }
}

impl TlsFilters for Bio {
    fn require_no_callback(&self) -> Result<()> {
        match self.is_filter() && self.connections().any(|connection| connection.is_calling_back()) {
            true => Err(Error::misuse("the bio is in use by its callback")),
            false => Ok(()),
        }
    }

    fn tls_without_sigpipe(&self) -> Option<Quiet> {
        self.is_filter().then(|| self.connections().find_map(|connection| connection.without_sigpipe()))?
    }

    fn update_transport(&self) -> Result<()> {
        match (self.connection(), self.next()) {
            (Some(connection), Some(next)) => connection.set_transport(&next),
            (Some(connection), None) => connection.drop_transport(),
            (None, _) => Ok(()),
        }
    }

    fn transports(&self) -> impl Iterator<Item = Bio> {
        self.connection().into_iter().flat_map(|connection| [connection.input(), connection.output()]).flatten()
    }

    unsafe fn release_connection(bio: *mut ffi::BIO) {
        // SAFETY: the filter is going, so its reference is not used again.
        if let Some(connection) = unsafe { held_connection(bio) } {
            release(ManuallyDrop::into_inner(connection));
        }
    }
}

/// Freeing a connection can free a filter, and so another connection, to any depth. Those wait their turn.
fn release(connection: Connection) {
    thread_local! {
        // Empty between calls, so it needs no destructor, and works while the thread ends.
        static WAITING: RefCell<ManuallyDrop<Option<Vec<Connection>>>> = const { RefCell::new(ManuallyDrop::new(None)) };
    }
    let is_outermost = WAITING.with_borrow_mut(|waiting| {
        let is_outermost = waiting.is_none();
        waiting.get_or_insert_default().push(connection);
        is_outermost
    });
    if is_outermost {
        iter::from_fn(|| WAITING.with_borrow_mut(|waiting| waiting.as_mut()?.pop())).for_each(drop);
        WAITING.with_borrow_mut(|waiting| **waiting = None);
    }
}

/// The filter's own reference.
///
/// # Safety
/// `bio` is live, or about to be freed.
unsafe fn held_connection(bio: *mut ffi::BIO) -> Option<ManuallyDrop<Connection>> {
    let mut ssl: *mut ffi::SSL = ptr::null_mut();
    // SAFETY: a TLS filter stores one such pointer, to the connection that `Bio::tls` gave it.
    unsafe {
        if BIO_method_type(bio) != BIO_TYPE_SSL {
            return None;
        }
        ffi::BIO_ctrl(bio, BIO_C_GET_SSL, 0, (&raw mut ssl).cast());
        Connection::from_ptr(ssl).ok().map(ManuallyDrop::new)
    }
}
