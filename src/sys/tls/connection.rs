//! A connection, and the operations that move its bytes.

use std::cell::{Cell, OnceCell, RefCell};
use std::ffi::{c_int, c_long};
use std::ptr::{self, NonNull};
use std::rc::Rc;
use std::{io, mem};

use foreign_types::ForeignTypeRef;
use openssl::dh::Dh;
use openssl::pkey::Private;
use openssl::ssl::{SslRef, SslVerifyMode};
use openssl::x509::X509;
use openssl_sys as ffi;

use super::context::{EXTRAS, Extras};
use super::resident::Topic;
use super::slot::Slot;
use super::{Context, Demands, Hooks, Outcome, UNEXPECTED_EOF};
use crate::error::{Error, Report, Result};
use crate::sys::platform::errno;
use crate::sys::x509::Store;
use crate::sys::{error_queue, non_null, owned};

unsafe extern "C" {
    pub(super) fn SSL_up_ref(ssl: *mut ffi::SSL) -> c_int;
}

/// The most plaintext in one record.
pub(super) const LONGEST_RECORD: usize = 16 * 1024;

owned! {
    /// One reference to an `SSL`. Operations take `&self`, so that a hook can ask about its
    /// connection; whatever would pull state from under one must first check [`idle`](Self::idle).
    pub struct Connection(ffi::SSL), freed by ffi::SSL_free
}

/// One objection of OpenSSL to the peer's chain.
#[derive(Clone)]
pub struct ChainFailure {
    /// An `X509_V_ERR_*`.
    pub code: c_int,
    pub depth: c_int,
    pub certificate: Option<X509>,
    /// The program has accepted the chain in spite of it.
    pub overruled: bool,
}

/// How far the peer has got in showing who it is.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Proof {
    /// A certificate at hand is a session's, which anyone can offer or pretend to take up.
    #[default]
    None,
    /// It has sent a certificate, but may lack the key.
    Claimed,
    Given,
}

/// What callbacks find through the `SSL`.
pub(super) struct State {
    /// Of the context that made the connection, which keeps its sessions whatever SNI chooses.
    pub origin: Rc<Extras>,
    busy: Cell<bool>,
    /// Set during an operation, but for while a hook runs.
    pub hooks: Cell<Option<NonNull<dyn Hooks>>>,
    /// The first error of a hook.
    pub parked: RefCell<Option<Error>>,
    pub failures: RefCell<Vec<ChainFailure>>,
    pub demands: OnceCell<Demands>,
    pub missed_pins: Cell<bool>,
    pub proof: Cell<Proof>,
    /// The name in the client's hello. When it resumes TLS 1.2, OpenSSL gives the session's instead.
    pub offered_name: RefCell<Option<Vec<u8>>>,
    /// OpenSSL only borrows what the DH callback gives.
    pub dh_in_use: Cell<Option<Dh<Private>>>,
    /// DANE points into the context that the connection had when it was enabled, and holds no reference.
    pub dane_context: OnceCell<Context>,
    /// What a resident callback is being asked.
    pub topic: Cell<Option<Topic>>,
    /// OpenSSL only borrows a custom extension.
    pub extension: Cell<Vec<u8>>,
    pub has_own_staple: Cell<bool>,
    /// The connection's own, which OpenSSL before 3.0.3 does not give back. Another context displaces it.
    pub verify_store: RefCell<Option<Store>>,
}

pub(super) static STATE: Slot<ffi::SSL, State> = Slot::of_connections();

pub(super) fn offered_name(connection: &SslRef) -> Option<Vec<u8>> {
    // SAFETY: the connection is live.
    unsafe { STATE.get(connection.as_ptr()) }?.offered_name.borrow().clone()
}

/// # Safety
/// `ssl` is live, and no handshake is using its certificates.
pub(super) unsafe fn take_context(ssl: *mut ffi::SSL, context: &Context) -> Result<()> {
    // SAFETY: the connection takes its own reference to the context.
    unsafe {
        let is_another = ffi::SSL_get_SSL_CTX(ssl) != context.as_ptr();
        non_null(ffi::SSL_set_SSL_CTX(ssl, context.as_ptr()))?;
        if is_another && let Some(state) = STATE.get(ssl) {
            state.verify_store.take();
        }
    }
    Ok(())
}

impl Connection {
    /// Without a transport, and neither client nor server until [`set_server`](Self::set_server).
    pub fn new(context: &Context) -> Result<Self> {
        // SAFETY: the new connection is ours, and holds its own reference to the context.
        unsafe { Self::adopt(ffi::SSL_new(context.as_ptr())) }
    }

