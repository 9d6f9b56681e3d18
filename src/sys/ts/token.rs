//! A token: its statement (`TSTInfo`) and its signature.

use std::ffi::{c_int, c_long};
use std::mem;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1IntegerRef, Asn1ObjectRef, Asn1TimeRef};
use openssl::pkcs7::{Pkcs7Flags, Pkcs7Ref};
use openssl::stack::StackRef;
use openssl::x509::store::X509StoreRef;
use openssl::x509::{GeneralNameRef, X509, X509ExtensionRef};
use openssl_sys as ffi;

use super::c::{TS_ACCURACY, TS_MSG_IMPRINT, TS_TST_INFO, TS_VERIFY_CTX};
use super::{Accuracy, Imprint};
use crate::error::{Explain, Result};
use crate::sys::pkcs7::Pkcs7;
use crate::sys::structure::{part, parts, stack_of};
use crate::sys::x509::Store;
use crate::sys::x509::signer_chain::{SignerChains, Usage};
use crate::sys::{check, owned};

unsafe extern "C" {
    fn PKCS7_to_TS_TST_INFO(token: *mut ffi::PKCS7) -> *mut TS_TST_INFO;
    fn TS_TST_INFO_free(info: *mut TS_TST_INFO);
    fn TS_TST_INFO_get_version(info: *const TS_TST_INFO) -> c_long;
    fn TS_TST_INFO_get_policy_id(info: *mut TS_TST_INFO) -> *mut ffi::ASN1_OBJECT;
    fn TS_TST_INFO_get_msg_imprint(info: *mut TS_TST_INFO) -> *mut TS_MSG_IMPRINT;
    fn TS_TST_INFO_get_serial(info: *const TS_TST_INFO) -> *mut ffi::ASN1_INTEGER;
    fn TS_TST_INFO_get_time(info: *const TS_TST_INFO) -> *mut ffi::ASN1_TIME;
    fn TS_TST_INFO_get_accuracy(info: *mut TS_TST_INFO) -> *mut TS_ACCURACY;
    fn TS_TST_INFO_set_accuracy(info: *mut TS_TST_INFO, accuracy: *mut TS_ACCURACY) -> c_int;
    fn TS_TST_INFO_get_ordering(info: *const TS_TST_INFO) -> c_int;
    fn TS_TST_INFO_get_nonce(info: *const TS_TST_INFO) -> *const ffi::ASN1_INTEGER;
    fn TS_TST_INFO_get_tsa(info: *mut TS_TST_INFO) -> *mut ffi::GENERAL_NAME;
    fn TS_TST_INFO_get_ext_count(info: *mut TS_TST_INFO) -> c_int;
    fn TS_TST_INFO_get_ext(info: *mut TS_TST_INFO, index: c_int) -> *mut ffi::X509_EXTENSION;
    fn TS_ACCURACY_dup(accuracy: *const TS_ACCURACY) -> *mut TS_ACCURACY;

    fn TS_VERIFY_CTX_new() -> *mut TS_VERIFY_CTX;
    fn TS_VERIFY_CTX_free(context: *mut TS_VERIFY_CTX);
    fn TS_VERIFY_CTX_set_flags(context: *mut TS_VERIFY_CTX, flags: c_int) -> c_int;
    fn TS_VERIFY_CTX_set_store(context: *mut TS_VERIFY_CTX, store: *mut ffi::X509_STORE) -> *mut ffi::X509_STORE;
    fn TS_VERIFY_CTX_set_certs(context: *mut TS_VERIFY_CTX, certs: *mut ffi::stack_st_X509) -> *mut ffi::stack_st_X509;
    fn TS_RESP_verify_token(context: *mut TS_VERIFY_CTX, token: *mut ffi::PKCS7) -> c_int;
}

owned!(pub struct Info(TS_TST_INFO), freed by TS_TST_INFO_free);
owned!(struct Context(TS_VERIFY_CTX), freed by TS_VERIFY_CTX_free);

impl Info {
    pub fn of(token: &Pkcs7Ref) -> Result<Self> {
        // SAFETY: OpenSSL checks the type of the message and of its content. The result is ours.
        unsafe { Self::from_ptr(PKCS7_to_TS_TST_INFO(token.as_ptr())) }
    }

    pub fn version(&self) -> i64 {
        // SAFETY: the structure is live.
        unsafe { TS_TST_INFO_get_version(self.as_ptr()) as i64 }
    }

