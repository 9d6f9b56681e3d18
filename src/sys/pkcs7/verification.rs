//! Verifying.

use std::ffi::c_int;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::pkcs7::Pkcs7Flags;
use openssl::stack::{Stack, StackRef};
use openssl::x509::X509;
use openssl::x509::store::X509StoreRef;
use openssl_sys as ffi;

use super::Pkcs7;
use crate::error::Result;
use crate::sys::bio::{Bio, Source};
use crate::sys::x509::revocation;
use crate::sys::x509::signer_chain::{SignerChains, Usage};

impl Pkcs7 {
    /// Gives the content that was signed, and the certificate of each signer. Signers are looked for
    /// in `known` first. Given `content`, OpenSSL does not look at what the message holds.
    pub fn verify(
        &self,
        known: &StackRef<X509>,
        trust: &X509StoreRef,
        content: Option<&[u8]>,
        flags: c_int,
    ) -> Result<(Vec<u8>, Stack<X509>)> {
        self.require_finished()?;
        let signers = self.message.signers(known, Pkcs7Flags::from_bits_retain(flags))?;
        let content = content.map(Source::new).transpose()?;
        let content = content.as_ref().map_or(ptr::null_mut(), Source::as_ptr);
        let crls = self.crls().filter(|_| flags & ffi::PKCS7_NOCRL == 0).unwrap_or_default();
        // SAFETY: everything is borrowed for the call, and OpenSSL checks the type of the message.
        let verify = |output| unsafe {
            ffi::PKCS7_verify(self.as_ptr(), known.as_ptr(), trust.as_ptr(), content, output, flags) == 1
        };
        let verified = revocation::with_lists(trust, &crls, || Bio::capture(verify));
        let locate = |error| {
            let uses_chain = flags & ffi::PKCS7_NOCHAIN == 0;
            let enclosed = self.certificates().filter(|_| uses_chain);
            let usage = if uses_chain { Usage::Mail } else { Usage::Any };
            SignerChains { trust, known, enclosed, crls: &crls, usage }.locate(error, &signers)
        };
        Ok((verified.map_err(locate)?, signers))
    }
}
