//! EnvelopedData, AuthEnvelopedData and EncryptedData.

use std::ffi::{c_int, c_void};
use std::ptr::{self, null_mut};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::nid::Nid;
use openssl::pkey::{Id, Private};
use openssl::pkey_ctx::PkeyCtx;
use openssl::x509::{X509, X509Ref};
use openssl_sys::{self as ffi, BIO, CMS_ContentInfo, EVP_CIPHER};
use zeroize::Zeroizing;

use super::{BINARY, CMS_set_detached, DETACHED, Decryption, Flags, Message, PARTIAL, Passage};
use crate::error::{Error, Explain, Failure, Report, Result};
use crate::sys::cipher::{Cipher, Mode};
use crate::sys::params::Params;
use crate::sys::pkey::Key;
use crate::sys::structure::members;
use crate::sys::x509::certificate::require_pair;
use crate::sys::{CRYPTO_clear_free, check, int_length, non_null};

unsafe extern "C" {
    fn CMS_add1_recipient_cert(cms: *mut CMS_ContentInfo, certificate: *mut ffi::X509, flags: Flags) -> *mut c_void;
    fn CMS_get0_RecipientInfos(cms: *mut CMS_ContentInfo) -> *mut ffi::OPENSSL_STACK;
    fn CMS_RecipientInfo_type(recipient: *mut c_void) -> c_int;
    fn CMS_RecipientInfo_ktri_cert_cmp(recipient: *mut c_void, certificate: *mut ffi::X509) -> c_int;
    fn CMS_RecipientInfo_get0_pkey_ctx(recipient: *mut c_void) -> *mut ffi::EVP_PKEY_CTX;
    fn CMS_add0_recipient_key(
        cms: *mut CMS_ContentInfo,
        wrap_nid: c_int,
        key: *mut u8,
        key_length: usize,
        id: *mut u8,
        id_length: usize,
        date: *mut c_void,
        other_type: *mut c_void,
        other: *mut c_void,
    ) -> *mut c_void;
    fn CMS_add0_recipient_password(
        cms: *mut CMS_ContentInfo,
        iterations: c_int,
        wrap_nid: c_int,
        derivation_nid: c_int,
        password: *mut u8,
        length: isize,
        wrap_cipher: *const EVP_CIPHER,
    ) -> *mut c_void;
    fn CMS_decrypt_set1_pkey(cms: *mut CMS_ContentInfo, key: *mut ffi::EVP_PKEY, certificate: *mut ffi::X509) -> c_int;
    fn CMS_decrypt_set1_key(cms: *mut CMS_ContentInfo, key: *const u8, length: usize, id: *const u8, _: usize)
    -> c_int;
    fn CMS_decrypt_set1_password(cms: *mut CMS_ContentInfo, password: *const u8, length: isize) -> c_int;
    fn CMS_EncryptedData_encrypt(
        content: *mut BIO,
        cipher: *const EVP_CIPHER,
        key: *const u8,
        length: usize,
        flags: Flags,
    ) -> *mut CMS_ContentInfo;
    fn CMS_EncryptedData_decrypt(
        cms: *mut CMS_ContentInfo,
        key: *const u8,
        length: usize,
        detached: *mut BIO,
        out: *mut BIO,
        flags: Flags,
    ) -> c_int;
}

const DAMAGED: &str = "the message is damaged";
const NO_RECIPIENT: &str =
    "the certificate is not among the recipients, or the message is damaged (no recipient matches certificate)";
pub const BAD_DECRYPT: &str = "bad decrypt";

/// How a content key is encrypted to an RSA key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Padding {
    Pkcs1,
    Oaep,
}

/// Everyone who can open an envelope.
pub struct Recipients<'a> {
    pub certificates: Vec<X509>,
    pub padding: Padding,
    /// An AES key, and its identifier.
    pub key: Option<(&'a [u8], &'a [u8])>,
    /// With the number of PBKDF2 iterations.
    pub password: Option<(&'a [u8], c_int)>,
}

/// What one recipient opens an envelope with.
#[derive(Clone, Copy)]
pub enum Credential<'a> {
    Private(&'a Key, &'a X509Ref),
    Shared { key: &'a [u8], id: Option<&'a [u8]> },
    Password(&'a [u8]),
}

