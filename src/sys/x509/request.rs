//! Certificate requests. The openssl crate can build one or read one, but not change one.

use std::ffi::{c_int, c_long, c_uchar, c_void};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1BitStringRef, Asn1ObjectRef};
use openssl::hash::MessageDigest;
use openssl::nid::Nid;
use openssl::pkey::{Id, PKey};
use openssl::stack::Stack;
use openssl::x509::{X509AlgorithmRef, X509Extension, X509NameRef, X509Req, X509ReqRef};
use openssl_sys as ffi;

use super::algorithm::{ABSENT, X509_ALGOR_set0};
use super::attribute::Attribute;
use super::certificate::i2d_X509_PUBKEY;
use crate::error::{Explain, Result};
use crate::sys::asn1::whole_bytes;
use crate::sys::pkey::{Identity, Key};
use crate::sys::structure::encode;
use crate::sys::{check, non_null};

unsafe extern "C" {
    fn OBJ_find_sigid_by_algs(signature: *mut c_int, digest: c_int, key: c_int) -> c_int;
    pub(super) fn X509_PUBKEY_get0_param(
        oid: *mut *mut ffi::ASN1_OBJECT,
        key: *mut *const c_uchar,
        length: *mut c_int,
        algorithm: *mut *mut ffi::X509_ALGOR,
        info: *const c_void,
    ) -> c_int;
    fn X509_REQ_add1_attr(request: *mut ffi::X509_REQ, attribute: *mut ffi::X509_ATTRIBUTE) -> c_int;
    fn X509_REQ_get0_signature(
        request: *const ffi::X509_REQ,
        signature: *mut *const ffi::ASN1_BIT_STRING,
        algorithm: *mut *const ffi::X509_ALGOR,
    );
    fn X509_REQ_get_X509_PUBKEY(request: *mut ffi::X509_REQ) -> *mut c_void;
    fn X509_REQ_set0_signature(request: *mut ffi::X509_REQ, signature: *mut ffi::ASN1_BIT_STRING);
    fn i2d_re_X509_REQ_tbs(request: *mut ffi::X509_REQ, output: *mut *mut c_uchar) -> c_int;
    fn X509_REQ_sign_ctx(request: *mut ffi::X509_REQ, signer: *mut ffi::EVP_MD_CTX) -> c_int;
}

/// The attributes that can hold a request's extensions.
const EXTENSION_HOLDERS: [c_int; 2] = [ffi::NID_ext_req, ffi::NID_ms_ext_req];

pub fn signature(request: &X509ReqRef) -> Option<(&X509AlgorithmRef, &Asn1BitStringRef)> {
    let (mut signature, mut algorithm) = (ptr::null(), ptr::null());
    // SAFETY: both belong to the request. The algorithm is embedded in it; the signature may be null.
    unsafe {
        X509_REQ_get0_signature(request.as_ptr(), &mut signature, &mut algorithm);
        let signature = (!signature.is_null()).then(|| Asn1BitStringRef::from_ptr(signature.cast_mut()))?;
        (!signature.is_empty()).then(|| (X509AlgorithmRef::from_ptr(algorithm.cast_mut()), signature))
    }
}

/// The OID that the key is filed under, if there is a key.
pub fn key_algorithm(request: &X509ReqRef) -> Option<&Asn1ObjectRef> {
    let (mut oid, mut key, mut length) = (ptr::null_mut(), ptr::null(), 0);
    // SAFETY: every request has key information, perhaps empty, and owns the OID in it.
    unsafe {
        let info = X509_REQ_get_X509_PUBKEY(request.as_ptr());
        X509_PUBKEY_get0_param(&mut oid, &mut key, &mut length, ptr::null_mut(), info);
        (length > 0).then(|| Asn1ObjectRef::from_ptr(oid))
    }
}

