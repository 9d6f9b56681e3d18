//! Revocation by CRL, as RFC 5280 section 6.3 has it. Every store runs this in place of OpenSSL's check,
//! which reads one list and one delta for each reason, and so misses what the others revoke.

mod check;
mod list;
mod scope;
mod signer;
mod status;

use std::cell::RefCell;
use std::ffi::{c_int, c_ulong};
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};

use foreign_types::ForeignTypeRef;
use openssl::x509::store::X509StoreRef;
use openssl::x509::{X509Crl, X509CrlRef};
use openssl_sys as ffi;

use self::check::Check;
pub(super) use self::check::{ERR_pop_to_mark, ERR_set_mark};
use self::status::Need;
use crate::error::Result;
use crate::sys::x509::crl::share;

/// Makes the lists at hand count though no flag demands one. OpenSSL's only use for this bit is in the
/// check that ours replaces.
pub const LISTS_AT_HAND: c_ulong = ffi::X509_V_FLAG_EXTENDED_CRL_SUPPORT;

/// Since OpenSSL 3.6, the check that ours replaces also judges stapled responses.
const OCSP_RESPONSE_CHECK: c_ulong = 0x40_0000;

unsafe extern "C" {
    fn X509_STORE_set_check_revocation(
        store: *mut ffi::X509_STORE,
        check: unsafe extern "C" fn(*mut ffi::X509_STORE_CTX) -> c_int,
    );
}

thread_local! {
    /// OpenSSL builds the context for a message's signer itself, and has no getter for a context's lists.
    static SUPPLIED: RefCell<Vec<(*mut ffi::X509_STORE, Vec<X509Crl>)>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn install(store: &X509StoreRef) {
    // SAFETY: this stores a static function.
    unsafe { X509_STORE_set_check_revocation(store.as_ptr(), check_chain) };
}

/// Runs `work` as if `store` also held `lists`. They count only where a flag demands a list.
pub fn with_lists<T>(store: &X509StoreRef, lists: &[impl Deref<Target = X509CrlRef>], work: impl FnOnce() -> T) -> T {
    struct Withdraw;
    impl Drop for Withdraw {
        fn drop(&mut self) {
            let _ = SUPPLIED.try_with(|supplied| supplied.borrow_mut().pop());
        }
    }
    let lists = lists.iter().map(|crl| share(crl)).collect();
    // A finaliser may run after the thread's storage is gone. The check then fails for the same reason.
    let _ = SUPPLIED.try_with(|supplied| supplied.borrow_mut().push((store.as_ptr(), lists)));
    let _withdraw = Withdraw;
    work()
}

fn supplied_lists(store: &X509StoreRef) -> Vec<X509Crl> {
    SUPPLIED.with_borrow(|supplied| {
        let innermost = supplied.last().filter(|(owner, _)| *owner == store.as_ptr());
        innermost.into_iter().flat_map(|(_, lists)| lists).map(|crl| share(crl)).collect()
    })
}

/// # Safety
/// Only `X509_verify_cert` calls this, once it has built a chain.
unsafe extern "C" fn check_chain(context: *mut ffi::X509_STORE_CTX) -> c_int {
    // SAFETY: the context is being verified, and came from a store, since only stores name this function.
    // The mark hides what failed lookups and signatures report.
    unsafe {
        ERR_set_mark();
        let verdict = catch_unwind(AssertUnwindSafe(|| judge(&Check::new(context))));
        ERR_pop_to_mark();
        let Ok(Ok(goes_on)) = verdict else {
            ffi::X509_STORE_CTX_set_error(context, ffi::X509_V_ERR_UNSPECIFIED);
            return 0;
        };
        goes_on.into()
    }
}

/// Whether verification goes on: nothing was wrong, or the callback let each objection pass.
fn judge(check: &Check) -> Result<bool> {
    if check.has(OCSP_RESPONSE_CHECK) && !check.run_builtin()? {
        return Ok(false);
    }
    let demands_leaf = check.has(ffi::X509_V_FLAG_CRL_CHECK);
    let demands_all = demands_leaf && check.has(ffi::X509_V_FLAG_CRL_CHECK_ALL);
    let judged = if demands_all || check.has(LISTS_AT_HAND) { check.chain.len() } else { demands_leaf.into() };
    let supplied = if demands_leaf { supplied_lists(check.store) } else { Vec::new() };
    for depth in 0..judged {
        // The anchor is no part of the path, so it needs no list. Its own list can still revoke it.
        let need = if depth == 0 && demands_leaf && !signer::is_being_validated() {
            Need::Cover
        } else if depth + 1 == check.chain.len() {
            Need::Nothing
        } else if demands_all {
            Need::Cover
        } else {
            Need::CoverIfAnyList
        };
        for code in status::objections(check, depth, &supplied, need)? {
            if !check.object(depth, code) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
