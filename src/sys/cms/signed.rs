//! Making SignedData, and signed receipts (RFC 2634).

use std::ffi::c_int;
use std::ptr::{self, null_mut};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::nid::Nid;
use openssl::stack::Stack;
use openssl::x509::X509;
use openssl_sys::{self as ffi, CMS_ContentInfo, EVP_PKEY, stack_st_X509};

use super::{BINARY, DETACHED, Flags, Message, PARTIAL, Passage, require_identifier};
use crate::error::{Error, Explain, Result};
use crate::sys::digest::Digest;
use crate::sys::library::running_version;
use crate::sys::pkey::Key;
use crate::sys::structure::members;
use crate::sys::x509::certificate::require_pair;
use crate::sys::{check, int_length, non_null};

/// `CMS_SignerInfo`, which belongs to its message.
pub(super) enum Info {}

unsafe extern "C" {
    fn CMS_add1_signer(
        cms: *mut CMS_ContentInfo,
        certificate: *mut ffi::X509,
        key: *mut EVP_PKEY,
        digest: *const ffi::EVP_MD,
        flags: Flags,
    ) -> *mut Info;
    fn CMS_SignerInfo_get0_pkey_ctx(info: *mut Info) -> *mut ffi::EVP_PKEY_CTX;
    fn CMS_add1_cert(cms: *mut CMS_ContentInfo, certificate: *mut ffi::X509) -> c_int;
    fn CMS_get1_certs(cms: *mut CMS_ContentInfo) -> *mut stack_st_X509;
    fn CMS_get0_SignerInfos(cms: *mut CMS_ContentInfo) -> *mut ffi::OPENSSL_STACK;
    fn CMS_signed_get_attr_by_NID(info: *const Info, nid: c_int, after: c_int) -> c_int;
    fn CMS_signed_add1_attr_by_NID(info: *mut Info, nid: c_int, tag: c_int, der: *const u8, length: c_int) -> c_int;
    fn CMS_sign_receipt(
        info: *mut Info,
        certificate: *mut ffi::X509,
        key: *mut EVP_PKEY,
        others: *mut stack_st_X509,
        flags: Flags,
    ) -> *mut CMS_ContentInfo;
}

const RECEIPT_REQUEST: c_int = ffi::NID_id_smime_aa_receiptRequest;

#[derive(Clone)]
pub struct Signer {
    pub certificate: X509,
    key: Key,
    digest: Digest,
    flags: Flags,
    /// A plain RSA key is to sign with PSS.
    is_pss: bool,
    /// The DER of a `ReceiptRequest`.
    pub receipt_request: Option<Vec<u8>>,
}

impl Signer {
    /// Without a `digest`, the key's usual one is taken.
    pub fn new(certificate: X509, key: Key, digest: Option<Digest>, mut flags: Flags) -> Result<Self> {
        require_pair(&certificate, &key)?;
        let usual = key.default_digest()?.map_or_else(|| digest_for_pure_signer(&key, flags), Ok)?;
        let digest = digest.unwrap_or(usual);
        require_rfc_8419(&key, &digest)?;
        require_identifier(&digest)?;
        // Without this OpenSSL signs with PSS, but labels the signature as PKCS#1 v1.5.
        if key.algorithm() == c"RSA-PSS" {
            flags |= ffi::CMS_KEY_PARAM;
        }
        Ok(Self { certificate, key, digest, flags, is_pss: false, receipt_request: None })
    }

    /// Asks for PSS or for PKCS#1 v1.5. `None` leaves that to the key.
    pub fn with_pss(mut self, is_pss: Option<bool>) -> Result<Self> {
        match (self.key.algorithm().to_bytes(), is_pss) {
            (_, None) | (b"RSA", Some(false)) | (b"RSA-PSS", Some(true)) => {}
            (b"RSA", Some(true)) => (self.is_pss, self.flags) = (true, self.flags | ffi::CMS_KEY_PARAM),
            (name, _) => {
                return Err(Error::failure(format!("{} keys cannot sign with that padding", name.escape_ascii())));
            }
        }
        Ok(self)
    }

    pub fn digest(&self) -> Nid {
        self.digest.type_()
    }
}

impl Passage {
    pub fn signing(signer: &Signer, others: &[X509]) -> Result<Self> {
        Self::new(Message::unsigned(std::slice::from_ref(signer), others, BINARY | DETACHED)?).context("cannot sign")
    }
}

/// EdDSA and ML-DSA take no digest, but the attributes that they sign hold one of the content.
fn digest_for_pure_signer(key: &Key, flags: Flags) -> Result<Digest> {
    let name = key.algorithm().to_string_lossy();
    if !key.can_sign() {
        return Err(Error::failure(format!("{name} keys cannot sign")));
    }
    if openssl::version::number() < 0x3050_0000 {
        let version = running_version();
        return Err(Error::failure(format!("OpenSSL {version} cannot sign CMS with {name}; the vendored build can")));
    }
    if flags & ffi::CMS_NOATTR != 0 {
        return Err(Error::failure(format!("a signer with an {name} key needs signed attributes")));
    }
    Digest::named(c"SHA512")
}

