//! Building and checking chains.

use std::ffi::c_int;
use std::marker::PhantomData;
use std::net::IpAddr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::x509::verify::{X509CheckFlags, X509VerifyFlags, X509VerifyParamRef};
use openssl::x509::{X509, X509CrlRef, X509Ref, X509StoreContext, X509VerifyResult};
use openssl_sys as ffi;

use super::Store;
use crate::error::Result;
use crate::sys::{check, error_queue, owned, stack_of, text};

type Context = *mut ffi::X509_STORE_CTX;

unsafe extern "C" {
    fn X509_STORE_CTX_get0_param(context: Context) -> *mut ffi::X509_VERIFY_PARAM;
    pub(super) fn X509_STORE_CTX_set0_crls(context: Context, crls: *mut ffi::stack_st_X509_CRL);
    pub(super) fn X509_STORE_CTX_set_purpose(context: Context, purpose: c_int) -> c_int;
    fn X509_STORE_CTX_set_verify_cb(context: Context, callback: unsafe extern "C" fn(c_int, Context) -> c_int);
}

/// What a chain must meet, besides ending in a trusted root.
#[derive(Default)]
pub struct Conditions<'a> {
    pub intermediates: Vec<X509>,
    /// If given, one must cover the leaf, and those that cover its issuers count too.
    pub crls: Option<CrlList<'a>>,
    /// A DNS name that is not empty, or an IP address.
    pub host: Option<&'a str>,
    pub purpose: Option<c_int>,
    /// The present, if not given.
    pub time: Option<libc::time_t>,
    /// `X509_VERIFY_PARAM_set_auth_level`: 1 refuses MD5, SHA-1 and RSA keys under 1024 bits.
    pub security_level: Option<c_int>,
    pub check_root_signature: bool,
}

owned! {
    /// Does not own its elements.
    struct Pointers(ffi::OPENSSL_STACK), freed by ffi::OPENSSL_sk_free
}

pub struct CrlList<'a>(Pointers, PhantomData<&'a X509CrlRef>);

impl<'a> CrlList<'a> {
    pub fn new(crls: impl IntoIterator<Item = &'a X509CrlRef>) -> Result<Self> {
        // SAFETY: the new stack is ours.
        let pointers = unsafe { Pointers::from_ptr(ffi::OPENSSL_sk_new_null()) }?;
        for crl in crls {
            // SAFETY: the stack is live, and the lifetime keeps it from outliving the element.
            check(unsafe { ffi::OPENSSL_sk_push(pointers.as_ptr(), crl.as_ptr().cast()) })?;
        }
        Ok(Self(pointers, PhantomData))
    }

    pub(super) fn as_ptr(&self) -> *mut ffi::stack_st_X509_CRL {
        self.0.as_ptr().cast()
    }
}

/// Why a chain was refused.
pub struct Fault {
    pub code: c_int,
    /// The place in the chain; the leaf is 0.
    pub depth: u32,
}

impl Store {
    /// The chain from `certificate` to a root in this store.
    pub fn verify(
        &self,
        certificate: &X509Ref,
        conditions: &Conditions,
    ) -> Result<std::result::Result<Vec<X509>, Fault>> {
        let untrusted = stack_of(&conditions.intermediates)?;
        let mut context = X509StoreContext::new()?;
        // SAFETY: the store, the certificate, the stack and the conditions all outlive `context`.
        let status = unsafe {
            check(ffi::X509_STORE_CTX_init(context.as_ptr(), self.as_ptr(), certificate.as_ptr(), untrusted.as_ptr()))?;
            conditions.impose(&mut context)?;
            ffi::X509_verify_cert(context.as_ptr())
        };
        error_queue::clear();
        Ok(match (status, context.chain(), context.error()) {
            (1, Some(chain), _) => Ok(chain.iter().map(X509Ref::to_owned).collect()),
            (_, _, X509VerifyResult::OK) => Err(Fault { code: ffi::X509_V_ERR_UNSPECIFIED, depth: 0 }),
            (_, _, error) => Err(Fault { code: error.as_raw(), depth: context.error_depth() }),
        })
    }
}

impl Conditions<'_> {
    /// # Safety
    /// `context` is initialised, and is not used after `self` is gone.
    unsafe fn impose(&self, context: &mut X509StoreContext) -> Result<()> {
        let context = context.as_ptr();
        // SAFETY: an initialised context has parameters of its own, copied from the store's.
        let parameters = unsafe { X509VerifyParamRef::from_ptr_mut(X509_STORE_CTX_get0_param(context)) };
        if self.check_root_signature {
            parameters.set_flags(X509VerifyFlags::CHECK_SS_SIGNATURE)?;
        }
        if let Some(time) = self.time {
            parameters.set_time(time);
        }
        if let Some(level) = self.security_level {
            parameters.set_auth_level(level);
        }
        if let Some(host) = self.host {
            parameters.set_hostflags(X509CheckFlags::NO_PARTIAL_WILDCARDS | X509CheckFlags::NEVER_CHECK_SUBJECT);
            match host.parse::<IpAddr>() {
                Ok(address) => parameters.set_ip(address)?,
                Err(_) => parameters.set_host(host)?,
            }
        }
        let store_demands_every_crl = parameters.flags().contains(X509VerifyFlags::CRL_CHECK_ALL);
        if let Some(crls) = &self.crls {
            parameters.set_flags(X509VerifyFlags::CRL_CHECK | X509VerifyFlags::CRL_CHECK_ALL)?;
            // SAFETY: the context borrows the stack, which outlives its use, as the caller promises.
            unsafe {
                X509_STORE_CTX_set0_crls(context, crls.as_ptr());
                if !store_demands_every_crl {
                    X509_STORE_CTX_set_verify_cb(context, excuse_issuers_without_crl);
                }
            }
        }
        if let Some(purpose) = self.purpose {
            // SAFETY: both take any number. The first overrides the store's purpose; the second adds
            // the trust setting that goes with it.
            unsafe {
                check(ffi::X509_VERIFY_PARAM_set_purpose(X509_STORE_CTX_get0_param(context), purpose))?;
                check(X509_STORE_CTX_set_purpose(context, purpose))?;
            }
        }
        Ok(())
    }
}

/// # Safety
/// Only `X509_verify_cert` calls this.
unsafe extern "C" fn excuse_issuers_without_crl(passed: c_int, context: Context) -> c_int {
    // SAFETY: the context is the one being verified.
    let excused = unsafe {
        ffi::X509_STORE_CTX_get_error(context) == ffi::X509_V_ERR_UNABLE_TO_GET_CRL
            && ffi::X509_STORE_CTX_get_error_depth(context) > 0
    };
    if excused { 1 } else { passed }
}

/// OpenSSL's words for an `X509_V_ERR_*` number.
pub fn fault_text(code: c_int) -> &'static str {
    // SAFETY: since OpenSSL 1.1.1 every number gives a static string.
    unsafe { text(ffi::X509_verify_cert_error_string(code.into())) }.unwrap_or_default()
}