impl Passage {
    pub fn encrypting(recipients: &Recipients, cipher: &Cipher) -> Result<Self> {
        require_usable(cipher, BINARY)?;
        Self::new(Message::addressed(recipients, cipher, BINARY | DETACHED)?)
    }
}

impl Message {
    /// An AuthEnvelopedData for GCM, else an EnvelopedData.
    pub fn enveloped(content: &[u8], recipients: &Recipients, cipher: &Cipher, flags: Flags) -> Result<Self> {
        require_usable(cipher, flags)?;
        Self::addressed(recipients, cipher, flags)?.finish(content, flags)?.copy()
    }

    /// An envelope that awaits its content. It points to `cipher` until it has begun to take that.
    fn addressed(recipients: &Recipients, cipher: &Cipher, flags: Flags) -> Result<Self> {
        // SAFETY: with `PARTIAL` the content is not read yet. Both callers begin on it while they hold the cipher.
        let message =
            unsafe { Self::from_ptr(ffi::CMS_encrypt(null_mut(), null_mut(), cipher.as_ptr(), flags | PARTIAL))? };
        for certificate in &recipients.certificates {
            message
                .add_certificate_holder(certificate, recipients.padding, flags)
                .context("cannot encrypt to the certificate")?;
        }
        if let Some((key, id)) = recipients.key {
            message.add_key(key, id)?;
        }
        // Named here, since OpenSSL would wrap the key with the content's cipher, even if that is GCM.
        let wrap = Cipher::named(c"AES-256-CBC")?;
        if let Some((password, iterations)) = recipients.password {
            let (copy, length) = (Gift::of(password)?, password.len() as isize);
            // SAFETY: on success the message owns the copy. Only the cipher's identifier is kept.
            non_null(unsafe {
                CMS_add0_recipient_password(message.as_ptr(), iterations, 0, 0, copy.start, length, wrap.as_ptr())
            })?;
            copy.give();
        }
        Ok(message)
    }

    fn add_certificate_holder(&self, certificate: &X509Ref, padding: Padding, flags: Flags) -> Result<()> {
        let is_oaep = padding == Padding::Oaep && certificate.public_key()?.id() == Id::RSA;
        let flags = if is_oaep { flags | ffi::CMS_KEY_PARAM } else { flags };
        // SAFETY: the message takes references of its own. With `KEY_PARAM` the recipient has a
        // context, which it owns; the digest is static.
        unsafe {
            let recipient = non_null(CMS_add1_recipient_cert(self.as_ptr(), certificate.as_ptr(), flags))?;
            if is_oaep {
                let context = non_null(CMS_RecipientInfo_get0_pkey_ctx(recipient))?;
                check(ffi::EVP_PKEY_CTX_set_rsa_padding(context, ffi::RSA_PKCS1_OAEP_PADDING))?;
                check(ffi::EVP_PKEY_CTX_set_rsa_oaep_md(context, ffi::EVP_sha256().cast_mut()))?;
            }
        }
        Ok(())
    }

    fn add_key(&self, key: &[u8], id: &[u8]) -> Result<()> {
        let (key, id, none) = (Gift::of(key)?, Gift::of(id)?, null_mut());
        // SAFETY: on success the message owns both copies. The last three are optional.
        non_null(unsafe {
            CMS_add0_recipient_key(self.as_ptr(), 0, key.start, key.length, id.start, id.length, none, none, none)
        })?;
        key.give();
        id.give();
        Ok(())
    }

    /// Which of the recipients has its key encrypted directly to that of `certificate`.
    pub fn key_transport_index(&self, certificate: &X509Ref) -> Option<usize> {
        const KEY_TRANSPORT: c_int = 0;
        // SAFETY: the stack is null or the message's, and each recipient is only read.
        unsafe {
            members(CMS_get0_RecipientInfos(self.as_ptr())).position(|recipient| {
                CMS_RecipientInfo_type(recipient) == KEY_TRANSPORT
                    && CMS_RecipientInfo_ktri_cert_cmp(recipient, certificate.as_ptr()) == 0
            })
        }
    }

