//! Making messages. Each begins as a draft, and is finished by its content.

use std::ffi::{c_char, c_int, c_long};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::hash::MessageDigest;
use openssl::nid::Nid;
use openssl::stack::StackRef;
use openssl::x509::{X509, X509CrlRef, X509Ref};
use openssl_sys as ffi;

use super::{MOST_SIGNERS, Pkcs7};
use crate::error::{Error, Explain, Result};
use crate::sys::bio::Source;
use crate::sys::cipher::Cipher;
use crate::sys::pkey::Key;
use crate::sys::{check, non_null};

unsafe extern "C" {
    fn PKCS7_ctrl(message: *mut ffi::PKCS7, command: c_int, number: c_long, text: *mut c_char) -> c_long;
    fn PKCS7_add_crl(message: *mut ffi::PKCS7, crl: *mut ffi::X509_CRL) -> c_int;
    fn PKCS7_set_content(message: *mut ffi::PKCS7, content: *mut ffi::PKCS7) -> c_int;
    fn PKCS7_set_digest(message: *mut ffi::PKCS7, digest: *const ffi::EVP_MD) -> c_int;
    fn PKCS7_final(message: *mut ffi::PKCS7, content: *mut ffi::BIO, flags: c_int) -> c_int;
    fn PKCS7_sign_add_signer(
        message: *mut ffi::PKCS7,
        certificate: *mut ffi::X509,
        key: *mut ffi::EVP_PKEY,
        digest: *const ffi::EVP_MD,
        flags: c_int,
    ) -> *mut ffi::PKCS7_SIGNER_INFO;
}

/// Who will sign, and how. They join the message last, so that the digest can be chosen until then.
#[derive(Default)]
pub(super) struct Draft {
    signers: Vec<Signer>,
    digest: Option<MessageDigest>,
    flags: c_int,
    /// The message means nothing without content.
    needs_content: bool,
    /// Finishing it failed, and left it half made.
    spoilt: bool,
}

pub struct Signer {
    pub certificate: X509,
    pub key: Key,
}

impl Pkcs7 {
    /// Only signed and digested messages can hold another.
    pub fn empty(kind: Nid, content_kind: Nid) -> Result<Self> {
        // SAFETY: the message has an owner before anything can fail, and gets its body with its type.
        unsafe {
            let message = openssl::pkcs7::Pkcs7::from_ptr(non_null(ffi::PKCS7_new())?);
            check(ffi::PKCS7_set_type(message.as_ptr(), kind.as_raw()))?;
            check(ffi::PKCS7_content_new(message.as_ptr(), content_kind.as_raw()))?;
            Ok(Self { message, draft: Some(Draft::default()), is_refilled: false })
        }
    }

    /// A signed message with neither signers nor content, to carry certificates and CRLs.
    pub fn bundle() -> Result<Self> {
        let flags = ffi::PKCS7_DETACHED | ffi::PKCS7_PARTIAL;
        // SAFETY: a partial message needs no signer, certificates or content.
        unsafe {
            Self::from_ptr(ffi::PKCS7_sign(ptr::null_mut(), ptr::null_mut(), ptr::null_mut(), ptr::null_mut(), flags))
        }
    }

    pub fn signed_draft(signers: Vec<Signer>, others: &StackRef<X509>, flags: c_int) -> Result<Self> {
        if signers.len() > MOST_SIGNERS {
            return Err(Error::failure(format!("a message can have at most {MOST_SIGNERS} signers")));
        }
        let flags = flags & !ffi::PKCS7_REUSE_DIGEST | ffi::PKCS7_PARTIAL;
        // SAFETY: a partial message needs no signer or content, and takes its own references to `others`.
        let message = unsafe {
            Self::from_ptr(ffi::PKCS7_sign(ptr::null_mut(), ptr::null_mut(), others.as_ptr(), ptr::null_mut(), flags))?
        };
        Ok(Self { draft: Some(Draft { signers, flags, needs_content: true, ..Draft::default() }), ..message })
    }

