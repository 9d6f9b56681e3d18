//! EnvelopedData, AuthEnvelopedData and EncryptedData.

use std::ffi::{c_int, c_void};
use std::ptr::{self, null_mut};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::nid::Nid;
use openssl::x509::{X509, X509Ref};
use openssl_sys::{self as ffi, BIO, CMS_ContentInfo, EVP_CIPHER};
use zeroize::Zeroizing;

use super::{Flags, Message, PARTIAL};
use crate::error::{Error, Explain, Result};
use crate::sys::cipher::{Cipher, Mode};
use crate::sys::pkey::Key;
use crate::sys::x509::certificate::require_pair;
use crate::sys::{CRYPTO_clear_free, check, int_length, non_null};

unsafe extern "C" {
    fn CMS_add1_recipient_cert(cms: *mut CMS_ContentInfo, certificate: *mut ffi::X509, flags: Flags) -> *mut c_void;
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

/// Everyone who can open an envelope.
pub struct Recipients<'a> {
    pub certificates: Vec<X509>,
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

impl Message {
    /// An AuthEnvelopedData for GCM, else an EnvelopedData.
    pub fn enveloped(content: &[u8], recipients: &Recipients, cipher: &Cipher, flags: Flags) -> Result<Self> {
        require_usable(cipher)?;
        // SAFETY: with `PARTIAL` the content is not read yet. The message points to the cipher, and
        // is dropped before this function returns.
        let message =
            unsafe { Self::from_ptr(ffi::CMS_encrypt(null_mut(), null_mut(), cipher.as_ptr(), flags | PARTIAL))? };
        for certificate in &recipients.certificates {
            // SAFETY: the message takes references of its own.
            non_null(unsafe { CMS_add1_recipient_cert(message.as_ptr(), certificate.as_ptr(), flags) })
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
        message.finish(content, flags)?.copy()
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

    pub fn decrypt(&self, credential: Credential, detached: Option<&[u8]>, flags: Flags) -> Result<Zeroizing<Vec<u8>>> {
        self.content_or(detached)?;
        // The content key stays behind in the message that finds it.
        let message = self.copy()?;
        let (cms, none) = (message.as_ptr(), null_mut());
        // SAFETY: with no key, input or output, this only checks the type and notes the flags.
        let configure = || unsafe { ffi::CMS_decrypt(cms, null_mut(), null_mut(), null_mut(), null_mut(), flags) };
        if message.content().is_some() {
            check(configure())?;
        }
        message.unlock(credential)?;
        // SAFETY: the message and both BIOs are live; the key has been set.
        let open = |input, out| unsafe { ffi::CMS_decrypt(cms, none, null_mut(), input, out, flags) };
        message.extract(detached, open).map(Zeroizing::new).explain("cannot decrypt: the message is damaged")
    }

    fn unlock(&self, credential: Credential) -> Result<()> {
        let cms = self.as_ptr();
        match credential {
            Credential::Private(key, certificate) => {
                // OpenSSL goes on with a random key, which now and then yields valid padding.
                require_pair(certificate, key)?;
                // SAFETY: the key and the certificate are used only during the call.
                check(unsafe { CMS_decrypt_set1_pkey(cms, key.as_ptr(), certificate.as_ptr()) })
                    .explain("the certificate is not among the recipients, or the message is damaged")
            }
            Credential::Shared { key, id } => {
                int_length(key).and(int_length(id.unwrap_or_default()))?;
                let (id, id_length) = id.map_or((ptr::null(), 0), |id| (id.as_ptr(), id.len()));
                // SAFETY: both come with their lengths, and are only read, during the call.
                check(unsafe { CMS_decrypt_set1_key(cms, key.as_ptr(), key.len(), id, id_length) })
                    .explain("wrong key or keyid, or the message is damaged")
            }
            Credential::Password(password) => {
                let length = int_length(password)? as isize;
                // SAFETY: the password comes with its length, and is only read, during the call.
                check(unsafe { CMS_decrypt_set1_password(cms, password.as_ptr(), length) })
                    .explain("wrong password, or the message is damaged")
            }
        }
        .map(drop)
    }

    /// An EncryptedData, which has no recipients: `key` is the content's own.
    pub fn encrypted(content: &[u8], cipher: &Cipher, key: &[u8], flags: Flags) -> Result<Self> {
        require_usable(cipher)?;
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
        message.extract(detached, open).map(Zeroizing::new).explain("wrong key, or the message is damaged")
    }
}

/// OpenSSL would write the others without an identifier, under that of another, or without their tag.
fn require_usable(cipher: &Cipher) -> Result<()> {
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
