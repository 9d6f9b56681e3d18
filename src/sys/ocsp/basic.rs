//! `BasicOCSPResponse`: the signed part of a response.

use std::ffi::{c_int, c_ulong};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1StringRef, Asn1TimeRef};
use openssl::error::ErrorStack;
use openssl::stack::StackRef;
use openssl::x509::{X509, X509AlgorithmRef, X509ExtensionRef, X509NameRef, X509Ref};
use openssl_sys::{self as ffi, ASN1_TIME, OCSP_BASICRESP, X509_EXTENSION};

use super::single::OCSP_SINGLERESP;
use super::{CertId, Request, Signing, Single, Statement};
use crate::error::{Error, Result};
use crate::sys::structure::{part, parts, stack_of};
use crate::sys::x509::Store;
use crate::sys::{check, non_null, owned};

unsafe extern "C" {
    fn OCSP_resp_count(basic: *mut OCSP_BASICRESP) -> c_int;
    fn OCSP_resp_get0(basic: *mut OCSP_BASICRESP, index: c_int) -> *mut OCSP_SINGLERESP;
    fn OCSP_resp_get0_produced_at(basic: *const OCSP_BASICRESP) -> *const ASN1_TIME;
    fn OCSP_resp_get0_certs(basic: *const OCSP_BASICRESP) -> *const ffi::stack_st_X509;
    fn OCSP_resp_get0_tbs_sigalg(basic: *const OCSP_BASICRESP) -> *const ffi::X509_ALGOR;
    fn OCSP_resp_get0_signature(basic: *const OCSP_BASICRESP) -> *const ffi::ASN1_STRING;
    fn OCSP_resp_get0_id(
        basic: *const OCSP_BASICRESP,
        key_hash: *mut *const ffi::ASN1_STRING,
        name: *mut *const ffi::X509_NAME,
    ) -> c_int;
    fn OCSP_resp_get0_signer(
        basic: *mut OCSP_BASICRESP,
        signer: *mut *mut ffi::X509,
        others: *mut ffi::stack_st_X509,
    ) -> c_int;
    fn OCSP_BASICRESP_get_ext_count(basic: *mut OCSP_BASICRESP) -> c_int;
    fn OCSP_BASICRESP_get_ext(basic: *mut OCSP_BASICRESP, index: c_int) -> *mut X509_EXTENSION;
    fn OCSP_BASICRESP_get_ext_by_NID(basic: *mut OCSP_BASICRESP, nid: c_int, after: c_int) -> c_int;
    fn OCSP_BASICRESP_delete_ext(basic: *mut OCSP_BASICRESP, index: c_int) -> *mut X509_EXTENSION;
    fn OCSP_BASICRESP_add_ext(basic: *mut OCSP_BASICRESP, extension: *mut X509_EXTENSION, index: c_int) -> c_int;
    fn OCSP_SINGLERESP_add_ext(single: *mut OCSP_SINGLERESP, extension: *mut X509_EXTENSION, index: c_int) -> c_int;
    fn OCSP_copy_nonce(basic: *mut OCSP_BASICRESP, request: *mut ffi::OCSP_REQUEST) -> c_int;
    fn OCSP_check_nonce(request: *mut ffi::OCSP_REQUEST, basic: *mut OCSP_BASICRESP) -> c_int;
    fn OCSP_basic_add1_status(
        basic: *mut OCSP_BASICRESP,
        id: *mut ffi::OCSP_CERTID,
        status: c_int,
        reason: c_int,
        revoked: *mut ASN1_TIME,
        this_update: *mut ASN1_TIME,
        next_update: *mut ASN1_TIME,
    ) -> *mut OCSP_SINGLERESP;
    fn OCSP_basic_sign(
        basic: *mut OCSP_BASICRESP,
        signer: *mut ffi::X509,
        key: *mut ffi::EVP_PKEY,
        digest: *const ffi::EVP_MD,
        others: *mut ffi::stack_st_X509,
        flags: c_ulong,
    ) -> c_int;
}

owned!(struct Raw(OCSP_BASICRESP), freed by ffi::OCSP_BASICRESP_free);

pub struct Basic {
    raw: Raw,
    /// Whether the signature covers the present content.
    signed: bool,
}