    /// Like `from_ptr`, for an `SSL` that may be new to us, such as the result of `SSL_dup`.
    ///
    /// # Safety
    /// `pointer` is null, or a reference that the caller hands over, to a connection of a [`Context`].
    pub(in crate::sys) unsafe fn adopt(pointer: *mut ffi::SSL) -> Result<Self> {
        // SAFETY: as the caller promises; the slot is filled only if it is empty.
        unsafe {
            let connection = Self::from_ptr(pointer)?;
            if STATE.get(pointer).is_none() {
                let origin = EXTRAS.get(ffi::SSL_get_SSL_CTX(pointer)).expect("every `Context` has extras");
                let state = State {
                    origin: Rc::clone(origin),
                    busy: Cell::new(false),
                    hooks: Cell::new(None),
                    parked: RefCell::default(),
                    failures: RefCell::default(),
                    demands: OnceCell::new(),
                    missed_pins: Cell::new(false),
                    proof: Cell::default(),
                    offered_name: RefCell::default(),
                    dh_in_use: Cell::new(None),
                    dane_context: OnceCell::new(),
                    topic: Cell::new(None),
                    extension: Cell::default(),
                    has_own_staple: Cell::new(false),
                    verify_store: RefCell::default(),
                };
                STATE.fill(pointer, state)?;
            }
            // A write is tried again with an equal string, which need not be at the same address.
            ffi::SSL_ctrl(
                pointer,
                ffi::SSL_CTRL_MODE,
                ffi::SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER as c_long,
                ptr::null_mut(),
            );
            Ok(connection)
        }
    }

    /// For the openssl crate's queries. What they lend must not be held across an operation.
    pub fn view(&self) -> &SslRef {
        // SAFETY: the connection lives as long as this reference to it.
        unsafe { SslRef::from_ptr(self.as_ptr()) }
    }

    /// Refuses while an operation is under way, that is, when called from a hook.
    pub fn idle(&self) -> Result<()> {
        if self.state().busy.get() { Err(Error::misuse("the connection is in use by its callback")) } else { Ok(()) }
    }

    pub fn set_server(&self, server: bool) -> Result<()> {
        // It frees the ciphers, which messages that DTLS has queued still point to.
        self.require_unstarted("the side")?;
        let set = if server { ffi::SSL_set_accept_state } else { ffi::SSL_set_connect_state };
        // SAFETY: the connection is live, and no handshake is running.
        unsafe { set(self.as_ptr()) };
        // A server that verifies clients fails every attempt to resume unless it has a label. A
        // client must not get one, or it could resume only the sessions of its own context.
        let verifies = self.view().verify_mode().contains(SslVerifyMode::PEER);
        if let Some(label) = self.state().origin.fallback_label.get().filter(|_| server && verifies) {
            self.set_session_context(&label)?;
        }
        Ok(())
    }

    /// The objections to the last chain that the peer sent, in the order in which they were found.
    pub fn chain_failures(&self) -> Vec<ChainFailure> {
        self.state().failures.borrow().clone()
    }

    pub fn clear_chain_failures(&self) {
        self.state().failures.take();
    }

    /// A hook is part of the judging, and so is shown whatever OpenSSL has.
    pub fn proof(&self) -> Proof {
        let state = self.state();
        if state.busy.get() || self.view().is_init_finished() { Proof::Given } else { state.proof.get() }
    }

    pub fn handshake(&self, hooks: &mut dyn Hooks) -> Result<Outcome<()>> {
        // SAFETY: the connection is live.
        self.operate(hooks, |ssl| (unsafe { ffi::SSL_do_handshake(ssl) }, ()))
    }

    /// Appends up to `limit` bytes of one record to `buffer`, and gives their number.
    pub fn read(&self, hooks: &mut dyn Hooks, buffer: &mut Vec<u8>, limit: usize) -> Result<Outcome<usize>> {
        self.receive(hooks, buffer, limit, ffi::SSL_read_ex)
    }

    /// Like [`read`](Self::read), but the bytes stay to be read.
    pub fn peek(&self, hooks: &mut dyn Hooks, buffer: &mut Vec<u8>, limit: usize) -> Result<Outcome<usize>> {
        self.receive(hooks, buffer, limit, ffi::SSL_peek_ex)
    }

    fn receive(
        &self,
        hooks: &mut dyn Hooks,
        buffer: &mut Vec<u8>,
        limit: usize,
        read: Reader,
    ) -> Result<Outcome<usize>> {
        let limit = limit.min(LONGEST_RECORD);
        if limit == 0 {
            return Ok(Outcome::Done(0));
        }
        buffer.reserve(limit);
        // SAFETY: there is room for `limit` bytes, of which OpenSSL initialises `count`.
        self.operate(hooks, |ssl| unsafe {
            let mut count = 0;
            let status = read(ssl, buffer.spare_capacity_mut().as_mut_ptr().cast(), limit, &mut count);
            if status > 0 {
                buffer.set_len(buffer.len() + count);
            }
            (status, count)
        })
    }

    /// Gives the number of bytes taken: all, unless the mode allows partial writes.
    pub fn write(&self, hooks: &mut dyn Hooks, bytes: &[u8]) -> Result<Outcome<usize>> {
        if bytes.is_empty() {
            return Ok(Outcome::Done(0));
        }
        self.operate(hooks, |ssl| {
            let mut count = 0;
            // SAFETY: the bytes are only read, during the call.
            (unsafe { ffi::SSL_write_ex(ssl, bytes.as_ptr().cast(), bytes.len(), &mut count) }, count)
        })
    }

