//! What one connection asks of the peer's chain besides its context's rules: CRLs and pinned keys.

use foreign_types::ForeignTypeRef;
use openssl::x509::store::X509StoreRef;
use openssl::x509::{X509Crl, X509Ref, X509StoreContextRef};
use openssl_sys as ffi;

use super::connection::STATE;
use super::{Connection, chain_rules};
use crate::error::{Error, Result};
use crate::sys::x509::revocation;
use crate::sys::x509::store_context::{X509_STORE_CTX_get0_param, X509_STORE_CTX_get0_store};

/// Whether a certificate has a pinned key.
pub type PinTest = Box<dyn Fn(&X509Ref) -> bool>;

pub struct Demands {
    /// They count beside the store's. If given, lists must cover the leaf.
    pub crls: Option<Vec<X509Crl>>,
    /// One certificate of the verified chain must pass.
    pub pins: Option<PinTest>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Judgement {
    Passed,
    Failed,
    /// Good but for the pins.
    Unpinned,
}

impl Connection {
    /// They hold for each chain that the peer sends, and for that of a session before it is offered.
    pub fn demand(&self, demands: Demands) -> Result<()> {
        self.require_unstarted("the CRLs and pins")?;
        self.state().demands.set(demands).map_err(|_| Error::misuse("the connection has its CRLs and pins already"))
    }

    /// Whether the handshake ended because no pin matched.
    pub fn missed_pins(&self) -> bool {
        self.state().missed_pins.get()
    }
}

/// Runs `check` under all the rules of the connection.
///
/// # Safety
/// `check` is set up for a chain of the peer of `ssl`, and has not run.
pub(super) unsafe fn judge(check: *mut ffi::X509_STORE_CTX, ssl: *const ffi::SSL) -> Judgement {
    // SAFETY: both are live. The check owns its parameters and its chain, and the caller keeps its store alive.
    unsafe {
        chain_rules::apply(check, ssl);
        let demands = STATE.get(ssl).and_then(|state| state.demands.get());
        let run = || ffi::X509_verify_cert(check) > 0;
        let passed = match demands.and_then(|demands| demands.crls.as_deref()) {
            None => run(),
            Some(crls) => {
                let store = X509_STORE_CTX_get0_store(check);
                !store.is_null()
                    && ffi::X509_VERIFY_PARAM_set_flags(X509_STORE_CTX_get0_param(check), ffi::X509_V_FLAG_CRL_CHECK)
                        > 0
                    && revocation::with_lists(X509StoreRef::from_ptr(store), crls, run)
            }
        };
        // This is the chain that was built, without whatever else the peer sent.
        let mut chain = X509StoreContextRef::from_ptr(check).chain().into_iter().flatten();
        match demands.and_then(|demands| demands.pins.as_ref()) {
            _ if !passed => Judgement::Failed,
            Some(is_pinned) if !chain.any(is_pinned) => Judgement::Unpinned,
            _ => Judgement::Passed,
        }
    }
}
