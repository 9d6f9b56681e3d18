//! What connections share.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ffi::c_long;
use std::rc::Rc;

use foreign_types::ForeignTypeRef;
use openssl::ssl::SslContextRef;
use openssl_sys as ffi;

use super::resident::{Resident, Topic};
use super::slot::Slot;
use crate::error::Result;
use crate::sys::owned;
use crate::sys::x509::Store;

owned! {
    /// One reference to an `SSL_CTX`. Unlike the openssl crate's context it stays open to change,
    /// so it is bound to one thread. Clones share it.
    pub struct Context(ffi::SSL_CTX), freed by ffi::SSL_CTX_free
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    Tls,
    Dtls,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Client,
    Server,
    Either,
}

/// A context asks only the questions that [`Context::ask`] has turned on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hook {
    Verify,
    VerifyChain,
    Alpn,
    ClientPsk,
    ServerPsk,
    Staple,
    JudgeStaple,
    KeyLog,
    NewSession,
    FindSession,
    RemoveSession,
    Dh,
    ServerName,
}

/// Adds to a store what a shared one has.
pub(super) type Fill = fn(&Store) -> Result<()>;

#[derive(Clone, Copy)]
pub(super) enum Trust {
    /// The empty store that OpenSSL made, which nobody has seen.
    Untouched,
    /// A store that must not change.
    Shared(Fill),
    Own,
}

/// Stands for a context's verify callbacks. Zeros if it has none.
pub(super) type Judges = [u8; 16];

/// What OpenSSL's context has no field for.
pub(super) struct Extras {
    protocol: Protocol,
    role: Role,
    /// The oldest and newest version that the system's configuration allows; 0 is no bound.
    pub system_versions: Cell<[c_long; 2]>,
    pub trust: Cell<Trust>,
    /// One for each [`SideStore`](super::SideStore).
    pub side_stores: [OnceCell<Store>; 2],
    /// A random session id context, until the program sets one.
    pub fallback_label: Cell<Option<[u8; 16]>>,
    /// A bit for each [`Hook`] that is on.
    pub hooks: Cell<u16>,
    /// Changes with the hooks that judge the peer.
    pub judges: Cell<Judges>,
    /// A server's protocols, best first.
    pub alpn: RefCell<Vec<Vec<u8>>>,
    pub staple: RefCell<Option<Vec<u8>>>,
    /// The ids that [`Hooks::remove_session`](super::Hooks::remove_session) has yet to hear of.
    pub removed_sessions: RefCell<Vec<Vec<u8>>>,
    pub residents: RefCell<BTreeMap<Topic, Resident>>,
}

impl Extras {
    pub fn new(protocol: Protocol, role: Role) -> Result<Self> {
        let mut label = [0; 16];
        openssl::rand::rand_bytes(&mut label)?;
        Ok(Self {
            protocol,
            role,
            system_versions: Cell::default(),
            trust: Cell::new(Trust::Untouched),
            side_stores: Default::default(),
            fallback_label: Cell::new(Some(label)),
            hooks: Cell::default(),
            judges: Cell::default(),
            alpn: RefCell::default(),
            staple: RefCell::default(),
            removed_sessions: RefCell::default(),
            residents: RefCell::default(),
        })
    }

    pub fn asks(&self, hook: Hook) -> bool {
        self.hooks.get() & (1 << hook as u16) != 0
    }
}

pub(super) static EXTRAS: Slot<ffi::SSL_CTX, Rc<Extras>> = Slot::of_contexts();

impl Context {
    /// As OpenSSL makes it, for [`new`](Self::new) to set up.
    pub(super) fn bare(protocol: Protocol, role: Role) -> Result<Self> {
        let extras = Extras::new(protocol, role)?;
        // SAFETY: the methods are static, and the new context is ours, with an empty slot.
        unsafe {
            let context = Self::from_ptr(ffi::SSL_CTX_new(match (protocol, role) {
                (Protocol::Tls, Role::Either) => ffi::TLS_method(),
                (Protocol::Tls, Role::Client) => ffi::TLS_client_method(),
                (Protocol::Tls, Role::Server) => ffi::TLS_server_method(),
                (Protocol::Dtls, Role::Either) => ffi::DTLS_method(),
                (Protocol::Dtls, Role::Client) => ffi::DTLS_client_method(),
                (Protocol::Dtls, Role::Server) => ffi::DTLS_server_method(),
            }))?;
            EXTRAS.fill(context.as_ptr(), Rc::new(extras))?;
            Ok(context)
        }
    }

    pub fn system_versions(&self) -> [c_long; 2] {
        self.extras().system_versions.get()
    }

    pub fn protocol(&self) -> Protocol {
        self.extras().protocol
    }

    pub fn role(&self) -> Role {
        self.extras().role
    }

    /// For the openssl crate's queries. What they lend must not be held while the context changes.
    pub fn view(&self) -> &SslContextRef {
        // SAFETY: the context lives as long as this reference to it.
        unsafe { SslContextRef::from_ptr(self.as_ptr()) }
    }

    pub(super) fn extras(&self) -> &Rc<Extras> {
        // SAFETY: the context lives as long as this reference to it.
        unsafe { EXTRAS.get(self.as_ptr()) }.expect("`new` fills the slot")
    }
}

impl Clone for Context {
    fn clone(&self) -> Self {
        // SAFETY: the context is live, and the new owner releases the added reference.
        unsafe { ffi::SSL_CTX_up_ref(self.as_ptr()) };
        Self(self.0)
    }
}