    /// Sends the close alert. Done with `true` once the peer's has come too.
    pub fn shutdown(&self, hooks: &mut dyn Hooks) -> Result<Outcome<bool>> {
        // SAFETY: the connection is live.
        self.operate(hooks, |ssl| match unsafe { ffi::SSL_shutdown(ssl) } {
            0 => (1, false),
            status => (status, true),
        })
    }

    /// Runs a function whose status `SSL_get_error` explains, and which gives its result beside it.
    pub(in crate::sys) fn operate<T>(
        &self,
        hooks: &mut dyn Hooks,
        operation: impl FnOnce(*mut ffi::SSL) -> (c_int, T),
    ) -> Result<Outcome<T>> {
        // `SSL_get_error` would follow the null pointer.
        if !self.has_transport() {
            return Ok(Outcome::Failed(Error::failure("the connection has no transport")));
        }
        self.with_hooks(hooks, || {
            error_queue::clear();
            // A transport that has ended sets no `errno`, so an old one would be taken for the cause.
            errno::set(0);
            let (status, result) = operation(self.as_ptr());
            if status > 0 { Outcome::Done(result) } else { self.setback(status) }
        })
    }

    /// Lets OpenSSL reach `hooks` while `body` runs. The first error of a hook replaces the result.
    pub fn with_hooks<T>(&self, hooks: &mut dyn Hooks, body: impl FnOnce() -> T) -> Result<T> {
        self.idle()?;
        self.screen_session()?;
        let state = self.state();
        let result = {
            let _operation = Operation::begin(state, hooks);
            body()
        };
        // OpenSSL calls the handshake unfinished again after a fatal error, and while it renegotiates.
        if state.proof.get() != Proof::Given {
            state.proof.set(self.proof());
        }
        if let Some(error) = state.parked.take() {
            return Err(error);
        }
        state.origin.removed_sessions.take().iter().try_for_each(|id| hooks.remove_session(id))?;
        Ok(result)
    }

    fn setback<T>(&self, status: c_int) -> Outcome<T> {
        let system = io::Error::last_os_error();
        // SAFETY: the connection is live.
        match unsafe { ffi::SSL_get_error(self.as_ptr(), status) } {
            ffi::SSL_ERROR_WANT_READ => Outcome::WantRead,
            ffi::SSL_ERROR_WANT_WRITE => Outcome::WantWrite,
            ffi::SSL_ERROR_ZERO_RETURN => Outcome::Closed,
            ffi::SSL_ERROR_SYSCALL if error_queue::is_empty() => match system.raw_os_error() {
                Some(0) => Outcome::Truncated,
                _ => Outcome::System(system),
            },
            ffi::SSL_ERROR_SSL | ffi::SSL_ERROR_SYSCALL => {
                let error = error_queue::take();
                match error.reports() {
                    reports if reports.iter().any(|report| report.code == UNEXPECTED_EOF) => Outcome::Truncated,
                    // OpenSSL 4 gives up on a connection at the first failed read or write.
                    [] => Outcome::Failed(Error::failure("the connection has failed")),
                    // Unlike OpenSSL 3.0, newer ones also queue the `errno` of a failed write.
                    [report] if report.code & Report::SYSTEM != 0 => {
                        Outcome::System(io::Error::from_raw_os_error((report.code & !Report::SYSTEM) as i32))
                    }
                    _ => Outcome::Failed(error),
                }
            }
            other => Outcome::WantOther(other),
        }
    }

    #[inline]
    pub(super) fn state(&self) -> &State {
        // SAFETY: the connection lives as long as this reference to it.
        unsafe { STATE.get(self.as_ptr()) }.expect("`adopt` fills the slot")
    }
}

/// Another reference to the same connection.
impl Clone for Connection {
    fn clone(&self) -> Self {
        // SAFETY: the connection is live, and the new owner releases the added reference.
        unsafe { SSL_up_ref(self.as_ptr()) };
        Self(self.0)
    }
}

type Reader = unsafe extern "C" fn(*mut ffi::SSL, *mut std::ffi::c_void, usize, *mut usize) -> c_int;

/// The hooks are reachable while this lives.
struct Operation<'a>(&'a State);

impl<'a> Operation<'a> {
    fn begin(state: &'a State, hooks: &'a mut dyn Hooks) -> Self {
        // SAFETY: only the lifetime changes, and `drop` takes the pointer back before that ends.
        let hooks = unsafe { mem::transmute::<NonNull<dyn Hooks + '_>, NonNull<dyn Hooks>>(hooks.into()) };
        state.hooks.set(Some(hooks));
        state.busy.set(true);
        Self(state)
    }
}

impl Drop for Operation<'_> {
    fn drop(&mut self) {
        self.0.hooks.set(None);
        self.0.busy.set(false);
        self.0.dh_in_use.take();
    }
}
