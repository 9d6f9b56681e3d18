//! A connection's transport, and its life beyond one handshake.

use std::ffi::c_int;
use std::mem::ManuallyDrop;

use openssl_sys::{self as ffi, SSL};

use super::{Connection, Hooks, Outcome, socket};
use crate::error::{Error, Result};
use crate::sys::bio::{Bio, Descriptor, Quiet};
use crate::sys::check;
use crate::sys::platform::sockets::{SOCK_DGRAM, socket_type};

unsafe extern "C" {
    fn SSL_clear(ssl: *mut SSL) -> c_int;
    fn SSL_dup(ssl: *mut SSL) -> *mut SSL;
    fn SSL_get_quiet_shutdown(ssl: *const SSL) -> c_int;
    fn SSL_renegotiate(ssl: *mut SSL) -> c_int;
    fn SSL_renegotiate_abbreviated(ssl: *mut SSL) -> c_int;
    fn SSL_renegotiate_pending(ssl: *const SSL) -> c_int;
    fn SSL_set0_rbio(ssl: *mut SSL, bio: *mut ffi::BIO);
    fn SSL_set0_wbio(ssl: *mut SSL, bio: *mut ffi::BIO);
    fn SSL_set_quiet_shutdown(ssl: *mut SSL, on: c_int);
}

/// Which close alerts count as having passed.
#[derive(Clone, Copy)]
pub struct Closing {
    pub received: bool,
    pub sent: bool,
}

impl Connection {
    /// The same for all references to one connection, and for no other while it lives.
    pub fn identity(&self) -> usize {
        self.as_ptr().addr()
    }

    pub fn has_transport(&self) -> bool {
        // SAFETY: the connection is live.
        unsafe { !ffi::SSL_get_rbio(self.as_ptr()).is_null() && !ffi::SSL_get_wbio(self.as_ptr()).is_null() }
    }

    pub fn input(&self) -> Option<Bio> {
        // SAFETY: the connection keeps its BIO alive.
        unsafe { Bio::share(ffi::SSL_get_rbio(self.as_ptr())) }
    }

    pub fn output(&self) -> Option<Bio> {
        // SAFETY: as in `input`. The buffer that a handshake puts in front is skipped.
        unsafe { Bio::share(ffi::SSL_get_wbio(self.as_ptr())) }
    }

    pub fn set_input(&self, bio: &Bio) -> Result<()> {
        self.attach(bio, SSL_set0_rbio)
    }

    pub fn set_output(&self, bio: &Bio) -> Result<()> {
        self.attach(bio, SSL_set0_wbio)
    }

    pub fn set_transport(&self, bio: &Bio) -> Result<()> {
        self.set_input(bio)?;
        self.set_output(bio)
    }

    fn attach(&self, bio: &Bio, set: unsafe extern "C" fn(*mut SSL, *mut ffi::BIO)) -> Result<()> {
        self.idle()?;
        bio.guard_transfers();
        if bio.reach().filter_map(|member| member.connection()).any(|inner| inner.identity() == self.identity()) {
            return Err(Error::misuse("a connection cannot be its own transport"));
        }
        // SAFETY: the connection takes over the new reference.
        unsafe { set(self.as_ptr(), ManuallyDrop::new(bio.clone()).as_ptr()) };
        Ok(())
    }

    /// Lets go of the transport. What stands in for it fails every transfer.
    pub fn drop_transport(&self) -> Result<()> {
        self.set_transport(&socket::bio(-1)?)
    }

    /// A transport over a descriptor that stays the caller's.
    pub fn transport_for(&self, descriptor: c_int) -> Result<Bio> {
        if self.is_dtls() && socket_type(descriptor).is_ok_and(|kind| kind == SOCK_DGRAM) {
            Bio::over(Descriptor::Datagram, descriptor, false)
        } else {
            socket::bio(descriptor)
        }
    }

    /// Holds SIGPIPE back if the transport can raise it. Reads need this too, since they may write.
    pub fn without_sigpipe(&self) -> Option<Quiet> {
        let sink = self.output()?.members().last()?;
        if sink.kind() == socket::KIND { None } else { sink.without_sigpipe() }
    }

    /// Whether a hook of this connection is running now.
    pub fn is_calling_back(&self) -> bool {
        self.idle().is_err() && self.state().hooks.get().is_none()
    }

    /// A new connection with the same settings.
    pub fn duplicate(&self) -> Result<Self> {
        self.idle()?;
        if self.input().is_some() || self.output().is_some() {
            return Err(Error::failure("invalid state: rbio or wbio already set"));
        }
        if !self.is_unstarted() {
            return Err(Error::failure("invalid state: the handshake has begun"));
        }
        let dane_context = self.dane_context_for_copy()?;
        // SAFETY: the copy is ours, and has the same context.
        let copy = unsafe { Self::adopt(SSL_dup(self.as_ptr())) }?;
        if let Some(context) = dane_context {
            copy.state().dane_context.get_or_init(|| context);
        }
        Ok(copy)
    }

    /// Makes the connection ready for another peer.
    pub fn reset(&self, hooks: &mut dyn Hooks) -> Result<()> {
        // SAFETY: `with_hooks` has made sure that no operation is under way.
        self.with_hooks(hooks, || check(unsafe { SSL_clear(self.as_ptr()) }))??;
        self.clear_chain_failures();
        self.state().proof.take();
        Ok(())
    }

    /// Schedules a handshake for the next operation.
    pub fn renegotiate(&self, hooks: &mut dyn Hooks, abbreviated: bool) -> Result<Outcome<()>> {
        // Earlier, OpenSSL would give up before it has its buffers, and DTLS would then use them.
        if !self.view().is_init_finished() && !self.is_renegotiating() {
            return Ok(Outcome::Failed(Error::failure("the handshake has not finished")));
        }
        let schedule = if abbreviated { SSL_renegotiate_abbreviated } else { SSL_renegotiate };
        // SAFETY: the connection is live.
        self.operate(hooks, |ssl| (unsafe { schedule(ssl) }, ()))
    }

    pub fn is_renegotiating(&self) -> bool {
        // SAFETY: the connection is live.
        unsafe { SSL_renegotiate_pending(self.as_ptr()) != 0 }
    }

    pub fn closing(&self) -> Closing {
        // SAFETY: the connection is live.
        let bits = unsafe { ffi::SSL_get_shutdown(self.as_ptr()) };
        Closing { received: bits & ffi::SSL_RECEIVED_SHUTDOWN != 0, sent: bits & ffi::SSL_SENT_SHUTDOWN != 0 }
    }

    pub fn set_closing(&self, closing: Closing) -> Result<()> {
        let bits = c_int::from(closing.received) * ffi::SSL_RECEIVED_SHUTDOWN
            + c_int::from(closing.sent) * ffi::SSL_SENT_SHUTDOWN;
        // SAFETY: only a number is stored.
        self.idle().map(|()| unsafe { ffi::SSL_set_shutdown(self.as_ptr(), bits) })
    }

    pub fn closes_quietly(&self) -> bool {
        // SAFETY: the connection is live.
        unsafe { SSL_get_quiet_shutdown(self.as_ptr()) != 0 }
    }

    pub fn close_quietly(&self, on: bool) -> Result<()> {
        // SAFETY: only a number is stored.
        self.idle().map(|()| unsafe { SSL_set_quiet_shutdown(self.as_ptr(), on.into()) })
    }
}
