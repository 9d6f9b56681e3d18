//! Checking the signature of a certificate, a request or a CRL under an SM2 identity. OpenSSL keeps the
//! identity in the object, which others share, and has no place for one in a CRL.

pub mod chain;

use std::ffi::{c_char, c_int, c_long, c_void};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::Asn1OctetString;
use openssl::error::ErrorStack;
use openssl::pkey::{HasPublic, PKeyRef};
use openssl::x509::{X509CrlRef, X509Ref, X509ReqRef};
use openssl_sys as ffi;

use super::algorithm::X509_ALGOR_cmp;
use super::draft::X509_get0_tbs_sigalg;
use crate::sys::pkey::Identity;
use crate::sys::structure::members;

unsafe extern "C" {
    fn ASN1_ANY_it() -> *const c_void;
    fn ASN1_TYPE_unpack_sequence(kind: *const c_void, value: *const ffi::ASN1_TYPE) -> *mut c_void;
    fn ASN1_item_verify_ex(
        kind: *const c_void,
        algorithm: *const ffi::X509_ALGOR,
        signature: *const ffi::ASN1_BIT_STRING,
        signed: *const c_void,
        identity: *const ffi::ASN1_OCTET_STRING,
        key: *mut ffi::EVP_PKEY,
        library: *mut ffi::OSSL_LIB_CTX,
        properties: *const c_char,
    ) -> c_int;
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
                self.encoding()?.map_or(Ok(false), |der| holds_under(&der, key, name))?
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
fn holds_under<T>(der: &[u8], key: &PKeyRef<T>, identity: &[u8]) -> Outcome<bool> {
    let identity = Asn1OctetString::new_from_bytes(identity)?;
    let Ok(length) = der.len().try_into() else { return Ok(false) };
    // SAFETY: the stack, its members and the algorithm are ours, and are freed here; null is an empty stack.
    // A member that is a sequence keeps its bytes as they were. The union is read as its type says.
    unsafe {
        super::revocation::ERR_set_mark();
        let stack = d2i_ASN1_SEQUENCE_ANY(ptr::null_mut(), &mut der.as_ptr(), length);
        let parts: Vec<*mut ffi::ASN1_TYPE> = members(stack).collect();
        let mut status = 0;
        if let [signed, algorithm, signature] = parts[..]
            && (*signature).type_ == ffi::V_ASN1_BIT_STRING
        {
            let algorithm = ASN1_TYPE_unpack_sequence(X509_ALGOR_it(), algorithm).cast::<ffi::X509_ALGOR>();
            if !algorithm.is_null() {
                status = ASN1_item_verify_ex(
                    ASN1_ANY_it(),
                    algorithm,
                    (*signature).value.bit_string,
                    signed.cast(),
                    identity.as_ptr(),
                    key.as_ptr(),
                    ptr::null_mut(),
                    ptr::null(),
                );
                ffi::X509_ALGOR_free(algorithm);
            }
        }
        parts.into_iter().for_each(|part| ffi::ASN1_TYPE_free(part));
        ffi::OPENSSL_sk_free(stack);
        super::revocation::ERR_pop_to_mark();
        Ok(status == 1)
    }
}
