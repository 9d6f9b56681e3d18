//! The fields of a message, lent for as long as it is borrowed.

use foreign_types::ForeignTypeRef;
use openssl::asn1::{Asn1IntegerRef, Asn1ObjectRef, Asn1OctetStringRef};
use openssl::nid::Nid;
use openssl::stack::StackRef;
use openssl::x509::{X509, X509AlgorithmRef, X509Crl, X509CrlRef, X509NameRef};
use openssl_sys as ffi;

use super::{ASN1_item_dup, PKCS7_it, Pkcs7};
use crate::error::Result;
use crate::sys::structure::{members, part};
use crate::sys::x509::attribute::Attribute;
use crate::sys::x509::crl::share;

enum Body<'a> {
    Data(&'a Asn1OctetStringRef),
    Signed(&'a ffi::PKCS7_SIGNED),
    SignedAndEnveloped(&'a ffi::PKCS7_SIGN_ENVELOPE),
    Digested(&'a ffi::PKCS7_DIGEST),
    Other,
    Absent,
}

/// # Safety
/// `message` is live, and unchanged for `'a`.
unsafe fn body<'a>(message: *const ffi::PKCS7) -> Body<'a> {
    // SAFETY: the type says which member of the union is in use, and all of them are pointers.
    unsafe {
        let body = &(*message).d;
        match Nid::from_raw(ffi::OBJ_obj2nid((*message).type_)) {
            _ if body.ptr.is_null() => Body::Absent,
            Nid::PKCS7_DATA => Body::Data(Asn1OctetStringRef::from_ptr(body.data)),
            Nid::PKCS7_SIGNED => Body::Signed(&*body.sign),
            Nid::PKCS7_SIGNEDANDENVELOPED => Body::SignedAndEnveloped(&*body.signed_and_enveloped),
            Nid::PKCS7_DIGEST => Body::Digested(&*body.digest),
            _ => Body::Other,
        }
    }
}

pub struct SignerInfo<'a> {
    pub version: &'a Asn1IntegerRef,
    pub issuer: &'a X509NameRef,
    pub serial: &'a Asn1IntegerRef,
    pub digest: &'a X509AlgorithmRef,
    pub algorithm: &'a X509AlgorithmRef,
    pub signature: &'a Asn1OctetStringRef,
    raw: &'a ffi::PKCS7_SIGNER_INFO,
}

impl SignerInfo<'_> {
    /// Copies of the signed attributes and of the unsigned ones.
    pub fn attributes(&self) -> [Result<Vec<Attribute>>; 2] {
        // SAFETY: each is null or a stack of attributes, which the borrowed message owns.
        [self.raw.auth_attr, self.raw.unauth_attr]
            .map(|stack| unsafe { members(stack.cast()).map(|attribute| Attribute::copy_of(attribute)).collect() })
    }
}

impl Pkcs7 {
    fn body(&self) -> Body<'_> {
        // SAFETY: whatever changes the body takes `&mut self`.
        unsafe { body(self.as_ptr()) }
    }

    pub(super) fn has_body(&self) -> bool {
        !matches!(self.body(), Body::Absent)
    }

    pub fn kind(&self) -> Nid {
        self.message.type_().map_or(Nid::UNDEF, Asn1ObjectRef::nid)
    }

    fn signed(&self) -> Option<&ffi::PKCS7_SIGNED> {
        if let Body::Signed(signed) = self.body() { Some(signed) } else { None }
    }

    /// Of a signed message.
    pub fn version(&self) -> Option<&Asn1IntegerRef> {
        // SAFETY: the message owns the field.
        unsafe { part(self, self.signed()?.version) }
    }

    fn signed_body(&self) -> Option<Body<'_>> {
        // SAFETY: a signed message always has an inner one, which it owns.
        Some(unsafe { body(self.signed()?.contents) })
    }

    pub fn is_detached(&self) -> bool {
        matches!(self.signed_body(), Some(Body::Absent))
    }

    /// A copy of the message that a signed one holds.
    pub fn content(&self) -> Option<Result<Self>> {
        // SAFETY: the inner message is live, and its copy is ours.
        self.signed()
            .filter(|_| !self.is_detached())
            .map(|signed| unsafe { Self::from_ptr(ASN1_item_dup(PKCS7_it(), signed.contents.cast()).cast()) })
    }

    /// Of a message that is plain data.
    pub fn data(&self) -> Option<&Asn1OctetStringRef> {
        if let Body::Data(data) = self.body() { Some(data) } else { None }
    }

    /// Of a digested message.
    pub fn hash(&self) -> Option<&Asn1OctetStringRef> {
        // SAFETY: the message owns the field.
        if let Body::Digested(digested) = self.body() { unsafe { part(self, digested.digest) } } else { None }
    }

    pub(super) fn enclosures(&self) -> Option<(*mut ffi::stack_st_X509, *mut ffi::stack_st_X509_CRL)> {
        match self.body() {
            Body::Signed(body) => Some((body.cert, body.crl)),
            Body::SignedAndEnveloped(body) => Some((body.cert, body.crl)),
            _ => None,
        }
    }

    pub fn certificates(&self) -> Option<&StackRef<X509>> {
        // SAFETY: the message owns the stack.
        unsafe { part(self, self.enclosures()?.0) }
    }

    pub fn crls(&self) -> Option<Vec<X509Crl>> {
        let stack = Some(self.enclosures()?.1).filter(|stack| !stack.is_null())?;
        // SAFETY: the message owns this stack of CRLs.
        Some(unsafe { members(stack.cast()).map(|crl| share(X509CrlRef::from_ptr(crl))).collect() })
    }

    pub fn digests(&self) -> Vec<&X509AlgorithmRef> {
        let stack = match self.body() {
            Body::Signed(body) => body.md_algs,
            Body::SignedAndEnveloped(body) => body.md_algs,
            _ => return Vec::new(),
        };
        // SAFETY: the message owns this stack of algorithms.
        unsafe { members(stack.cast()).map(|algorithm| X509AlgorithmRef::from_ptr(algorithm)).collect() }
    }

    pub fn signers(&self) -> Vec<SignerInfo<'_>> {
        let Some(signed) = self.signed() else { return Vec::new() };
        // SAFETY: the message owns this stack of signers, and only their attributes are optional.
        unsafe {
            members::<ffi::PKCS7_SIGNER_INFO>(signed.signer_info.cast())
                .map(|raw| &*raw)
                .map(|raw| SignerInfo {
                    version: Asn1IntegerRef::from_ptr(raw.version),
                    issuer: X509NameRef::from_ptr((*raw.issuer_and_serial).issuer),
                    serial: Asn1IntegerRef::from_ptr((*raw.issuer_and_serial).serial),
                    digest: X509AlgorithmRef::from_ptr(raw.digest_alg),
                    algorithm: X509AlgorithmRef::from_ptr(raw.digest_enc_alg),
                    signature: Asn1OctetStringRef::from_ptr(raw.enc_digest),
                    raw,
                })
                .collect()
        }
    }
}
