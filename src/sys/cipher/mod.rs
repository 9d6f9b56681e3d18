//! Cipher algorithms.

mod context;
mod mode;

use std::ffi::{CStr, c_char, c_int, c_ulong};
use std::ops::Deref;
use std::ptr;
use std::sync::Arc;

use foreign_types::ForeignTypeRef;
use openssl::cipher::CipherRef;
use openssl::nid::Nid;
use openssl_sys as ffi;
use zeroize::Zeroizing;

pub use context::{Context, Direction, Shape, Tuning};
pub use mode::Mode;

use super::cache::{self, Cache};
use super::digest::Digest;
use super::provider::{self, Provided};
use super::scratch::Scratch;
use super::{check, int_length, owned};
use crate::error::{Error, Result};

unsafe extern "C" {
    fn EVP_CIPHER_get0_provider(algorithm: *const ffi::EVP_CIPHER) -> *const ffi::OSSL_PROVIDER;
    fn EVP_CIPHER_get0_name(cipher: *const ffi::EVP_CIPHER) -> *const c_char;
    fn EVP_CIPHER_get_type(cipher: *const ffi::EVP_CIPHER) -> c_int;
}

owned!(struct Fetched(ffi::EVP_CIPHER), freed by ffi::EVP_CIPHER_free);

/// A cipher algorithm, as a provider offers it. Clones are cheap.
#[derive(Clone)]
pub struct Cipher(Arc<Shared>);

struct Shared {
    cipher: Fetched,
    mode: Mode,
    spares: Scratch<Spares>,
}

// SAFETY: any thread may free these, once the last user has let go.
unsafe impl Send for Shared {}
// SAFETY: a fetched algorithm does not change, and `Scratch` keeps to one thread.
unsafe impl Sync for Shared {}

/// Contexts that wait for the next message, one for each [`Direction`]. Each holds its last key.
pub type Spares = [Option<Context>; 2];

thread_local!(static BY_NAME: Cache<Cipher> = const { Cache::new() });

impl Cipher {
    /// `None` if there is no such cipher; a failure if no provider offers it.
    #[inline(always)]
    pub fn find(name: &CStr) -> Result<Option<Self>> {
        cache::get(&BY_NAME, name.to_bytes(), || {
            Ok(provider::find(name, |name| Self::fetch_with(name, c""), resolve_alias)?
                .filter(|found| found.fetch_name() != provider::NULL))
        })
    }

    /// For names that the program itself supplies, such as defaults.
    pub fn named(name: &CStr) -> Result<Self> {
        Self::find(name)?.ok_or_else(|| Error::failure(format!("unknown cipher {name:?}")))
    }

    /// The provider's name for it, such as `AES-128-GCM`.
    pub fn fetch_name(&self) -> &CStr {
        self.0.cipher.name()
    }

    /// The short name, such as `id-aes128-GCM`.
    pub fn name(&self) -> &str {
        let short = Some(self.nid()).filter(|&nid| nid != Nid::UNDEF).and_then(|nid| nid.short_name().ok());
        short.or_else(|| self.fetch_name().to_str().ok()).unwrap_or_default()
    }

    /// The name as programs write it, for messages: `aes-128-gcm`.
    pub fn label(&self) -> String {
        self.fetch_name().to_string_lossy().to_lowercase()
    }

    #[inline]
    pub fn mode(&self) -> Mode {
        self.0.mode
    }

    pub fn flags(&self) -> c_ulong {
        self.0.cipher.flags()
    }

    /// The `EVP_CIPH_*_MODE` constant.
    pub fn mode_number(&self) -> c_ulong {
        self.flags() & mode::MASK
    }

    /// The NID that stands for it in ASN.1, which variants of one cipher can share.
    pub fn type_nid(&self) -> Nid {
        // SAFETY: the cipher is live.
        Nid::from_raw(unsafe { EVP_CIPHER_get_type(self.as_ptr()) })
    }