pub enum ResponderId<'a> {
    Name(&'a X509NameRef),
    KeyHash(&'a Asn1StringRef),
}

/// The fields that signing fills in.
pub struct Seal<'a> {
    pub responder: ResponderId<'a>,
    pub produced_at: &'a Asn1TimeRef,
    pub algorithm: &'a X509AlgorithmRef,
    pub signature: &'a Asn1StringRef,
    pub certificates: Vec<&'a X509Ref>,
    /// The one of `certificates` that `responder` names.
    pub signer: Option<&'a X509Ref>,
}

impl Basic {
    pub fn new() -> Result<Self> {
        // SAFETY: the new structure is ours.
        Ok(Self { raw: unsafe { Raw::from_ptr(ffi::OCSP_BASICRESP_new())? }, signed: false })
    }

    /// # Safety
    /// `pointer` is null, or was decoded and is handed over.
    pub(super) unsafe fn decoded(pointer: *mut OCSP_BASICRESP) -> Result<Self> {
        // SAFETY: as the caller promises.
        Ok(Self { raw: unsafe { Raw::from_ptr(pointer)? }, signed: true })
    }

    pub(super) fn signed(&self) -> Result<*mut OCSP_BASICRESP> {
        let unsigned = || Error::failure("the response is not signed, or was changed after signing");
        self.signed.then(|| self.raw.as_ptr()).ok_or_else(unsigned)
    }

    fn change(&mut self) -> *mut OCSP_BASICRESP {
        self.signed = false;
        self.raw.as_ptr()
    }

    pub fn count(&self) -> usize {
        // SAFETY: the structure is live.
        unsafe { OCSP_resp_count(self.raw.as_ptr()) }.try_into().unwrap_or(0)
    }

    pub fn single(&self, index: usize) -> Result<&Single> {
        // SAFETY: an index out of range gives null, and any other an entry of this structure.
        let single = unsafe { part(self, OCSP_resp_get0(self.raw.as_ptr(), index.try_into().unwrap_or(-1))) };
        single.ok_or_else(|| Error::failure("the response has no such entry"))
    }

    pub fn singles(&self) -> impl Iterator<Item = &Single> {
        (0..self.count()).filter_map(|index| self.single(index).ok())
    }

    /// Gives the index of the new entry. Entries never move or go.
    pub fn add(&mut self, id: &CertId, statement: &Statement) -> Result<usize> {
        let time = |time: Option<&Asn1TimeRef>| time.map_or(ptr::null_mut(), Asn1TimeRef::as_ptr);
        let &Statement { status, reason, revoked, this_update, next_update } = statement;
        let (index, [revoked, this, next]) = (self.count(), [revoked, Some(this_update), next_update].map(time));
        // SAFETY: OpenSSL copies the identifier and the times, of which it needs only `this`.
        non_null(unsafe { OCSP_basic_add1_status(self.change(), id.as_ptr(), status, reason, revoked, this, next) })?;
        Ok(index)
    }

    pub fn extensions(&self) -> Vec<&X509ExtensionRef> {
        let basic = self.raw.as_ptr();
        // SAFETY: the extensions are the structure's.
        unsafe { parts(self, OCSP_BASICRESP_get_ext_count(basic), |index| OCSP_BASICRESP_get_ext(basic, index)) }
    }

    /// An `index` out of range appends.
    pub fn add_extension(&mut self, extension: &X509ExtensionRef, index: i32) -> Result<()> {
        // SAFETY: the structure takes a copy.
        check(unsafe { OCSP_BASICRESP_add_ext(self.change(), extension.as_ptr(), index) }).map(drop)
    }

    pub fn add_single_extension(&mut self, single: usize, extension: &X509ExtensionRef, index: i32) -> Result<()> {
        let single = self.single(single)?.as_ptr();
        self.change();
        // SAFETY: the entry is this structure's, and takes a copy.
        check(unsafe { OCSP_SINGLERESP_add_ext(single, extension.as_ptr(), index) }).map(drop)
    }

    /// Takes the place of an earlier nonce, which verifiers would find first.
    pub fn copy_nonce(&mut self, request: &Request) -> Result<()> {
        let basic = self.change();
        // SAFETY: an extension that is taken out is ours to free. The structure takes a copy of the new one.
        unsafe {
            while let index @ 0.. = OCSP_BASICRESP_get_ext_by_NID(basic, ffi::NID_id_pkix_OCSP_Nonce, -1) {
                ffi::X509_EXTENSION_free(OCSP_BASICRESP_delete_ext(basic, index));
            }
            check(OCSP_copy_nonce(basic, request.as_ptr())).map(drop)
        }
    }

