//! Changing certificates.
//!
//! Stores, messages and TLS contexts keep references to a certificate, and OpenSSL never renews what
//! it has cached about one. So a change is made to a [`Draft`], a copy that nothing else has seen.

use std::ffi::c_int;
use std::ops::Deref;
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1IntegerRef, Asn1ObjectRef, Asn1TimeRef};
use openssl::hash::MessageDigest;
use openssl::x509::{X509, X509ExtensionRef, X509NameRef, X509Ref};
use openssl_sys as ffi;

use super::algorithm::Algorithm;
use super::certificate::{certificate_from_der, extensions};
use crate::error::{Error, Explain, Result};
use crate::sys::asn1::whole_bytes;
use crate::sys::pkey::{Identity, Key};
use crate::sys::{check, error_queue, non_null, structure};

type Encode = unsafe extern "C" fn(*mut ffi::X509, *mut *mut u8) -> c_int;

unsafe extern "C" {
    fn i2d_X509_AUX(certificate: *mut ffi::X509, der: *mut *mut u8) -> c_int;
    fn i2d_re_X509_tbs(certificate: *mut ffi::X509, der: *mut *mut u8) -> c_int;
    fn X509_get0_pubkey(certificate: *const ffi::X509) -> *mut ffi::EVP_PKEY;
    pub(super) fn X509_get0_tbs_sigalg(certificate: *const ffi::X509) -> *const ffi::X509_ALGOR;
    fn X509_ALGOR_copy(target: *mut ffi::X509_ALGOR, source: *const ffi::X509_ALGOR) -> c_int;
    fn ASN1_STRING_copy(target: *mut ffi::ASN1_STRING, source: *const ffi::ASN1_STRING) -> c_int;
    fn X509_sign_ctx(certificate: *mut ffi::X509, signer: *mut ffi::EVP_MD_CTX) -> c_int;
}

/// Why a certificate has no encoding.
pub const UNFINISHED: &str = "the certificate is unfinished: it needs a key, dates and a signature";

pub struct Draft(X509);

impl Draft {
    /// An empty certificate of version 3.
    pub fn new() -> Result<Self> {
        // SAFETY: the new certificate is ours.
        let mut draft = Self(unsafe { X509::from_ptr(non_null(ffi::X509_new())?) });
        draft.set_version(2)?;
        Ok(draft)
    }

    pub fn copy_of(original: &X509Ref) -> Result<Self> {
        match encode(original, i2d_X509_AUX).and_then(|der| certificate_from_der(&der)) {
            Ok(copy) => Ok(Self(copy)),
            Err(_) => Self::copy_of_unfinished(original),
        }
    }

    /// What lacks a key, dates or a signature has no encoding to be copied through.
    fn copy_of_unfinished(original: &X509Ref) -> Result<Self> {
        let mut draft = Self::new()?;
        draft.set_version(original.version())?;
        draft.set_serial(original.serial_number())?;
        draft.set_subject(original.subject_name())?;
        draft.set_issuer(original.issuer_name())?;
        draft.set_not_before(original.not_before())?;
        draft.set_not_after(original.not_after())?;
        draft.set_extensions(extensions(original))?;
        // SAFETY: the key is null or belongs to `original`, and the draft takes its own reference.
        unsafe {
            let key = X509_get0_pubkey(original.as_ptr());
            error_queue::clear();
            if !key.is_null() {
                check(ffi::X509_set_pubkey(draft.as_ptr(), key))?;
            }
        }
        Ok(draft)
    }

    /// 0 for version 1, as it is encoded.
    pub fn set_version(&mut self, version: i32) -> Result<()> {
        // SAFETY: the draft is ours alone.
        check(unsafe { ffi::X509_set_version(self.as_ptr(), version.into()) }).map(drop)
    }

    pub fn set_serial(&mut self, serial: &Asn1IntegerRef) -> Result<()> {
        // SAFETY: the draft is ours alone, and copies the number.
        check(unsafe { ffi::X509_set_serialNumber(self.as_ptr(), serial.as_ptr()) }).map(drop)
    }

    pub fn set_subject(&mut self, name: &X509NameRef) -> Result<()> {
        // SAFETY: the draft is ours alone, and copies the name.
        check(unsafe { ffi::X509_set_subject_name(self.as_ptr(), name.as_ptr()) }).map(drop)
    }

    pub fn set_issuer(&mut self, name: &X509NameRef) -> Result<()> {
        // SAFETY: as in `set_subject`.
        check(unsafe { ffi::X509_set_issuer_name(self.as_ptr(), name.as_ptr()) }).map(drop)
    }

