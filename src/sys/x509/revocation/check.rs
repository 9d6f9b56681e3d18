//! A verification in progress, as the revocation check sees it.

use std::ffi::{c_int, c_ulong};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::stack::{Stack, StackRef};
use openssl::x509::store::X509StoreRef;
use openssl::x509::{X509, X509Crl, X509NameRef, X509Ref, X509StoreContext, X509StoreContextRef};
use openssl_sys::{self as ffi, X509_STORE_CTX};

use crate::error::Result;
use crate::sys::structure::{members, part};
use crate::sys::x509::folders;
use crate::sys::x509::store_context::{
    X509_STORE_CTX_get_verify_cb, X509_STORE_CTX_get0_param, X509_STORE_CTX_get0_store, X509_STORE_CTX_get0_untrusted,
    X509_STORE_CTX_set_error_depth,
};
use crate::sys::{check, clock};

unsafe extern "C" {
    pub fn ERR_pop_to_mark() -> c_int;
    pub fn ERR_set_mark() -> c_int;
    fn X509_STORE_CTX_get1_certs(context: *mut X509_STORE_CTX, name: *const ffi::X509_NAME) -> *mut ffi::stack_st_X509;
    fn X509_STORE_CTX_get1_crls(
        context: *const X509_STORE_CTX,
        name: *const ffi::X509_NAME,
    ) -> *mut ffi::stack_st_X509_CRL;
    fn X509_STORE_CTX_get_check_revocation(
        context: *const X509_STORE_CTX,
    ) -> unsafe extern "C" fn(*mut X509_STORE_CTX) -> c_int;
    fn X509_VERIFY_PARAM_get_time(parameters: *const ffi::X509_VERIFY_PARAM) -> libc::time_t;
}

pub struct Check<'a> {
    context: *mut X509_STORE_CTX,
    flags: c_ulong,
    pub store: &'a X509StoreRef,
    /// From the leaf to the anchor. Its signatures are checked later.
    pub chain: Vec<X509>,
    /// `None` if times are not checked.
    pub time: Option<i64>,
}

impl Check<'_> {
    /// # Safety
    /// `context` has a store and a chain, and is being verified for as long as the result lives.
    pub unsafe fn new(context: *mut X509_STORE_CTX) -> Self {
        // SAFETY: as the caller promises.
        unsafe {
            let parameters = X509_STORE_CTX_get0_param(context);
            let flags = ffi::X509_VERIFY_PARAM_get_flags(parameters);
            let time = if flags & ffi::X509_V_FLAG_USE_CHECK_TIME == 0 {
                (flags & ffi::X509_V_FLAG_NO_CHECK_TIME == 0).then(clock::now)
            } else {
                Some(X509_VERIFY_PARAM_get_time(parameters) as _)
            };
            let chain = X509StoreContextRef::from_ptr(context).chain().into_iter().flatten();
            let store = X509StoreRef::from_ptr(X509_STORE_CTX_get0_store(context));
            Self { context, flags, store, chain: chain.map(X509Ref::to_owned).collect(), time }
        }
    }

    pub fn flags(&self) -> c_ulong {
        self.flags
    }

    pub fn has(&self, flag: c_ulong) -> bool {
        self.flags & flag != 0
    }

    /// `None` if all that the store has is a file in a hashed folder that OpenSSL cannot read.
    pub fn stored_lists(&self, issuer: &X509NameRef) -> Option<Vec<X509Crl>> {
        // SAFETY: the stack, if there is one, is ours, and so is a reference to each list in it.
        unsafe {
            ERR_set_mark();
            let earlier = ffi::ERR_peek_last_error();
            let stack = X509_STORE_CTX_get1_crls(self.context, issuer.as_ptr()).cast();
            let has_failed = ffi::ERR_peek_last_error() != earlier;
            ERR_pop_to_mark();
            let lists: Vec<_> = members(stack).map(|list| X509Crl::from_ptr(list)).collect();
            ffi::OPENSSL_sk_free(stack);
            let is_unreadable = lists.is_empty() && (has_failed || folders::have_list_file(self.store, issuer));
            (!is_unreadable).then_some(lists)
        }
    }

    /// Those that the store holds under this name, and all that the caller or the peer supplied.
    pub fn other_certificates(&self, subject: &X509NameRef) -> Vec<X509> {
        // SAFETY: the first stack is ours with its certificates, and the second belongs to the context.
        let (stored, supplied) = unsafe {
            let stored = X509_STORE_CTX_get1_certs(self.context, subject.as_ptr());
            let supplied = part::<_, StackRef<X509>>(self, X509_STORE_CTX_get0_untrusted(self.context));
            ((!stored.is_null()).then(|| Stack::<X509>::from_ptr(stored)), supplied)
        };
        supplied.into_iter().flatten().map(X509Ref::to_owned).chain(stored.into_iter().flatten()).collect()
    }

    /// Whether `signer` has a good path of its own to this chain's anchor, by the same rules.
    pub fn has_path(&self, signer: &X509Ref) -> Result<bool> {
        let context = X509StoreContext::new()?;
        // SAFETY: all that the new context borrows outlives it. It has parameters of its own.
        let status = unsafe {
            let untrusted = X509_STORE_CTX_get0_untrusted(self.context);
            check(ffi::X509_STORE_CTX_init(context.as_ptr(), self.store.as_ptr(), signer.as_ptr(), untrusted))?;
            let (own, outer) = (X509_STORE_CTX_get0_param(context.as_ptr()), X509_STORE_CTX_get0_param(self.context));
            check(ffi::X509_VERIFY_PARAM_clear_flags(own, !self.flags))?;
            check(ffi::X509_VERIFY_PARAM_set_flags(own, self.flags))?;
            if self.has(ffi::X509_V_FLAG_USE_CHECK_TIME) {
                ffi::X509_VERIFY_PARAM_set_time(own, X509_VERIFY_PARAM_get_time(outer));
            }
            ffi::X509_VERIFY_PARAM_set_auth_level(own, ffi::X509_VERIFY_PARAM_get_auth_level(outer));
            check(ffi::X509_VERIFY_PARAM_set_purpose(own, ffi::X509_PURPOSE_CRL_SIGN))?;
            ffi::X509_verify_cert(context.as_ptr())
        };
        let anchor = context.chain().and_then(|chain| chain.iter().last());
        Ok(status == 1 && anchor == self.chain.last().map(|anchor| &**anchor))
    }

    /// Tells the callback, and gives whether it lets the objection pass.
    pub fn object(&self, depth: usize, code: c_int) -> bool {
        // SAFETY: the context's own chain keeps the certificate, and a context always has a callback.
        unsafe {
            X509_STORE_CTX_set_error_depth(self.context, depth as c_int);
            ffi::X509_STORE_CTX_set_current_cert(self.context, self.chain[depth].as_ptr());
            ffi::X509_STORE_CTX_set_error(self.context, code);
            X509_STORE_CTX_get_verify_cb(self.context)(0, self.context) != 0
        }
    }

    /// OpenSSL's own check, which only a context without a store still names.
    pub fn run_builtin(&self) -> Result<bool> {
        let plain = X509StoreContext::new()?;
        // SAFETY: each part of a context may be null, and the function is called where OpenSSL would call it.
        unsafe {
            check(ffi::X509_STORE_CTX_init(plain.as_ptr(), ptr::null_mut(), ptr::null_mut(), ptr::null_mut()))?;
            Ok(X509_STORE_CTX_get_check_revocation(plain.as_ptr())(self.context) > 0)
        }
    }
}
