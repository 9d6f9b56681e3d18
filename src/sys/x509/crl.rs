//! Revocation lists.

use std::cell::OnceCell;
use std::ffi::{c_int, c_long, c_uchar, c_uint};
use std::ops::Deref;
use std::ptr;
use std::rc::Rc;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1BitStringRef, Asn1Integer, Asn1TimeRef};
use openssl::hash::MessageDigest;
use openssl::nid::Nid;
use openssl::stack::StackRef;
use openssl::x509::{
    X509AlgorithmRef, X509Crl, X509CrlRef, X509ExtensionRef, X509NameRef, X509Revoked, X509RevokedRef,
};
use openssl_sys as ffi;

use super::{extension, revoked};
use crate::error::Result;
use crate::sys::bio::Bio;
use crate::sys::pkey::{Family, Identity, Key};
use crate::sys::x509::sm2::Signed;
use crate::sys::{check, non_null};

unsafe extern "C" {
    fn X509_CRL_diff(
        base: *mut ffi::X509_CRL,
        newer: *mut ffi::X509_CRL,
        key: *mut ffi::EVP_PKEY,
        digest: *const ffi::EVP_MD,
        flags: c_uint,
    ) -> *mut ffi::X509_CRL;
    fn X509_CRL_get0_extensions(list: *const ffi::X509_CRL) -> *const ffi::stack_st_X509_EXTENSION;
    fn X509_CRL_get0_signature(
        list: *const ffi::X509_CRL,
        signature: *mut *const ffi::ASN1_BIT_STRING,
        algorithm: *mut *const ffi::X509_ALGOR,
    );
    fn X509_CRL_get_version(list: *const ffi::X509_CRL) -> c_long;
    fn X509_CRL_print(output: *mut ffi::BIO, list: *mut ffi::X509_CRL) -> c_int;
    fn i2d_re_X509_CRL_tbs(list: *mut ffi::X509_CRL, output: *mut *mut c_uchar) -> c_int;
    fn X509_CRL_sign_ctx(list: *mut ffi::X509_CRL, signer: *mut ffi::EVP_MD_CTX) -> c_int;
}

/// Another reference to the same list.
pub fn share(crl: &X509CrlRef) -> X509Crl {
    // SAFETY: the list is live, and the new reference is the one that `X509Crl` frees.
    unsafe {
        ffi::X509_CRL_up_ref(crl.as_ptr());
        X509Crl::from_ptr(crl.as_ptr())
    }
}

pub(super) fn extensions(crl: &X509CrlRef) -> impl Iterator<Item = &X509ExtensionRef> {
    // SAFETY: the stack belongs to the list, which cannot change while it is borrowed.
    unsafe { extension::each_in(X509_CRL_get0_extensions(crl.as_ptr())) }
}

/// The extensions that hold the number of a list.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Own,
    /// Of the list that a delta starts from.
    Base,
}

impl Number {
    pub fn nid(self) -> Nid {
        match self {
            Self::Own => Nid::CRL_NUMBER,
            Self::Base => Nid::DELTA_CRL,
        }
    }

    /// `None` if the extension is absent, repeated or malformed.
    pub fn of(self, crl: &X509CrlRef) -> Option<Asn1Integer> {
        // SAFETY: both extensions decode to a new INTEGER, which is ours.
        unsafe {
            let number = ffi::X509_CRL_get_ext_d2i(crl.as_ptr(), self.nid().as_raw(), ptr::null_mut(), ptr::null_mut());
            (!number.is_null()).then(|| Asn1Integer::from_ptr(number.cast()))
        }
    }
}

/// A CRL that is copied before it is changed, if a store or a message may refer to it.
pub struct List {
    list: Rc<X509Crl>,
    /// `None` while `list` itself may be shared; after that, the copy that others were last given.
    snapshot: Option<OnceCell<Rc<X509Crl>>>,
    /// The encoding that the signature was made for, if the list has been edited since.
    as_signed: Option<Rc<[u8]>>,
}

impl From<X509Crl> for List {
    fn from(list: X509Crl) -> Self {
        Self { list: Rc::new(list), snapshot: None, as_signed: None }
    }
}

impl Deref for List {
    type Target = X509CrlRef;

    fn deref(&self) -> &X509CrlRef {
        &self.list
    }
}