    pub fn policy(&self) -> &Asn1ObjectRef {
        // SAFETY: the field is required, and the structure owns it.
        unsafe { Asn1ObjectRef::from_ptr(TS_TST_INFO_get_policy_id(self.as_ptr())) }
    }

    pub fn imprint(&self) -> Result<Imprint> {
        // SAFETY: the field is required.
        unsafe { Imprint::copy_of(TS_TST_INFO_get_msg_imprint(self.as_ptr())) }
    }

    pub fn serial(&self) -> &Asn1IntegerRef {
        // SAFETY: the field is required, and the structure owns it.
        unsafe { Asn1IntegerRef::from_ptr(TS_TST_INFO_get_serial(self.as_ptr())) }
    }

    pub fn time(&self) -> &Asn1TimeRef {
        // SAFETY: the field is required, and the structure owns it.
        unsafe { Asn1TimeRef::from_ptr(TS_TST_INFO_get_time(self.as_ptr())) }
    }

    pub fn accuracy(&self) -> Result<Option<Accuracy>> {
        // SAFETY: the field is null or live, and the copy is ours.
        unsafe {
            let accuracy = TS_TST_INFO_get_accuracy(self.as_ptr());
            (!accuracy.is_null()).then(|| Accuracy::from_ptr(TS_ACCURACY_dup(accuracy))).transpose()
        }
    }

    pub fn set_accuracy(&mut self, accuracy: &Accuracy) -> Result<()> {
        // SAFETY: the structure takes a copy.
        check(unsafe { TS_TST_INFO_set_accuracy(self.as_ptr(), accuracy.as_ptr()) }).map(drop)
    }

    pub fn is_ordered(&self) -> bool {
        // SAFETY: the structure is live.
        unsafe { TS_TST_INFO_get_ordering(self.as_ptr()) != 0 }
    }

    pub fn nonce(&self) -> Option<&Asn1IntegerRef> {
        // SAFETY: the field is null or the structure's.
        unsafe { part(self, TS_TST_INFO_get_nonce(self.as_ptr())) }
    }

    pub fn authority(&self) -> Option<&GeneralNameRef> {
        // SAFETY: the field is null or the structure's.
        unsafe { part(self, TS_TST_INFO_get_tsa(self.as_ptr())) }
    }

    pub fn extensions(&self) -> Vec<&X509ExtensionRef> {
        let info = self.as_ptr();
        // SAFETY: the extensions are the structure's.
        unsafe { parts(self, TS_TST_INFO_get_ext_count(info), |index| TS_TST_INFO_get_ext(info, index)) }
    }
}

/// Checks the signature, the signer's chain and purpose, and that the token names no other signer.
/// The signer's certificate may be in `untrusted`, in the token or in `trust`.
pub fn verify_signature(token: &Pkcs7Ref, trust: &X509StoreRef, untrusted: &[X509]) -> Result<()> {
    const SIGNATURE_AND_SIGNER: c_int = 0x01 | 0x40;
    // Only our own type of message limits the digests, which OpenSSL recurses through.
    let token = Pkcs7::from_der(&token.to_der()?).context("the timestamp token is damaged")?;
    let mut known = stack_of(untrusted)?;
    let find_signers = |among: &StackRef<X509>| Pkcs7Ref::signers(&token, among, Pkcs7Flags::empty());
    let signers = find_signers(&known).or_else(|_| find_signers(&trust.all_certificates()))?;
    signers.iter().try_for_each(|signer| known.push(signer.to_owned()))?;
    let copy = stack_of(&known.iter().collect::<Vec<_>>())?;
    // SAFETY: the context frees its store and its list, so it gets a reference to the one and the
    // whole of the other. These flags read no other field of it.
    let verified = unsafe {
        let context = Context::from_ptr(TS_VERIFY_CTX_new())?;
        TS_VERIFY_CTX_set_store(context.as_ptr(), mem::ManuallyDrop::new(Store::from(trust)).as_ptr());
        TS_VERIFY_CTX_set_certs(context.as_ptr(), mem::ManuallyDrop::new(copy).as_ptr());
        TS_VERIFY_CTX_set_flags(context.as_ptr(), SIGNATURE_AND_SIGNER);
        check(TS_RESP_verify_token(context.as_ptr(), token.as_ptr())).map(drop)
    };
    let chains =
        SignerChains { trust, known: &known, enclosed: token.certificates(), crls: &[], usage: Usage::Timestamps };
    verified.map_err(|error| chains.locate(error, &signers))
}
