//! The check of the peer's chain: its settings, and the callbacks that record and overrule it.

use std::ffi::{c_int, c_ulong, c_void};
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::x509::store::X509StoreRef;
use openssl::x509::{X509Ref, X509StoreContextRef};
use openssl_sys::{self as ffi, SSL_CTX, X509_STORE_CTX};

use super::asking::{ask, asks};
use super::connection::{Proof, State};
use super::demands::{self, Judgement};
use super::resumption::host_verdict;
use super::shared::state_of;
use super::{ChainFailure, Connection, Context, Finding, Hook, Ruling};
use crate::error::Result;
use crate::sys::check;
use crate::sys::x509::store_context::X509_STORE_CTX_get0_store;

type ChainCallback = unsafe extern "C" fn(*mut X509_STORE_CTX, *mut c_void) -> c_int;

unsafe extern "C" {
    fn SSL_CTX_dane_enable(context: *mut SSL_CTX) -> c_int;
    fn SSL_CTX_dane_set_flags(context: *mut SSL_CTX, flags: c_ulong) -> c_ulong;
    fn SSL_CTX_get_verify_depth(context: *const SSL_CTX) -> c_int;
    fn SSL_CTX_set_cert_verify_callback(context: *mut SSL_CTX, callback: ChainCallback, data: *mut c_void);
    fn SSL_CTX_set_purpose(context: *mut SSL_CTX, purpose: c_int) -> c_int;
    fn X509_STORE_CTX_get0_cert(check: *const X509_STORE_CTX) -> *mut ffi::X509;
}

/// Connections copy these settings when they are made.
impl Context {
    /// `SSL_VERIFY_*` bits.
    pub fn verify_mode(&self) -> c_int {
        // SAFETY: the context is live.
        unsafe { ffi::SSL_CTX_get_verify_mode(self.as_ptr()) }
    }

    pub fn set_verify_mode(&self, mode: c_int) {
        // SAFETY: this stores a number and a static function.
        unsafe { ffi::SSL_CTX_set_verify(self.as_ptr(), mode, Some(verify)) };
    }

    pub fn verify_depth(&self) -> c_int {
        // SAFETY: the context is live.
        unsafe { SSL_CTX_get_verify_depth(self.as_ptr()) }
    }

    pub fn set_verify_depth(&self, depth: c_int) {
        // SAFETY: this stores a number.
        unsafe { ffi::SSL_CTX_set_verify_depth(self.as_ptr(), depth) };
    }

    /// `X509_V_FLAG_*` bits. They stay with this context even if it shares its store.
    pub fn add_verify_flags(&self, flags: c_ulong) -> Result<()> {
        // SAFETY: the context owns its parameters.
        check(unsafe { ffi::X509_VERIFY_PARAM_set_flags(ffi::SSL_CTX_get0_param(self.as_ptr()), flags) }).map(drop)
    }

    pub fn set_purpose(&self, purpose: c_int) -> Result<()> {
        // SAFETY: this stores a number, and refuses one that it does not know.
        check(unsafe { SSL_CTX_set_purpose(self.as_ptr(), purpose) }).map(drop)
    }

    /// Enabling it twice is harmless.
    pub fn enable_dane(&self, flags: c_ulong) -> Result<()> {
        // SAFETY: the context is live.
        unsafe {
            check(SSL_CTX_dane_enable(self.as_ptr()))?;
            SSL_CTX_dane_set_flags(self.as_ptr(), flags);
        }
        Ok(())
    }
}

impl Connection {
    /// OpenSSL's `X509_V_*` for the peer, unless the program has overruled it. The session keeps
    /// OpenSSL's own, since it may be resumed where nobody would rule so.
    pub fn verdict(&self) -> c_int {
        let code = self.verify_code();
        if !self.chain_failures().iter().any(|failure| failure.overruled && failure.code == code) {
            return code;
        }
        // OpenSSL stops at its first objection, so it may never have come to the name.
        host_verdict(self.view()).unwrap_or(ffi::X509_V_OK)
    }

    /// Whether the peer's certificate was held against an expected host.
    pub fn checked_host(&self) -> bool {
        host_verdict(self.view()).is_some()
    }
}

impl From<ChainFailure> for Finding {
    fn from(ChainFailure { code, depth, certificate, .. }: ChainFailure) -> Self {
        Self { passed: false, code, depth, certificate }
    }
}