    pub fn enveloped_draft(recipients: &StackRef<X509>, cipher: &Cipher, flags: c_int) -> Result<Self> {
        // The message keeps the pointer without a reference, so it has to be the static description.
        let cipher =
            openssl::symm::Cipher::from_nid(cipher.nid()).ok_or_else(|| Error::failure("the cipher has no OID"))?;
        // SAFETY: a streamed message needs no content yet, and takes its own references to the recipients.
        let message = unsafe {
            Self::from_ptr(ffi::PKCS7_encrypt(
                recipients.as_ptr(),
                ptr::null_mut(),
                cipher.as_ptr(),
                ffi::PKCS7_STREAM,
            ))?
        };
        Ok(Self { draft: Some(Draft { flags, needs_content: true, ..Draft::default() }), ..message })
    }

    pub fn add_certificate(&mut self, certificate: &X509Ref) -> Result<()> {
        // SAFETY: OpenSSL checks the type, and takes its own reference.
        check(unsafe { ffi::PKCS7_add_certificate(self.as_ptr(), certificate.as_ptr()) }).map(drop)
    }

    pub fn add_crl(&mut self, crl: &X509CrlRef) -> Result<()> {
        // SAFETY: OpenSSL checks the type, and takes its own reference.
        check(unsafe { PKCS7_add_crl(self.as_ptr(), crl.as_ptr()) }).map(drop)
    }

    pub fn set_content(&mut self, content: Self) -> Result<()> {
        self.require_finished()?;
        // SAFETY: OpenSSL checks the type. On success it frees the old content and owns the new.
        check(unsafe { PKCS7_set_content(self.as_ptr(), content.as_ptr()) })?;
        std::mem::forget(content.message);
        (self.draft, self.is_refilled) = (None, true);
        Ok(())
    }

    pub fn is_refilled(&self) -> bool {
        self.is_refilled
    }

    pub fn set_digest(&mut self, digest: MessageDigest) -> Result<()> {
        let kind = self.kind();
        match &mut self.draft {
            Some(draft) if kind == Nid::PKCS7_SIGNED => draft.digest = Some(digest),
            Some(_) if kind == Nid::PKCS7_DIGEST => {
                // SAFETY: the message is of the one type that this call acts on, and keeps only the OID.
                check(unsafe { PKCS7_set_digest(self.as_ptr(), digest.as_ptr()) })?;
            }
            _ => return Err(Error::failure("only an unfinished signed or digested message takes a digest")),
        }
        Ok(())
    }

    /// Signs, digests or encrypts `content`. OpenSSL cannot do that twice, even after a failure.
    pub fn finish(&mut self, content: &[u8], flags: c_int) -> Result<()> {
        const SET_DETACHED: c_int = 1;
        let content = Source::new(content)?;
        let draft = self.draft.take_if(|draft| !draft.spoilt);
        let draft = draft.ok_or_else(|| Error::failure("the message is already finished, or failed to"))?;
        self.draft = Some(Draft { needs_content: true, spoilt: true, ..Draft::default() });
        let flags = draft.flags | flags & !ffi::PKCS7_REUSE_DIGEST;
        if flags & ffi::PKCS7_DETACHED != 0 && self.kind() == Nid::PKCS7_SIGNED {
            // SAFETY: the message is a signed one, and nothing borrows its content.
            unsafe { PKCS7_ctrl(self.as_ptr(), SET_DETACHED, 1, ptr::null_mut()) };
        }
        for Signer { certificate, key } in &draft.signers {
            let digest = draft.digest.map_or(ptr::null(), |digest| digest.as_ptr());
            // SAFETY: the message takes its own references, and owns the result. Null is the key's default digest.
            non_null(unsafe {
                PKCS7_sign_add_signer(self.as_ptr(), certificate.as_ptr(), key.as_ptr(), digest, flags)
            })
            .context(format_args!("cannot sign with this {} key", key.algorithm().to_string_lossy()))?;
        }
        // Left to itself, OpenSSL rewrites line ends, and so damages whatever is not text.
        let flags = if flags & (ffi::PKCS7_TEXT | ffi::PKCS7_CRLFEOL) == 0 { flags | ffi::PKCS7_BINARY } else { flags };
        // SAFETY: a draft has no content yet, and the source is only read.
        check(unsafe { PKCS7_final(self.as_ptr(), content.as_ptr(), flags) })?;
        self.draft = None;
        Ok(())
    }

    pub(super) fn require_finished(&self) -> Result<()> {
        match &self.draft {
            Some(draft) if draft.needs_content => {
                Err(Error::failure("the message is unfinished: call its final method"))
            }
            _ => Ok(()),
        }
    }
}
