//! Checking the signature of a certificate, a request or a CRL under an SM2 identity. OpenSSL keeps the
//! identity in the object, which others share, and has no place for one in a CRL.

pub mod chain;

use std::ffi::{CString, c_long, c_void};
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::asn1::Asn1StringRef;
use openssl::error::ErrorStack;
use openssl::nid::Nid;
use openssl::pkey::{HasPublic, PKeyRef};
use openssl::x509::{X509AlgorithmRef, X509CrlRef, X509Ref, X509ReqRef};
use openssl_sys as ffi;

use super::algorithm::X509_ALGOR_cmp;
use super::draft::X509_get0_tbs_sigalg;
use crate::sys::digest::Digest;
use crate::sys::params::Params;
use crate::sys::pkey::{Identity, Key, Message, Scheme};
use crate::sys::structure::members;

unsafe extern "C" {
    fn ASN1_TYPE_unpack_sequence(kind: *const c_void, value: *const ffi::ASN1_TYPE) -> *mut c_void;
    fn X509_ALGOR_it() -> *const c_void;
    fn d2i_ASN1_SEQUENCE_ANY(
        reuse: *mut *mut ffi::OPENSSL_STACK,
        der: *mut *const u8,
        length: c_long,
    ) -> *mut ffi::OPENSSL_STACK;
}

type Outcome<T> = Result<T, ErrorStack>;

pub trait Signed {
    /// OpenSSL's own check, which for SM2 takes its implicit identity.
    fn verify_plainly<T: HasPublic>(&self, key: &PKeyRef<T>) -> Outcome<bool>;

    /// `None` if no signature can make it good.
    fn encoding(&self) -> Outcome<Option<Vec<u8>>>;

    /// For keys of any kind. `identity` counts only for SM2.
    fn is_signed_by<T: HasPublic>(&self, key: &PKeyRef<T>, identity: &Identity) -> Outcome<bool> {
        if !is_sm2(key) {
            return self.verify_plainly(key);
        }
        for name in identity.accepted() {
            let holds = if name == Identity::implicit() {
                self.verify_plainly(key)?
            } else {
                self.encoding()?.is_some_and(|der| holds_under(&der, key, name))
            };
            if holds {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Signed for X509Ref {
    fn verify_plainly<T: HasPublic>(&self, key: &PKeyRef<T>) -> Outcome<bool> {
        self.verify(key)
    }

    fn encoding(&self) -> Outcome<Option<Vec<u8>>> {
        // SAFETY: both algorithms are parts of the certificate, and only read.
        let order = unsafe { X509_ALGOR_cmp(X509_get0_tbs_sigalg(self.as_ptr()), self.signature_algorithm().as_ptr()) };
        (order == 0).then(|| self.to_der()).transpose()
    }
}

impl Signed for X509ReqRef {
    fn verify_plainly<T: HasPublic>(&self, key: &PKeyRef<T>) -> Outcome<bool> {
        self.verify(key)
    }

    fn encoding(&self) -> Outcome<Option<Vec<u8>>> {
        self.to_der().map(Some)
    }
}

impl Signed for X509CrlRef {
    fn verify_plainly<T: HasPublic>(&self, key: &PKeyRef<T>) -> Outcome<bool> {
        self.verify(key)
    }

    fn encoding(&self) -> Outcome<Option<Vec<u8>>> {
        self.to_der().map(Some)
    }
}

fn is_sm2<T>(key: &PKeyRef<T>) -> bool {
    // SAFETY: the key is live, and the name is only read.
    unsafe { ffi::EVP_PKEY_is_a(key.as_ptr(), c"SM2".as_ptr()) == 1 }
}

/// `der` is a sequence of the signed part, the algorithm and the signature. A failure leaves no report.
/// `ASN1_item_verify_ex` would do, but on OpenSSL 4 it takes an empty identity for none.
fn holds_under<T>(der: &[u8], key: &PKeyRef<T>, identity: &[u8]) -> bool {
    let Ok(length) = der.len().try_into() else { return false };
    // SAFETY: the stack, its members and the algorithm are ours, and are freed here; null is an empty stack.
    // A member that is a sequence keeps its bytes as they were. The union is read as its type says.
    unsafe {
        super::revocation::ERR_set_mark();
        let stack = d2i_ASN1_SEQUENCE_ANY(ptr::null_mut(), &mut der.as_ptr(), length);
        let parts: Vec<*mut ffi::ASN1_TYPE> = members(stack).collect();
        let mut holds = false;
        if let [signed, algorithm, signature] = parts[..]
            && [(*signed).type_, (*signature).type_] == [ffi::V_ASN1_SEQUENCE, ffi::V_ASN1_BIT_STRING]
        {
            let signed = Asn1StringRef::from_ptr((*signed).value.sequence).as_slice();
            let signature = Asn1StringRef::from_ptr((*signature).value.bit_string.cast()).as_slice();
            let has_whole_bytes = der.strip_suffix(signature).is_some_and(|before| before.ends_with(&[0]));
            let algorithm = ASN1_TYPE_unpack_sequence(X509_ALGOR_it(), algorithm).cast::<ffi::X509_ALGOR>();
            if !algorithm.is_null() {
                let algorithm_id = X509AlgorithmRef::from_ptr(algorithm).object().nid();
                holds = has_whole_bytes && verify(signed, algorithm_id, signature, key, identity).is_some();
                ffi::X509_ALGOR_free(algorithm);
            }
        }
        parts.into_iter().for_each(|part| ffi::ASN1_TYPE_free(part));
        ffi::OPENSSL_sk_free(stack);
        super::revocation::ERR_pop_to_mark();
        holds
    }
}

fn verify<T>(signed: &[u8], algorithm: Nid, signature: &[u8], key: &PKeyRef<T>, identity: &[u8]) -> Option<()> {
    let digest = algorithm.signature_algorithms().filter(|parts| parts.pkey == Nid::SM2)?.digest;
    let digest = Digest::named(&CString::new(digest.short_name().ok()?).ok()?).ok()?;
    // SAFETY: the new reference is handed over.
    let key = unsafe {
        ffi::EVP_PKEY_up_ref(key.as_ptr());
        Key::from_ptr(key.as_ptr()).ok()?
    };
    let scheme = Scheme { digest: Some(digest), settings: key.identify(Params::new(), identity) };
    key.verify(Message::Whole(signed), signature, &scheme).ok()
}