pub(super) fn install(context: &Context) {
    context.set_verify_mode(ffi::SSL_VERIFY_NONE);
    // SAFETY: this stores a static function.
    unsafe { SSL_CTX_set_cert_verify_callback(context.as_ptr(), verify_chain, ptr::null_mut()) };
}

/// # Safety
/// `check` is that of a handshake, which is waiting for the callback that asks.
unsafe fn connection_of<'a>(check: *mut X509_STORE_CTX) -> Option<(*const ffi::SSL, &'a State)> {
    // SAFETY: libssl stores the connection at this index. The check of a CRL's own path has none.
    unsafe {
        let ssl = ffi::X509_STORE_CTX_get_ex_data(check, ffi::SSL_get_ex_data_X509_STORE_CTX_idx())
            .cast_const()
            .cast::<ffi::SSL>();
        if ssl.is_null() { None } else { Some((ssl, state_of(ssl)?)) }
    }
}

/// Runs once for a chain, around OpenSSL's own check.
unsafe extern "C" fn verify_chain(check: *mut X509_STORE_CTX, _data: *mut c_void) -> c_int {
    // SAFETY: libssl passes a check that is ready to run, with the peer's certificate in it.
    unsafe {
        let Some((ssl, state)) = connection_of(check) else { return 0 };
        let store = X509_STORE_CTX_get0_store(check);
        // OpenSSL takes no reference to the store, and a hook may give the context another.
        let _store = (!store.is_null()).then(|| crate::sys::x509::Store::from(X509StoreRef::from_ptr(store)));
        state.failures.take();
        if state.proof.get() == Proof::None {
            state.proof.set(Proof::Claimed);
        }
        let judgement = demands::judge(check, ssl);
        let leaf = || X509_STORE_CTX_get0_cert(check).as_mut().map(|leaf| X509Ref::from_ptr(leaf).to_owned());
        if judgement == Judgement::Unpinned {
            state.missed_pins.set(true);
            let finding = Finding { passed: true, code: ffi::X509_V_OK, depth: 0, certificate: leaf() };
            return conclude(check, state, finding, false);
        }
        let passed = judgement == Judgement::Passed;
        super::resumption::remember(ssl, check);
        if !asks(ssl, Hook::VerifyChain) {
            return passed.into();
        }
        let first = state.failures.borrow().first().cloned();
        let finding = match first {
            Some(failure) => failure.into(),
            None => Finding { passed, code: ffi::X509_STORE_CTX_get_error(check), depth: 0, certificate: leaf() },
        };
        let ruling = ask(ssl, |hooks| hooks.verify_chain(&finding)).unwrap_or(Ruling::Refuse);
        for failure in state.failures.borrow_mut().iter_mut() {
            failure.overruled = ruling == Ruling::Accept;
        }
        conclude(check, state, finding, ruling != Ruling::Refuse)
    }
}

/// Runs for each objection, and for each certificate that has passed.
extern "C" fn verify(passed: c_int, check: *mut X509_STORE_CTX) -> c_int {
    // SAFETY: only OpenSSL calls this, with a live check.
    unsafe {
        let Some((ssl, state)) = connection_of(check) else { return passed };
        let view = X509StoreContextRef::from_ptr(check);
        let finding = Finding {
            passed: passed != 0,
            code: view.error().as_raw(),
            depth: view.error_depth() as c_int,
            certificate: view.current_cert().map(ToOwned::to_owned),
        };
        if !finding.passed {
            record(state, finding.code, &finding);
        }
        if !asks(ssl, Hook::Verify) {
            return passed;
        }
        let accepted = ask(ssl, |hooks| hooks.verify(&finding));
        conclude(check, state, finding, accepted == Some(true))
    }
}

/// A refusal must show in the verdict too, since under `SSL_VERIFY_NONE` the handshake goes on.
///
/// # Safety
/// `check` is live.
unsafe fn conclude(check: *mut X509_STORE_CTX, state: &State, finding: Finding, accepted: bool) -> c_int {
    if finding.passed && !accepted {
        // SAFETY: this stores a number.
        unsafe { ffi::X509_STORE_CTX_set_error(check, ffi::X509_V_ERR_APPLICATION_VERIFICATION) };
        record(state, ffi::X509_V_ERR_APPLICATION_VERIFICATION, &finding);
    }
    accepted.into()
}

fn record(state: &State, code: c_int, finding: &Finding) {
    state.failures.borrow_mut().push(ChainFailure {
        code,
        depth: finding.depth,
        certificate: finding.certificate.clone(),
        overruled: false,
    });
}
