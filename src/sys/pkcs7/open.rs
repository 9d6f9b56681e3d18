//! Verifying and decrypting.

use std::ffi::{CString, c_char, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::nid::Nid;
use openssl::pkcs7::Pkcs7Flags;
use openssl::stack::{Stack, StackRef};
use openssl::x509::store::X509StoreRef;
use openssl::x509::{X509, X509Ref, X509StoreContext};
use openssl_sys as ffi;

use super::Pkcs7;
use crate::error::{Error, Explain, Result};
use crate::sys::bio::{Bio, Source};
use crate::sys::cipher::Cipher;
use crate::sys::pkey::Key;

unsafe extern "C" {
    fn X509_STORE_CTX_set_default(context: *mut ffi::X509_STORE_CTX, name: *const c_char) -> c_int;
    fn X509_STORE_CTX_set0_crls(context: *mut ffi::X509_STORE_CTX, crls: *mut ffi::stack_st_X509_CRL);
}

impl Pkcs7 {
    /// Gives the content that was signed, and the certificate of each signer. Signers are looked for
    /// in `known` first.
    pub fn verify(
        &self,
        known: &StackRef<X509>,
        trust: &X509StoreRef,
        content: Option<&[u8]>,
        flags: c_int,
    ) -> Result<(Vec<u8>, Stack<X509>)> {
        self.require_finished()?;
        // OpenSSL would vouch for the message without a look at what it holds.
        if content.zip(self.signed_data()).is_some_and(|(given, held)| given != held) {
            return Err(Error::failure("the message holds content that differs from the content given"));
        }
        let signers = self.message.signers(known, Pkcs7Flags::from_bits_retain(flags))?;
        let content = content.map(Source::new).transpose()?;
        let content = content.as_ref().map_or(ptr::null_mut(), Source::as_ptr);
        // SAFETY: everything is borrowed for the call, and OpenSSL checks the type of the message.
        let verified = Bio::capture(|output| unsafe {
            ffi::PKCS7_verify(self.as_ptr(), known.as_ptr(), trust.as_ptr(), content, output, flags) == 1
        });
        let was_chain =
            |error: &Error| error.reports().iter().any(|report| report.reason == "certificate verify error");
        if verified.as_ref().is_err_and(was_chain) {
            for signer in &signers {
                if let Some(fault) = self.chain_fault(signer, known, trust, flags)? {
                    return verified.explain(fault).map(|content| (content, signers));
                }
            }
        }
        Ok((verified?, signers))
    }

    /// `PKCS7_verify` does not say where a chain failed, so this builds it again in the same way.
    fn chain_fault(
        &self,
        signer: &X509Ref,
        known: &StackRef<X509>,
        trust: &X509StoreRef,
        flags: c_int,
    ) -> Result<Option<String>> {
        let uses_chain = flags & ffi::PKCS7_NOCHAIN == 0;
        let mut untrusted = Stack::new()?;
        for certificate in known.iter().chain(self.certificates().filter(|_| uses_chain).into_iter().flatten()) {
            untrusted.push(certificate.to_owned())?;
        }
        let crls =
            self.enclosures().filter(|_| flags & ffi::PKCS7_NOCRL == 0).map_or(ptr::null_mut(), |(_, crls)| crls);
        Ok(X509StoreContext::new()?.init(trust, signer, &untrusted, |context| {
            // SAFETY: the context is initialised, and is cleaned up while the message still holds the CRLs.
            unsafe {
                if uses_chain {
                    X509_STORE_CTX_set_default(context.as_ptr(), c"smime_sign".as_ptr());
                }
                X509_STORE_CTX_set0_crls(context.as_ptr(), crls);
            }
            Ok((!context.verify_cert()?).then(|| format!("{} at depth {}", context.error(), context.error_depth())))
        })?)
    }

    pub fn decrypt(&self, certificate: &X509Ref, key: &Key, flags: c_int) -> Result<Vec<u8>> {
        self.require_finished()?;
        let cipher = self.cipher().ok_or_else(|| Error::failure("the message is not enveloped"))?;
        // Asking for an old cipher by name loads its provider.
        if let Some(name) =
            Some(cipher).filter(|&nid| nid != Nid::UNDEF).and_then(|nid| CString::new(nid.short_name().ok()?).ok())
        {
            Cipher::find(&name)?;
        }
        // SAFETY: everything is borrowed for the call.
        Bio::capture(|output| unsafe {
            ffi::PKCS7_decrypt(self.as_ptr(), key.as_ptr(), certificate.as_ptr(), output, flags) == 1
        })
    }
}