impl List {
    pub const VERSION_2: c_long = 1;

    pub fn new(last_update: &Asn1TimeRef) -> Result<Self> {
        // SAFETY: the new list is ours.
        let list = unsafe { X509Crl::from_ptr(non_null(ffi::X509_CRL_new())?) };
        let mut list = Self::private(list);
        list.set_last_update(last_update)?;
        Ok(list)
    }

    fn private(list: X509Crl) -> Self {
        Self { list: Rc::new(list), snapshot: Some(OnceCell::new()), as_signed: None }
    }

    /// The list as it is now, for others to keep. OpenSSL notes a list's scope, number and reasons only
    /// while it decodes, so one that was built or changed in place would be misjudged.
    pub fn snapshot(&self) -> Result<Self> {
        let list = match &self.snapshot {
            None => &self.list,
            Some(snapshot) => match snapshot.get() {
                Some(copy) => copy,
                None => {
                    let copy = self.copy()?;
                    snapshot.get_or_init(|| copy.list)
                }
            },
        };
        Ok(Self { list: Rc::clone(list), snapshot: None, as_signed: self.as_signed.clone() })
    }

    fn copy(&self) -> Result<Self> {
        if self.is_signed() { Ok(Self::private(X509Crl::from_der(&self.to_der()?)?)) } else { self.copy_fields() }
    }

    /// A list without a signature has no encoding to copy it by.
    fn copy_fields(&self) -> Result<Self> {
        let mut copy = Self::new(self.last_update())?;
        copy.set_version(self.version())?;
        copy.set_issuer(self.issuer_name())?;
        self.next_update().map_or(Ok(()), |time| copy.set_next_update(time))?;
        self.extensions().try_for_each(|extension| copy.set_extension(extension))?;
        self.entries().try_for_each(|entry| copy.add(entry.to_owned()?))?;
        Ok(copy)
    }

    pub fn version(&self) -> c_long {
        // SAFETY: the list is live.
        unsafe { X509_CRL_get_version(self.as_ptr()) }
    }

    pub fn entries(&self) -> impl Iterator<Item = &X509RevokedRef> {
        self.get_revoked().into_iter().flatten()
    }

    pub fn count(&self) -> usize {
        self.get_revoked().map_or(0, StackRef::len)
    }

    pub fn extensions(&self) -> impl Iterator<Item = &X509ExtensionRef> {
        extensions(self)
    }

    pub fn number(&self) -> Option<Asn1Integer> {
        Number::Own.of(self)
    }

    pub fn signature(&self) -> Option<(&X509AlgorithmRef, &Asn1BitStringRef)> {
        let (mut signature, mut algorithm) = (ptr::null(), ptr::null());
        // SAFETY: both are fields embedded in the list, so they are never null and live as long.
        let (algorithm, signature) = unsafe {
            X509_CRL_get0_signature(self.as_ptr(), &mut signature, &mut algorithm);
            (X509AlgorithmRef::from_ptr(algorithm.cast_mut()), Asn1BitStringRef::from_ptr(signature.cast_mut()))
        };
        (!signature.is_empty()).then_some((algorithm, signature))
    }

    pub fn is_signed(&self) -> bool {
        self.signature().is_some()
    }

    pub fn has_changed_since_signing(&self) -> Result<bool> {
        self.as_signed.as_ref().map_or(Ok(false), |signed| Ok(**signed != *self.to_der()?))
    }

    pub fn to_text(&self) -> Result<Vec<u8>> {
        // SAFETY: both are live, and printing only reads the list.
        Bio::capture(|out| unsafe { X509_CRL_print(out, self.as_ptr()) } > 0)
    }

    /// The unsigned delta CRL that leads to `newer`. Both lists must have been signed by `key`.
    pub fn delta(&self, newer: &X509CrlRef, key: &Key) -> Result<Self> {
        let base = self.snapshot()?;
        // Given the key, OpenSSL checks both lists, but knows only the empty SM2 identity.
        let is_signed = |list: &X509CrlRef| list.is_signed_by(key, &Identity::default()).unwrap_or(false);
        let is_checked = key.family() == Family::Sm2 && is_signed(&base) && is_signed(newer);
        let key = if is_checked { ptr::null_mut() } else { key.as_ptr() };
        // SAFETY: the arguments are live or null, and without a digest nothing is signed. The result is ours.
        let list =
            unsafe { X509Crl::from_ptr(non_null(X509_CRL_diff(base.as_ptr(), newer.as_ptr(), key, ptr::null(), 0))?) };
        Ok(Self::private(list))
    }