    /// Setting a context up costs more than encrypting a short message, so one-shot calls share these.
    #[inline]
    pub fn with_spares<R>(&self, work: impl FnOnce(&mut Spares) -> R) -> R {
        self.0.spares.lend(work)
    }

    /// The key and IV that `openssl enc` makes of a password when it is not told to use PBKDF2.
    pub fn bytes_to_key(
        &self,
        digest: &Digest,
        password: &[u8],
        salt: Option<&[u8; 8]>,
    ) -> Result<(Zeroizing<Vec<u8>>, Vec<u8>)> {
        self.iterated_bytes_to_key(digest, password, salt, 1)
    }

    /// A `count` of 0 is as 1.
    pub fn iterated_bytes_to_key(
        &self,
        digest: &Digest,
        password: &[u8],
        salt: Option<&[u8; 8]>,
        count: c_int,
    ) -> Result<(Zeroizing<Vec<u8>>, Vec<u8>)> {
        const LONGEST_KEY: usize = 64;
        const LONGEST_IV: usize = 16;
        // OpenSSL aborts on longer ones, and never ends with a digest that has no output.
        if self.key_length() > LONGEST_KEY || self.iv_length() > LONGEST_IV || digest.size() == 0 {
            return Err(Error::failure(format!("cannot derive a key for {} with {}", self.label(), digest.name())));
        }
        let (mut key, mut iv) = (Zeroizing::new(vec![0; self.key_length()]), vec![0; self.iv_length()]);
        let (salt, length) = (salt.map_or(ptr::null(), |salt| salt.as_ptr()), int_length(password)?);
        // SAFETY: the salt is null or has the 8 bytes that are read, and the outputs have the cipher's lengths.
        check(unsafe {
            let (key, iv) = (key.as_mut_ptr(), iv.as_mut_ptr());
            ffi::EVP_BytesToKey(self.as_ptr(), digest.as_ptr(), salt, password.as_ptr(), length, count.max(1), key, iv)
        })?;
        Ok((key, iv))
    }
}

impl Provided for Cipher {
    fn fetch_with(name: &CStr, properties: &CStr) -> Result<Self> {
        // SAFETY: null selects the default library context; the reference is ours.
        let cipher =
            unsafe { Fetched::from_ptr(ffi::EVP_CIPHER_fetch(ptr::null_mut(), name.as_ptr(), properties.as_ptr()))? };
        let mode = Mode::of(cipher.flags(), &cipher.name().to_string_lossy());
        Ok(Self(Arc::new(Shared { cipher, mode, spares: Scratch::new() })))
    }

    fn provider_name(&self) -> String {
        // SAFETY: a fetched algorithm has a provider, and keeps it alive.
        unsafe { provider::name_of(EVP_CIPHER_get0_provider(self.as_ptr())) }
    }
}

impl Deref for Cipher {
    type Target = CipherRef;

    #[inline]
    fn deref(&self) -> &CipherRef {
        // SAFETY: the pointer lives as long as `self`.
        unsafe { CipherRef::from_ptr(self.0.cipher.as_ptr()) }
    }
}

impl Fetched {
    fn name(&self) -> &CStr {
        // SAFETY: a fetched cipher has a name, and owns it.
        unsafe { CStr::from_ptr(EVP_CIPHER_get0_name(self.as_ptr())) }
    }

    fn flags(&self) -> c_ulong {
        // SAFETY: the cipher is live.
        unsafe { ffi::EVP_CIPHER_get_flags(self.as_ptr()) }
    }
}

fn resolve_alias(name: &CStr) -> Option<&'static CStr> {
    // SAFETY: the table holds static ciphers, whose names are static.
    unsafe {
        let cipher = ffi::EVP_get_cipherbyname(name.as_ptr());
        (!cipher.is_null()).then(|| CStr::from_ptr(EVP_CIPHER_get0_name(cipher)))
    }
}