    /// Uses the message up, since the content key stays behind in it. Without `CMS_DEBUG_DECRYPT`,
    /// OpenSSL takes a random key in the place of a bad one, and may well succeed.
    pub fn decrypt(self, credential: Credential, detached: Option<&[u8]>, flags: Flags) -> Result<Zeroizing<Vec<u8>>> {
        self.content_or(detached)?;
        self.prepare(credential, flags)?;
        // SAFETY: the message and both BIOs are live; the key has been set.
        let open = |input, out| unsafe { ffi::CMS_decrypt(self.as_ptr(), null_mut(), null_mut(), input, out, flags) };
        self.extract(detached, open).map(Zeroizing::new).map_err(because(DAMAGED))
    }

    /// As [`decrypt`](Self::decrypt), for content that is yet to come.
    pub fn decrypting(self, credential: Credential, flags: Flags) -> Result<Decryption> {
        self.prepare(credential, flags)?;
        Passage::new(self).map(Decryption).map_err(because(DAMAGED))
    }

    fn prepare(&self, credential: Credential, flags: Flags) -> Result<()> {
        let (cms, none) = (self.as_ptr(), null_mut());
        // Not otherwise, since it also makes OpenSSL refuse the short keys of RC2.
        if flags & ffi::CMS_DEBUG_DECRYPT != 0 {
            // SAFETY: with no key, input or output, `CMS_decrypt` only notes the flags. It wants content
            // for that, so a detached message gets an empty string. Nothing borrows the content.
            unsafe {
                if self.content().is_none() {
                    check(CMS_set_detached(cms, 0))?;
                }
                check(ffi::CMS_decrypt(cms, none, null_mut(), null_mut(), null_mut(), flags))?;
            }
        }
        self.unlock(credential)
    }

    fn unlock(&self, credential: Credential) -> Result<()> {
        let cms = self.as_ptr();
        match credential {
            Credential::Private(key, certificate) => {
                // OpenSSL goes on with a random key, which now and then yields valid padding.
                require_pair(certificate, key)?;
                // SAFETY: the key and the certificate are used only during the call.
                check(unsafe { CMS_decrypt_set1_pkey(cms, key.as_ptr(), certificate.as_ptr()) }).map_err(|error| {
                    match error.reports().last() {
                        Some(report) if report.reason == "decrypt error" => because(DAMAGED)(error),
                        _ => error.explained(NO_RECIPIENT),
                    }
                })
            }
            Credential::Shared { key, id } => {
                int_length(key).and(int_length(id.unwrap_or_default()))?;
                let (id, id_length) = id.map_or((ptr::null(), 0), |id| (id.as_ptr(), id.len()));
                // SAFETY: both come with their lengths, and are only read, during the call.
                check(unsafe { CMS_decrypt_set1_key(cms, key.as_ptr(), key.len(), id, id_length) })
                    .map_err(because("wrong key or keyid, or the message is damaged"))
            }
            Credential::Password(password) => {
                let length = int_length(password)? as isize;
                // SAFETY: the password comes with its length, and is only read, during the call.
                check(unsafe { CMS_decrypt_set1_password(cms, password.as_ptr(), length) })
                    .map_err(because("wrong password, or the message is damaged"))
            }
        }
        .map(drop)
    }

    /// An EncryptedData, which has no recipients: `key` is the content's own.
    pub fn encrypted(content: &[u8], cipher: &Cipher, key: &[u8], flags: Flags) -> Result<Self> {
        require_usable(cipher, flags)?;
        if cipher.mode().is_aead() {
            return Err(Error::failure("EncryptedData has no room for a tag; use cms.encrypt with a key"));
        }
        let begin = flags | PARTIAL;
        // SAFETY: with `PARTIAL` the content is not read yet. The key is copied; the message points
        // to the cipher, and is dropped before this function returns.
        unsafe {
            Self::from_ptr(CMS_EncryptedData_encrypt(null_mut(), cipher.as_ptr(), key.as_ptr(), key.len(), begin))?
        }
        .finish(content, flags)?
        .copy()
    }