    pub fn set_not_before(&mut self, time: &Asn1TimeRef) -> Result<()> {
        // SAFETY: the draft is ours alone, and copies the time.
        check(unsafe { ffi::X509_set1_notBefore(self.as_ptr(), time.as_ptr()) }).map(drop)
    }

    pub fn set_not_after(&mut self, time: &Asn1TimeRef) -> Result<()> {
        // SAFETY: as in `set_not_before`.
        check(unsafe { ffi::X509_set1_notAfter(self.as_ptr(), time.as_ptr()) }).map(drop)
    }

    /// Takes only the public half: OpenSSL would keep, and hand out, whatever it is given.
    pub fn set_key(&mut self, key: &Key) -> Result<()> {
        let public = key.to_public()?;
        // SAFETY: the draft is ours alone, and takes its own reference to the key.
        check(unsafe { ffi::X509_set_pubkey(self.as_ptr(), public.as_ptr()) }).map(drop)
    }

    pub fn set_extensions<'a>(&mut self, new: impl IntoIterator<Item = &'a X509ExtensionRef>) -> Result<()> {
        // SAFETY: the draft is ours alone. A deleted extension is ours to free; an added one is copied.
        unsafe {
            for index in (0..ffi::X509_get_ext_count(self.as_ptr())).rev() {
                ffi::X509_EXTENSION_free(ffi::X509_delete_ext(self.as_ptr(), index));
            }
            new.into_iter().try_for_each(|new| check(ffi::X509_add_ext(self.as_ptr(), new.as_ptr(), -1)).map(drop))
        }
    }

    /// The result is read back, so it cannot differ from what others will read.
    pub fn sign(self, key: &Key, digest: MessageDigest, identity: &Identity) -> Result<X509> {
        const FAILED: &str = "cannot sign the certificate";
        for (name, time) in [("notbefore", self.not_before()), ("notafter", self.not_after())] {
            // SAFETY: a time is a string, and this one belongs to the draft.
            if unsafe { ffi::ASN1_STRING_length(time.as_ptr().cast()) } == 0 {
                return Err(Error::failure(format!("{FAILED}: it lacks a date; set it with {name} or validat")));
            }
        }
        // SAFETY: the draft is ours alone; the key and the digest are only read.
        check(unsafe {
            match key.sm2_signer(digest, identity)? {
                Some(signer) => X509_sign_ctx(self.as_ptr(), signer.as_ptr()),
                None => ffi::X509_sign(self.as_ptr(), key.as_ptr(), digest.as_ptr()),
            }
        })
        .context(FAILED)?;
        encode(&self, i2d_X509_AUX).and_then(|der| certificate_from_der(&der)).context(FAILED)
    }

    /// Attaches a signature that was made elsewhere. It verifies only if the signed part names the same
    /// algorithm, whose parameters are then taken over. The result says whether it does.
    pub fn set_signature(&mut self, signature: &[u8], algorithm: &Asn1ObjectRef) -> Result<bool> {
        let signature = whole_bytes(signature)?;
        let mut bare = Algorithm::empty()?;
        bare.set(algorithm, None)?;
        let (mut bits, mut outer, mut named) = (ptr::null(), ptr::null(), ptr::null());
        // SAFETY: the draft is ours alone, so its parts may be written to. The signature is copied.
        unsafe {
            let inner = X509_get0_tbs_sigalg(self.as_ptr());
            ffi::X509_ALGOR_get0(&mut named, ptr::null_mut(), ptr::null_mut(), inner);
            let source = if ffi::OBJ_cmp(named, algorithm.as_ptr()) == 0 { inner } else { bare.as_ptr() };
            ffi::X509_get0_signature(&mut bits, &mut outer, self.as_ptr());
            check(X509_ALGOR_copy(outer.cast_mut(), source))?;
            check(ASN1_STRING_copy(bits.cast_mut().cast(), signature.as_ptr().cast())).map(|_| source == inner)
        }
    }

    pub fn finish(self) -> X509 {
        // Not every setter drops the encoding that was kept from reading; this does, even if it fails.
        let _ = encode(&self, i2d_re_X509_tbs);
        self.0
    }
}

impl Deref for Draft {
    type Target = X509Ref;

    fn deref(&self) -> &X509Ref {
        &self.0
    }
}

fn encode(certificate: &X509Ref, i2d: Encode) -> Result<Vec<u8>> {
    // SAFETY: the output is null, or has room for the length that a null one gave.
    structure::encode(|out| unsafe { i2d(certificate.as_ptr(), out) })
}