/// The SubjectPublicKeyInfo as the request has it.
pub fn key_info(request: &X509ReqRef) -> Result<Vec<u8>> {
    // SAFETY: every request owns key information. The output is null, or has room for the length that a
    // null one gave.
    encode(|out| unsafe { i2d_X509_PUBKEY(X509_REQ_get_X509_PUBKEY(request.as_ptr()), out) })
}

/// Whether the request has lists of extensions that differ. [`extensions`] sees only the first.
pub fn has_rival_extensions(request: &X509ReqRef) -> Result<bool> {
    let mut lists = Vec::new();
    for position in 0..attribute_count(request) {
        let found = attribute(request, position)?;
        if let Some(holder) = found.filter(|found| EXTENSION_HOLDERS.contains(&found.object().nid().as_raw())) {
            // An attribute without a value hides those after it too.
            lists.extend(holder.value(0).is_none().then(Vec::new));
            lists.extend(holder.values().map(|list| list.to_der()).collect::<Result<Vec<_>>>()?);
        }
    }
    Ok(lists.iter().any(|list| *list != lists[0]))
}

pub fn extensions(request: &X509ReqRef) -> Result<Vec<X509Extension>> {
    // Some versions do not tell no extensions from damaged ones.
    if extension_holder(request).is_none() { Ok(Vec::new()) } else { Ok(request.extensions()?.into_iter().collect()) }
}

fn extension_holder(request: &X509ReqRef) -> Option<usize> {
    // SAFETY: the request is live, and -1 searches from the start.
    let position = |&nid| unsafe { ffi::X509_REQ_get_attr_by_NID(request.as_ptr(), nid, -1) }.try_into().ok();
    EXTENSION_HOLDERS.iter().find_map(position)
}

pub fn attribute_count(request: &X509ReqRef) -> usize {
    // SAFETY: the request is live. The count is -1 if it has no stack of attributes.
    unsafe { ffi::X509_REQ_get_attr_count(request.as_ptr()) }.try_into().unwrap_or(0)
}

pub fn attribute(request: &X509ReqRef, position: usize) -> Result<Option<Attribute>> {
    // SAFETY: the position is in range, and the request's attribute is only copied.
    (position < attribute_count(request))
        .then(|| unsafe { Attribute::copy_of(ffi::X509_REQ_get_attr(request.as_ptr(), position as c_int)) })
        .transpose()
}

/// Changes a request.
pub struct Editor<'a>(&'a mut X509ReqRef);

impl<'a> Editor<'a> {
    pub fn new(request: &'a mut X509ReqRef) -> Result<Self> {
        let mut editor = Self(request);
        // Not every setter of every version discards the bytes that were decoded.
        if signature(editor.0).is_some() {
            editor.signed_part()?;
        }
        Ok(editor)
    }

    /// The bytes that a signature covers, encoded afresh.
    pub fn signed_part(&mut self) -> Result<Vec<u8>> {
        // SAFETY: the output is null, or has room for the length that a null one gave.
        encode(|out| unsafe { i2d_re_X509_REQ_tbs(self.0.as_ptr(), out) })
    }

    pub fn set_version(&mut self, version: c_long) -> Result<()> {
        // SAFETY: the request is borrowed exclusively.
        check(unsafe { ffi::X509_REQ_set_version(self.0.as_ptr(), version) }).map(drop)
    }

    pub fn set_subject(&mut self, name: &X509NameRef) -> Result<()> {
        // SAFETY: the request is borrowed exclusively, and copies the name.
        check(unsafe { ffi::X509_REQ_set_subject_name(self.0.as_ptr(), name.as_ptr()) }).map(drop)
    }

    /// Takes the public half only: OpenSSL would keep a private key, and hand it out again.
    pub fn set_key(&mut self, key: &Key) -> Result<()> {
        let public = PKey::public_key_from_der(&key.public_key_to_der()?)?;
        // SAFETY: the request is borrowed exclusively, and takes its own reference to the key.
        check(unsafe { ffi::X509_REQ_set_pubkey(self.0.as_ptr(), public.as_ptr()) }).map(drop)
    }