/// OpenSSL 4 insists on that RFC's digests. It puts SHA-512 in the place of another, and lacks Ed448's.
fn require_rfc_8419(key: &Key, digest: &Digest) -> Result<()> {
    let refusal = match key.algorithm().to_bytes() {
        _ if openssl::version::number() < 0x4000_0000 => return Ok(()),
        b"ED448" => "ED448; the vendored build can".into(),
        b"ED25519" if digest.name() != "SHA512" => format!("ED25519 and {}; use SHA512", digest.name()),
        _ => return Ok(()),
    };
    Err(Error::failure(format!("OpenSSL {} cannot sign CMS with {refusal}", running_version())))
}

impl Message {
    pub fn signed(content: &[u8], signers: &[Signer], others: &[X509], flags: Flags) -> Result<Self> {
        Self::unsigned(signers, others, flags)?.finish(content, flags).context("cannot sign")
    }

    /// A SignedData that awaits its content.
    fn unsigned(signers: &[Signer], others: &[X509], flags: Flags) -> Result<Self> {
        // SAFETY: with `PARTIAL` neither a signer nor content is needed yet. The new message is ours.
        let message =
            unsafe { Self::from_ptr(ffi::CMS_sign(null_mut(), null_mut(), null_mut(), null_mut(), flags | PARTIAL))? };
        signers.iter().try_for_each(|signer| message.add_signer(signer, PARTIAL))?;
        message.add_certificates(others)
    }

    /// The message with one more signature, over the digest that an earlier signer has signed.
    pub fn cosigned(&self, signer: &Signer) -> Result<Self> {
        let message = self.copy()?;
        if signer.flags & ffi::CMS_NOATTR != 0 {
            return Err(Error::failure("a signer of a finished message needs signed attributes"));
        }
        // OpenSSL writes the parameters of PSS only while it reads the content.
        if signer.key.algorithm() == c"RSA-PSS" {
            return Err(Error::failure("an RSA-PSS key cannot sign a finished message"));
        }
        message.add_signer(signer, ffi::CMS_REUSE_DIGEST)?;
        message.copy()
    }

    fn add_signer(&self, signer: &Signer, mode: Flags) -> Result<()> {
        let (digest, flags) = (signer.digest.as_ptr(), signer.flags | mode | ffi::CMS_NOCERTS);
        // SAFETY: the message takes its own references, and keeps only the digest's identifier.
        let info =
            unsafe { CMS_add1_signer(self.as_ptr(), signer.certificate.as_ptr(), signer.key.as_ptr(), digest, flags) };
        let info = non_null(info).context("cannot add the signer")?;
        if signer.is_pss {
            /// RFC 4055 recommends a salt as long as the hash.
            const RSA_PSS_SALTLEN_DIGEST: c_int = -1;
            // SAFETY: with `KEY_PARAM` the signer has a context, which it owns.
            unsafe {
                let context = non_null(CMS_SignerInfo_get0_pkey_ctx(info))?;
                check(ffi::EVP_PKEY_CTX_set_rsa_padding(context, ffi::RSA_PKCS1_PSS_PADDING))?;
                check(ffi::EVP_PKEY_CTX_set_rsa_pss_saltlen(context, RSA_PSS_SALTLEN_DIGEST))?;
            }
        }
        if let Some(der) = &signer.receipt_request {
            let length = int_length(der)?;
            // SAFETY: the signer is live, and copies `length` bytes.
            check(unsafe {
                CMS_signed_add1_attr_by_NID(info, RECEIPT_REQUEST, ffi::V_ASN1_SEQUENCE, der.as_ptr(), length)
            })?;
        }
        if signer.flags & ffi::CMS_NOCERTS == 0 {
            self.add_certificate(&signer.certificate)?;
        }
        Ok(())
    }

    fn add_certificates(self, certificates: &[X509]) -> Result<Self> {
        certificates.iter().try_for_each(|certificate| self.add_certificate(certificate))?;
        Ok(self)
    }

    /// Some versions of OpenSSL fail on a certificate that is there already.
    fn add_certificate(&self, certificate: &X509) -> Result<()> {
        if !self.certificates().iter().flatten().any(|other| other == &**certificate) {
            // SAFETY: the message takes a reference of its own.
            check(unsafe { CMS_add1_cert(self.as_ptr(), certificate.as_ptr()) })?;
        }
        Ok(())
    }

    pub(super) fn certificates(&self) -> Option<Stack<X509>> {
        // SAFETY: the result is null, or a new stack with references of its own.
        unsafe { ptr::NonNull::new(CMS_get1_certs(self.as_ptr())).map(|all| Stack::from_ptr(all.as_ptr())) }
    }

    /// A receipt for the first signer who asks for one.
    pub fn receipt(&self, signer: &Signer, others: &[X509]) -> Result<Self> {
        // SAFETY: the signer is live.
        let asks = |&info: &*mut Info| unsafe { CMS_signed_get_attr_by_NID(info, RECEIPT_REQUEST, -1) >= 0 };
        let info = self.infos().find(asks).ok_or_else(|| Error::failure("the message asks for no receipt"))?;
        let (certificate, key) = (signer.certificate.as_ptr(), signer.key.as_ptr());
        // SAFETY: all of these are live for the call. The receipt is ours, with references of its own.
        unsafe { Self::from_ptr(CMS_sign_receipt(info, certificate, key, null_mut(), signer.flags))? }
            .add_certificates(others)
    }

    pub(super) fn infos(&self) -> impl Iterator<Item = *mut Info> {
        // SAFETY: the stack belongs to the message. It is null for other types.
        unsafe { members(CMS_get0_SignerInfos(self.as_ptr())) }
    }
}