    pub fn decrypt_encrypted(&self, key: &[u8], detached: Option<&[u8]>, flags: Flags) -> Result<Zeroizing<Vec<u8>>> {
        self.content_or(detached)?;
        let message = self.copy()?;
        // SAFETY: the key comes with its length and is copied; both BIOs are live.
        let open = |input, out| unsafe {
            CMS_EncryptedData_decrypt(message.as_ptr(), key.as_ptr(), key.len(), input, out, flags)
        };
        message.extract(detached, open).map(Zeroizing::new).map_err(because("wrong key, or the message is damaged"))
    }
}

/// The length of the key in a PKCS#1 v1.5 block, or 0 for a bad block. Left to itself, OpenSSL from 3.2 on
/// answers that with random bytes. The error queue is not read, since the time for it would tell a bad block.
pub fn transported_length(block: &[u8], key: &Key) -> Result<usize> {
    int_length(block)?;
    let mut settings = Params::new();
    settings.integer(c"implicit-rejection", 0);
    // SAFETY: the new context is ours. A null output only measures; the other has the length that is passed.
    unsafe {
        let context = PkeyCtx::<Private>::from_ptr(non_null(ffi::EVP_PKEY_CTX_new(key.as_ptr(), null_mut()))?);
        let decrypt = |output, length: &mut usize| {
            ffi::EVP_PKEY_decrypt(context.as_ptr(), output, length, block.as_ptr(), block.len()) > 0
        };
        let mut length = 0;
        let is_sound = ffi::EVP_PKEY_decrypt_init(context.as_ptr()) > 0
            // An engine's key has no such setting: the token checks the padding itself.
            && (key.is_held() || ffi::EVP_PKEY_CTX_set_params(context.as_ptr(), settings.as_ptr()) > 0)
            && decrypt(null_mut(), &mut length)
            && decrypt(Zeroizing::new(vec![0; length]).as_mut_ptr(), &mut length);
        ffi::ERR_clear_error();
        Ok(length * usize::from(is_sound))
    }
}

/// The very failure that wrong padding of the content gives, so that the two cannot be told apart.
pub fn bad_decrypt() -> Error {
    const PROVIDER_BAD_DECRYPT: u32 = 0x1c80_0064;
    let report = Report::new(PROVIDER_BAD_DECRYPT, Some("Provider routines"), Some(BAD_DECRYPT), None);
    because(DAMAGED)(Failure::from_reports(vec![report]).into())
}

/// Our words, and then OpenSSL's, which programs look for. It has none for a wrong tag.
fn because(cause: &'static str) -> impl Fn(Error) -> Error {
    move |error| {
        let message = format!("{cause} ({})", error.reports().first().map_or(BAD_DECRYPT, |report| &report.reason));
        error.explained(message)
    }
}

fn require_usable(cipher: &Cipher, flags: Flags) -> Result<()> {
    if flags & DETACHED != 0 {
        return Err(Error::failure("detached would discard the ciphertext; take content(), then call detached(true)"));
    }
    // OpenSSL would write the others without an identifier, under that of another, or without their tag.
    let identifier = cipher.type_nid();
    match cipher.mode() {
        Mode::Cbc | Mode::Gcm if identifier != Nid::UNDEF => Ok(()),
        Mode::Ecb | Mode::Stream if identifier != Nid::UNDEF && identifier == cipher.nid() => Ok(()),
        _ => Err(Error::failure(format!("CMS cannot use {}; try aes-256-gcm or aes-256-cbc", cipher.label()))),
    }
}

/// Bytes in OpenSSL's heap, for a function that takes them over only if it succeeds.
struct Gift {
    start: *mut u8,
    length: usize,
}

impl Gift {
    fn of(bytes: &[u8]) -> Result<Self> {
        int_length(bytes)?;
        // SAFETY: the new buffer holds the bytes. One more is asked for, as none would give null.
        unsafe {
            let start = non_null(ffi::OPENSSL_malloc(bytes.len() + 1))?.cast::<u8>();
            start.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            Ok(Self { start, length: bytes.len() })
        }
    }

    fn give(self) {
        std::mem::forget(self);
    }
}

impl Drop for Gift {
    fn drop(&mut self) {
        // SAFETY: the buffer has this length, and was not given away.
        unsafe { CRYPTO_clear_free(self.start.cast(), self.length, ptr::null(), 0) };
    }
}
