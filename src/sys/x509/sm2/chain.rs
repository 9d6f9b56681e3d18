//! SM2 signatures in a chain. OpenSSL's check still runs, and its objection to a signature is withdrawn
//! only if that signature holds under the identity in force. No certificate is changed.

use std::cell::{Cell, RefCell};
use std::ffi::c_int;
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::x509::store::X509StoreRef;
use openssl::x509::{X509StoreContext, X509StoreContextRef};
use openssl_sys::{self as ffi, X509_STORE_CTX};

use super::{Signed, is_sm2};
use crate::sys::pkey::Identity;
use crate::sys::x509::revocation::{ERR_pop_to_mark, ERR_set_mark};
use crate::sys::x509::store_context::{
    X509_STORE_CTX_get_verify_cb, X509_STORE_CTX_set_error_depth, X509_STORE_CTX_set_verify_cb,
};

type Step = unsafe extern "C" fn(*mut X509_STORE_CTX) -> c_int;
type Callback = unsafe extern "C" fn(c_int, *mut X509_STORE_CTX) -> c_int;

unsafe extern "C" {
    fn X509_STORE_CTX_get_verify(context: *const X509_STORE_CTX) -> Step;
    fn X509_STORE_set_verify(store: *mut ffi::X509_STORE, verify: Step);
}

thread_local! {
    static IN_FORCE: RefCell<Identity> = RefCell::default();
    /// The callback that `filter` stands in for, and the error that the context had when it last returned.
    static REPLACED: Cell<Option<(Callback, c_int)>> = const { Cell::new(None) };
}

pub fn install(store: &X509StoreRef) {
    // SAFETY: this stores a static function.
    unsafe { X509_STORE_set_verify(store.as_ptr(), check_signatures) };
}

/// Runs `work`, which must run no Lua, with `identity` for the certificates and the lists of its chains.
pub fn with_identity<T>(identity: &Identity, work: impl FnOnce() -> T) -> T {
    struct Withdraw;
    impl Drop for Withdraw {
        fn drop(&mut self) {
            let _ = IN_FORCE.try_with(RefCell::take);
        }
    }
    let _ = IN_FORCE.try_with(|in_force| in_force.replace(identity.clone()));
    let _withdraw = Withdraw;
    work()
}

pub fn in_force() -> Identity {
    IN_FORCE.try_with(|identity| identity.borrow().clone()).unwrap_or_default()
}

/// Whether the signature at `depth` holds. `None` unless the signer has an SM2 key. The top signs itself.
fn verdict(context: &X509StoreContextRef, depth: usize) -> Option<bool> {
    let chain = context.chain()?;
    let certificate = chain.get(depth)?;
    let key = chain.get(depth + 1).unwrap_or(certificate).public_key().ok().filter(|key| is_sm2(key))?;
    Some(certificate.is_signed_by(&key, &in_force()).unwrap_or(false))
}

fn has_sm2_key(context: &X509StoreContextRef) -> bool {
    context.chain().into_iter().flatten().any(|certificate| {
        let key = certificate.public_key();
        key.is_ok_and(|key| is_sm2(&key))
    })
}

/// # Safety
/// Only `X509_verify_cert` calls this.
unsafe extern "C" fn check_signatures(context: *mut X509_STORE_CTX) -> c_int {
    // SAFETY: the context is being verified, so it has a callback, which is put back before this returns.
    unsafe {
        let Some(builtin) = builtin_check() else { return refuse(context, ffi::X509_V_ERR_OUT_OF_MEM, 0) };
        let view = X509StoreContextRef::from_ptr(context);
        if !has_sm2_key(view) {
            return builtin(context);
        }
        // OpenSSL would pass a signature under its implicit identity, which the caller may have ruled out.
        let links = view.chain().map_or(0, |chain| chain.len().saturating_sub(1));
        if in_force().is_named()
            && let Some(depth) = (0..links).rfind(|&depth| verdict(view, depth) == Some(false))
        {
            return refuse(context, ffi::X509_V_ERR_CERT_SIGNATURE_FAILURE, depth);
        }
        let callback = X509_STORE_CTX_get_verify_cb(context);
        let outer = REPLACED.replace(Some((callback, ffi::X509_STORE_CTX_get_error(context))));
        X509_STORE_CTX_set_verify_cb(context, filter);
        ERR_set_mark();
        let status = builtin(context);
        ERR_pop_to_mark();
        X509_STORE_CTX_set_verify_cb(context, callback);
        REPLACED.set(outer);
        status
    }
}

/// # Safety
/// Only the check that `check_signatures` runs calls this.
unsafe extern "C" fn filter(passed: c_int, context: *mut X509_STORE_CTX) -> c_int {
    let Some((callback, earlier)) = REPLACED.get() else { return 0 };
    // SAFETY: the context is live, and the callback is its own.
    unsafe {
        let view = X509StoreContextRef::from_ptr(context);
        if passed == 0
            && view.error().as_raw() == ffi::X509_V_ERR_CERT_SIGNATURE_FAILURE
            && verdict(view, view.error_depth() as usize) == Some(true)
        {
            ffi::X509_STORE_CTX_set_error(context, earlier);
            return 1;
        }
        let answer = callback(passed, context);
        REPLACED.set(Some((callback, ffi::X509_STORE_CTX_get_error(context))));
        answer
    }
}

/// OpenSSL's own check of signatures and times, which only a context without a store still names.
fn builtin_check() -> Option<Step> {
    let plain = X509StoreContext::new().ok()?;
    // SAFETY: each part of a context may be null.
    unsafe {
        let status = ffi::X509_STORE_CTX_init(plain.as_ptr(), ptr::null_mut(), ptr::null_mut(), ptr::null_mut());
        (status == 1).then(|| X509_STORE_CTX_get_verify(plain.as_ptr()))
    }
}

/// # Safety
/// `context` is live.
unsafe fn refuse(context: *mut X509_STORE_CTX, code: c_int, depth: usize) -> c_int {
    // SAFETY: these store numbers, and a certificate that the context's own chain keeps.
    unsafe {
        if let Some(certificate) = X509StoreContextRef::from_ptr(context).chain().and_then(|chain| chain.get(depth)) {
            ffi::X509_STORE_CTX_set_current_cert(context, certificate.as_ptr());
        }
        X509_STORE_CTX_set_error_depth(context, depth as c_int);
        ffi::X509_STORE_CTX_set_error(context, code);
    }
    0
}
