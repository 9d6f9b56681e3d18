//! Building and checking chains.

use std::ffi::c_int;
use std::net::IpAddr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::Asn1Object;
use openssl::x509::store::X509StoreRef;
use openssl::x509::verify::{X509CheckFlags, X509VerifyFlags, X509VerifyParamRef};
use openssl::x509::{X509, X509Crl, X509CrlRef, X509Ref, X509StoreContext, X509VerifyResult};
use openssl_sys as ffi;

use super::parameters::Parameters;
use super::revocation::{self, LISTS_AT_HAND};
use super::store_context::{X509_STORE_CTX_get0_param, X509_STORE_CTX_set_default, X509_STORE_CTX_set_purpose};
use super::{Store, policy, sm2};
use crate::error::Result;
use crate::sys::pkey::Identity;
use crate::sys::{check, error_queue, stack_of, text};

unsafe extern "C" {
    fn X509_STORE_CTX_get_num_untrusted(context: *const ffi::X509_STORE_CTX) -> c_int;
    fn X509_STORE_get0_param(store: *const ffi::X509_STORE) -> *mut ffi::X509_VERIFY_PARAM;
    fn X509_VERIFY_PARAM_add0_policy(parameters: *mut ffi::X509_VERIFY_PARAM, policy: *mut ffi::ASN1_OBJECT) -> c_int;
}

/// Gives a new store the rules for revocation, SM2 and policies. Whatever checks a chain takes them from its
/// store, be it a handshake, a message or a timestamp.
pub(in crate::sys) fn install_rules(store: &X509StoreRef) -> Result<()> {
    revocation::install(store);
    sm2::chain::install(store);
    // SAFETY: the store owns its parameters. The object is static, so freeing it does nothing. Without
    // it OpenSSL would accept no policy at all where a chain requires one.
    unsafe {
        let parameters = X509_STORE_get0_param(store.as_ptr());
        check(X509_VERIFY_PARAM_add0_policy(parameters, ffi::OBJ_nid2obj(ffi::NID_any_policy)))?;
        check(ffi::X509_VERIFY_PARAM_set_flags(parameters, ffi::X509_V_FLAG_POLICY_CHECK | LISTS_AT_HAND)).map(drop)
    }
}

/// Refuses MD5, SHA-1 and RSA keys under 1024 bits.
pub const LEAST_SECURITY_LEVEL: c_int = 1;

/// What a chain must meet, besides ending in a trusted root.
#[derive(Default)]
pub struct Conditions<'a> {
    pub intermediates: Vec<X509>,
    /// They count beside the store's. If given, lists must cover the leaf.
    pub crls: Option<Vec<&'a X509CrlRef>>,
    /// For the signer of a message: the lists that came in it, which `crls` displace. The purpose is
    /// then mail, unless one is given here or in the store.
    pub message_crls: Option<Vec<X509Crl>>,
    /// As in lua-openssl, where the store's lists count only if its flags demand one.
    pub lists_need_flags: bool,
    /// A DNS name that is not empty, or an IP address.
    pub host: Option<&'a str>,
    pub purpose: Option<c_int>,
    pub time: Moment,
    /// Whether a trusted certificate ends the chain though it is no root. The store decides, if not given.
    pub partial_chain: Option<bool>,
    /// If there are any, one must hold along the whole chain.
    pub policies: Vec<Asn1Object>,
    /// For `X509_VERIFY_PARAM_set_auth_level`.
    pub security_level: Option<c_int>,
    pub check_root_signature: bool,
    pub sm2_identity: Identity,
    /// They displace the store's, and the other conditions displace them.
    pub parameters: Option<Parameters>,
}

/// When a chain must be valid.
#[derive(Clone, Copy, Default)]
pub enum Moment {
    #[default]
    Present,
    At(libc::time_t),
    Any,
}