    /// A request has one attribute for all its extensions, so the old one goes.
    pub fn set_extensions(&mut self, extensions: Vec<X509Extension>) -> Result<()> {
        let mut stack = Stack::new()?;
        extensions.into_iter().try_for_each(|extension| stack.push(extension))?;
        while let Some(position) = extension_holder(self.0) {
            self.remove_attribute(position)?;
        }
        if stack.is_empty() {
            return Ok(());
        }
        // SAFETY: the request is borrowed exclusively, and encodes the stack without keeping it.
        check(unsafe { ffi::X509_REQ_add_extensions(self.0.as_ptr(), stack.as_ptr()) }).map(drop)
    }

    pub fn add_attribute(&mut self, attribute: &Attribute) -> Result<()> {
        // SAFETY: the request is borrowed exclusively, and copies the attribute.
        check(unsafe { X509_REQ_add1_attr(self.0.as_ptr(), attribute.as_ptr()) }).map(drop)
    }

    pub fn remove_attribute(&mut self, position: usize) -> Result<Option<Attribute>> {
        // SAFETY: the position is in range, and the request hands over what it deletes.
        (position < attribute_count(self.0))
            .then(|| unsafe { Attribute::from_ptr(ffi::X509_REQ_delete_attr(self.0.as_ptr(), position as c_int)) })
            .transpose()
    }

    pub fn sign(&mut self, key: &Key, digest: MessageDigest, identity: &Identity) -> Result<()> {
        // SAFETY: the request is borrowed exclusively; the key is live, and the digest static or null.
        check(unsafe {
            match key.sm2_signer(digest, identity)? {
                Some(signer) => X509_REQ_sign_ctx(self.0.as_ptr(), signer.as_ptr()),
                None => ffi::X509_REQ_sign(self.0.as_ptr(), key.as_ptr(), digest.as_ptr()),
            }
        })
        .map(drop)
    }

    /// Attaches a signature that was made elsewhere.
    pub fn set_signature(&mut self, key: &Key, digest: MessageDigest, signature: &[u8]) -> Result<()> {
        let digest = if digest.as_ptr().is_null() { Nid::UNDEF } else { digest.type_() };
        let mut algorithm = 0;
        // SAFETY: this only looks the pair up in OpenSSL's table.
        check(unsafe { OBJ_find_sigid_by_algs(&mut algorithm, digest.as_raw(), key.id().as_raw()) })
            .explain("no signature algorithm joins this key and this digest")?;
        let signature = whole_bytes(signature)?;
        let tag = if key.id() == Id::RSA { ffi::V_ASN1_NULL } else { ABSENT };
        let mut field = ptr::null();
        // SAFETY: the algorithm is a field of the request, which is borrowed exclusively. The OID lives
        // in OpenSSL's table, and the request takes the signature over.
        unsafe {
            X509_REQ_get0_signature(self.0.as_ptr(), ptr::null_mut(), &mut field);
            let oid = non_null(ffi::OBJ_nid2obj(algorithm))?;
            check(X509_ALGOR_set0(field.cast_mut(), oid, tag, ptr::null_mut()))?;
            X509_REQ_set0_signature(self.0.as_ptr(), signature.as_ptr());
        }
        std::mem::forget(signature);
        Ok(())
    }
}

pub fn copy(request: &X509ReqRef) -> Result<X509Req> {
    if signature(request).is_some() {
        return Ok(X509Req::from_der(&request.to_der()?)?);
    }
    // Without a signature there is no encoding to copy it by.
    let mut copy = X509Req::builder()?.build();
    let mut editor = Editor::new(&mut copy)?;
    editor.set_version(request.version().into())?;
    editor.set_subject(request.subject_name())?;
    if key_algorithm(request).is_some() {
        editor.set_key(&request.public_key()?.into())?;
    }
    for position in 0..attribute_count(request) {
        attribute(request, position)?.map_or(Ok(()), |attribute| editor.add_attribute(&attribute))?;
    }
    Ok(copy)
}