    /// The list, for a call that changes it.
    fn edit(&mut self) -> Result<*mut ffi::X509_CRL> {
        if self.as_signed.is_none() && self.is_signed() {
            self.as_signed = Some(self.to_der()?.into());
        }
        if self.snapshot.is_none() {
            *self = Self { as_signed: self.as_signed.clone(), ..self.copy()? };
            if self.is_signed() {
                // Not every setter of every version discards the bytes that were decoded.
                // SAFETY: without an output this only measures, after marking those bytes as stale.
                check(unsafe { i2d_re_X509_CRL_tbs(self.as_ptr(), ptr::null_mut()) })?;
            }
        }
        self.snapshot = Some(OnceCell::new());
        Ok(self.as_ptr())
    }

    pub fn set_version(&mut self, version: c_long) -> Result<()> {
        // SAFETY: the list is ours alone.
        check(unsafe { ffi::X509_CRL_set_version(self.edit()?, version) }).map(drop)
    }

    pub fn set_issuer(&mut self, name: &X509NameRef) -> Result<()> {
        // SAFETY: the list is ours alone, and copies the name.
        check(unsafe { ffi::X509_CRL_set_issuer_name(self.edit()?, name.as_ptr()) }).map(drop)
    }

    pub fn set_last_update(&mut self, time: &Asn1TimeRef) -> Result<()> {
        // SAFETY: the list is ours alone, and copies the time.
        check(unsafe { ffi::X509_CRL_set1_lastUpdate(self.edit()?, time.as_ptr()) }).map(drop)
    }

    pub fn set_next_update(&mut self, time: &Asn1TimeRef) -> Result<()> {
        // SAFETY: the list is ours alone, and copies the time.
        check(unsafe { ffi::X509_CRL_set1_nextUpdate(self.edit()?, time.as_ptr()) }).map(drop)
    }

    /// Replaces an extension of the same type: verifiers refuse a list that has two.
    pub fn set_extension(&mut self, extension: &X509ExtensionRef) -> Result<()> {
        let list = self.edit()?;
        // SAFETY: the list is ours alone. It hands over what it deletes (null for the position -1,
        // which is harmless to free) and copies what it adds, at the end for -1.
        unsafe {
            let position = ffi::X509_CRL_get_ext_by_OBJ(list, ffi::X509_EXTENSION_get_object(extension.as_ptr()), -1);
            ffi::X509_EXTENSION_free(ffi::X509_CRL_delete_ext(list, position));
            check(ffi::X509_CRL_add_ext(list, extension.as_ptr(), position)).map(drop)
        }
    }

    pub fn add(&mut self, entry: X509Revoked) -> Result<()> {
        // SAFETY: the list is ours alone, and takes the entry over only on success.
        check(unsafe { ffi::X509_CRL_add0_revoked(self.edit()?, entry.as_ptr()) })?;
        std::mem::forget(entry);
        Ok(())
    }

    pub fn sort(&mut self) -> Result<()> {
        // SAFETY: the list is ours alone, and no entry is borrowed.
        check(unsafe { ffi::X509_CRL_sort(self.edit()?) }).map(drop)
    }

    /// Raises the version if the list needs it, as version 1 has no extensions.
    pub fn sign(&mut self, key: &Key, digest: MessageDigest, identity: &Identity) -> Result<()> {
        if self.extensions().chain(self.entries().flat_map(revoked::extensions)).next().is_some() {
            self.set_version(Self::VERSION_2)?;
        }
        // SAFETY: the list is ours alone; the key is live, and the digest static or null.
        check(unsafe {
            match key.sm2_signer(digest, identity)? {
                Some(signer) => X509_CRL_sign_ctx(self.edit()?, signer.as_ptr()),
                None => ffi::X509_CRL_sign(self.edit()?, key.as_ptr(), digest.as_ptr()),
            }
        })?;
        self.as_signed = None;
        Ok(())
    }
}