    /// Whether the request's nonce is here. True if it has none.
    pub fn echoes_nonce(&self, request: &Request) -> bool {
        // SAFETY: both are live, and only read.
        unsafe { OCSP_check_nonce(request.as_ptr(), self.raw.as_ptr()) > 0 }
    }

    /// Signs a fresh copy of the content: on a second signing, OpenSSL would keep the first signer's
    /// certificates, and could take a key hash in the responder's field for a name.
    pub fn sign(&mut self, signing: &Signing) -> Result<()> {
        let (mut fresh, others) = (self.copy_content()?, stack_of(&signing.others)?);
        let (signer, key) = (signing.certificate.as_ptr(), signing.key.as_ptr());
        // `producedAt` is required, and a fresh copy has none.
        let flags = signing.flags & !ffi::OCSP_NOTIME;
        // SAFETY: the structure takes its own references to the certificates, and keeps nothing else.
        check(unsafe { OCSP_basic_sign(fresh.change(), signer, key, signing.digest(), others.as_ptr(), flags) })?;
        fresh.signed = true;
        // OpenSSL signs with some pairs of key and digest that it does not know when it reads them.
        if !fresh.is_signed_by(&signing.certificate)? {
            return Err(Error::failure("OpenSSL cannot verify what this key signs with this digest; try sha256"));
        }
        *self = fresh;
        Ok(())
    }

    fn copy_content(&self) -> Result<Self> {
        const APPEND: i32 = -1;
        let mut copy = Self::new()?;
        for single in self.singles() {
            let index = copy.add(&single.id()?, &single.statement())?;
            single.extensions().iter().try_for_each(|extension| copy.add_single_extension(index, extension, APPEND))?;
        }
        self.extensions().iter().try_for_each(|extension| copy.add_extension(extension, APPEND))?;
        Ok(copy)
    }

    /// `None` unless it is signed.
    pub fn seal(&self) -> Option<Seal<'_>> {
        let basic = self.signed().ok()?;
        let (mut key_hash, mut name, mut signer) = (ptr::null(), ptr::null(), ptr::null_mut());
        // SAFETY: a signed structure has a responder, without which the search for the signer would
        // follow a null pointer. Every result is null or a field of the structure.
        unsafe {
            OCSP_resp_get0_id(basic, &mut key_hash, &mut name);
            OCSP_resp_get0_signer(basic, &mut signer, ptr::null_mut());
            let certificates: Option<&StackRef<X509>> = part(self, OCSP_resp_get0_certs(basic));
            Some(Seal {
                responder: part(self, name).map(ResponderId::Name).or(part(self, key_hash).map(ResponderId::KeyHash))?,
                produced_at: part(self, OCSP_resp_get0_produced_at(basic))?,
                algorithm: part(self, OCSP_resp_get0_tbs_sigalg(basic))?,
                signature: part(self, OCSP_resp_get0_signature(basic))?,
                certificates: certificates.into_iter().flatten().collect(),
                signer: part(self, signer),
            })
        }
    }

    /// Checks the signature, the signer's chain and its authority, as far as the `OCSP_*` flags ask.
    pub fn verify(&self, candidates: &[X509], store: &Store, flags: c_ulong) -> Result<()> {
        let (basic, candidates) = (self.signed()?, stack_of(candidates)?);
        // SAFETY: all three are live, and nothing is kept.
        check(unsafe { ffi::OCSP_basic_verify(basic, candidates.as_ptr(), store.as_ptr(), flags) })?;
        // Under `OCSP_NOCHECKS`, OpenSSL 3.0.2 reports a bad chain and yet succeeds.
        let reported = ErrorStack::get();
        let is_refused = reported.errors().iter().any(|error| error.reason() == Some("certificate verify error"));
        if is_refused { Err(reported.into()) } else { Ok(()) }
    }

    /// Whether the response names `signer`, and that key signed it. Says nothing of authority.
    pub fn is_signed_by(&self, signer: &X509Ref) -> Result<bool> {
        let (basic, candidates) = (self.signed()?, stack_of(&[signer.to_owned()])?);
        let flags = ffi::OCSP_NOINTERN | ffi::OCSP_NOVERIFY;
        // SAFETY: with `OCSP_NOVERIFY` no chain is built, so the store is not used.
        Ok(check(unsafe { ffi::OCSP_basic_verify(basic, candidates.as_ptr(), ptr::null_mut(), flags) }).is_ok())
    }
}