/// Why a chain was refused.
pub struct Fault {
    pub code: c_int,
    /// The place in the chain; the leaf is 0.
    pub depth: u32,
    /// The one at that place.
    pub certificate: Option<X509>,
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
        // SAFETY: the store, the certificate and the stack all outlive `context`.
        let status = unsafe {
            check(ffi::X509_STORE_CTX_init(context.as_ptr(), self.as_ptr(), certificate.as_ptr(), untrusted.as_ptr()))?;
            conditions.impose(&mut context)?;
            let enclosed: Vec<_> = conditions.message_crls.iter().flatten().map(|crl| &**crl).collect();
            let crls = conditions.crls.as_deref().unwrap_or(&enclosed);
            let run = || revocation::with_lists(self, crls, || ffi::X509_verify_cert(context.as_ptr()));
            sm2::chain::with_identity(&conditions.sm2_identity, run)
        };
        error_queue::clear();
        let mut chain: Vec<_> = context.chain().into_iter().flatten().map(X509Ref::to_owned).collect();
        let (code, depth) = match context.error() {
            _ if status == 1 && !chain.is_empty() => match conditions.conclude(&context, &mut chain)? {
                None => return Ok(Ok(chain)),
                Some(code) => (code, 0),
            },
            X509VerifyResult::OK => (ffi::X509_V_ERR_UNSPECIFIED, 0),
            error => (error.as_raw(), context.error_depth()),
        };
        let certificate = chain.get(depth as usize).cloned().or_else(|| (depth == 0).then(|| certificate.to_owned()));
        Ok(Err(Fault { code, depth, certificate }))
    }
}

impl Conditions<'_> {
    /// Ends the `chain` that `context` has accepted at its anchor, and gives what still stands against it.
    fn conclude(&self, context: &X509StoreContext, chain: &mut Vec<X509>) -> Result<Option<c_int>> {
        // SAFETY: a context that has a chain is initialised, and so has parameters.
        let (untrusted, flags) = unsafe {
            let flags = ffi::X509_VERIFY_PARAM_get_flags(X509_STORE_CTX_get0_param(context.as_ptr()));
            (X509_STORE_CTX_get_num_untrusted(context.as_ptr()), flags)
        };
        // Above a leaf that is trusted itself, OpenSSL leaves issuers that nobody vouches for.
        if untrusted == 0 {
            chain.truncate(1);
        }
        if self.policies.is_empty() { Ok(None) } else { policy::objection(chain, &self.policies, flags) }
    }

    /// # Safety
    /// `context` is initialised.
    unsafe fn impose(&self, context: &mut X509StoreContext) -> Result<()> {
        let context = context.as_ptr();
        // SAFETY: an initialised context has parameters of its own, copied from the store's.
        let parameters = unsafe { X509VerifyParamRef::from_ptr_mut(X509_STORE_CTX_get0_param(context)) };
        if let Some(given) = &self.parameters {
            given.apply_to(parameters)?;
        }
        if self.check_root_signature {
            parameters.set_flags(X509VerifyFlags::CHECK_SS_SIGNATURE)?;
        }
        match self.time {
            Moment::Present => {}
            Moment::At(time) => parameters.set_time(time),
            Moment::Any => {
                parameters.clear_flags(X509VerifyFlags::USE_CHECK_TIME)?;
                parameters.set_flags(X509VerifyFlags::NO_CHECK_TIME)?;
            }
        }
        match self.partial_chain {
            Some(true) => parameters.set_flags(X509VerifyFlags::PARTIAL_CHAIN)?,
            Some(false) => parameters.clear_flags(X509VerifyFlags::PARTIAL_CHAIN)?,
            None => {}
        }
        if let Some(level) = self.security_level {
            parameters.set_auth_level(level);
        }
        if let Some(host) = self.host {
            parameters.set_hostflags(X509CheckFlags::NO_PARTIAL_WILDCARDS | X509CheckFlags::NEVER_CHECK_SUBJECT);
            match address_of(host) {
                Some(address) => parameters.set_ip(address)?,
                None => parameters.set_host(host)?,
            }
        }
        if self.crls.is_some() {
            parameters.set_flags(X509VerifyFlags::CRL_CHECK)?;
        }
        if self.lists_need_flags {
            parameters.clear_flags(X509VerifyFlags::from_bits_retain(LISTS_AT_HAND))?;
        }
        if self.message_crls.is_some() && self.purpose.is_none() {
            // SAFETY: the context is initialised. This fills in only what the store has left open.
            check(unsafe { X509_STORE_CTX_set_default(context, c"smime_sign".as_ptr()) })?;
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

/// The address that `host` spells, with or without a URL's brackets. `None` for a name.
pub(in crate::sys) fn address_of(host: &str) -> Option<IpAddr> {
    host.trim_start_matches('[').trim_end_matches(']').parse().ok()
}

/// Certificates leave out the final dot of an absolute name. A name that ends in two is none.
pub fn without_final_dot(host: &str) -> &str {
    host.strip_suffix('.').filter(|name| !name.ends_with('.')).unwrap_or(host)
}

/// OpenSSL's words for an `X509_V_ERR_*` number.
pub fn fault_text(code: c_int) -> &'static str {
    // SAFETY: since OpenSSL 1.1.1 every number gives a static string.
    unsafe { text(ffi::X509_verify_cert_error_string(code.into())) }.unwrap_or_default()
}
