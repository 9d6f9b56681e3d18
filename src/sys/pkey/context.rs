//! `EVP_PKEY_CTX`: making keys, and the operations on them. Settings travel as [`Params`].

use std::ffi::{CStr, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::pkey::PKey;
use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::{Contents, Family, Key, engine_settings};
use crate::error::{Explain, Result};
use crate::sys::memory;
use crate::sys::params::Params;
use crate::sys::{check, non_null, owned};

owned!(pub struct Context(ffi::EVP_PKEY_CTX), freed by ffi::EVP_PKEY_CTX_free);
owned!(struct Exported(ffi::OSSL_PARAM), freed by ffi::OSSL_PARAM_free);

pub(super) type Begin = unsafe extern "C" fn(*mut ffi::EVP_PKEY_CTX) -> c_int;
type Transform = unsafe extern "C" fn(*mut ffi::EVP_PKEY_CTX, *mut u8, *mut usize, *const u8, usize) -> c_int;

impl Context {
    pub fn for_algorithm(name: &CStr) -> Result<Self> {
        // SAFETY: null selects the default library context and properties; the result is ours.
        unsafe { Self::from_ptr(ffi::EVP_PKEY_CTX_new_from_name(ptr::null_mut(), name.as_ptr(), ptr::null())) }
    }

    pub fn for_key(key: &Key) -> Result<Self> {
        // SAFETY: the new context is ours, and takes its own reference to the key.
        unsafe { Self::from_ptr(ffi::EVP_PKEY_CTX_new(key.as_ptr(), ptr::null_mut())) }
    }

    /// A new key pair. A context that was made for a key uses that key's group.
    pub fn generate_key(self, settings: &Params) -> Result<Key> {
        self.begin(ffi::EVP_PKEY_keygen_init, settings)?.generate(Contents::Private)
    }

    pub fn generate_parameters(self, settings: &Params) -> Result<Key> {
        self.begin(ffi::EVP_PKEY_paramgen_init, settings)?.generate(Contents::Parameters)
    }

    fn generate(self, contents: Contents) -> Result<Key> {
        let mut key = ptr::null_mut();
        // SAFETY: given a null pointer, OpenSSL allocates the key, and on success it is ours.
        unsafe {
            check(ffi::EVP_PKEY_generate(self.as_ptr(), &mut key))?;
            Ok(Key::new(PKey::from_ptr(non_null(key)?), contents))
        }
    }

    /// A key from its parts. OpenSSL checks little, and the result may hold less than `contents`.
    pub fn import(self, contents: Contents, parts: &Params) -> Result<Key> {
        // SAFETY: a `Params` is a terminated list.
        unsafe { self.import_list(contents, parts.as_ptr()) }
    }

    /// # Safety
    /// `parts` is a terminated list.
    unsafe fn import_list(self, contents: Contents, parts: *const ffi::OSSL_PARAM) -> Result<Key> {
        let mut key = ptr::null_mut();
        // SAFETY: the list is only read. OpenSSL allocates the key, and on success it is ours.
        unsafe {
            check(ffi::EVP_PKEY_fromdata_init(self.as_ptr()))?;
            check(ffi::EVP_PKEY_fromdata(self.as_ptr(), &mut key, contents.selection(), parts.cast_mut()))?;
            Key::from_ptr(key)
        }
    }

    pub(super) fn begin(self, operation: Begin, settings: &Params) -> Result<Self> {
        // SAFETY: `operation` is one of OpenSSL's `_init` functions, and the context is live.
        unsafe {
            check(operation(self.as_ptr()))?;
            apply(self.as_ptr(), settings)?;
        }
        Ok(self)
    }

    /// For a context that has begun to decrypt. From 3.2 on, and in some vendors' 3.0, OpenSSL would answer
    /// bad PKCS#1 v1.5 padding with random bytes. Other versions skip the setting.
    pub(super) fn report_bad_padding(&self, key: &Key) -> Result<()> {
        // A token checks the padding itself.
        if key.family() != Family::Rsa || key.is_held() {
            return Ok(());
        }
        // SAFETY: the context is live, and has begun.
        unsafe {
            let outcome = apply(self.as_ptr(), Params::new().integer(c"implicit-rejection", 0));
            // For an engine, a version without the setting refuses it.
            if engine_settings::are_needed(self.as_ptr()) { Ok(()) } else { outcome }
        }
    }

    /// For a context that has begun to verify. Succeeds only for a good signature.
    pub(super) fn verify(&self, signature: &[u8], hash: &[u8]) -> Result<()> {
        // SAFETY: the context is live, and both inputs are only read.
        verdict(unsafe {
            ffi::EVP_PKEY_verify(self.as_ptr(), signature.as_ptr(), signature.len(), hash.as_ptr(), hash.len())
        })
    }

    pub(super) fn transform(&self, operation: Transform, input: &[u8]) -> Result<Vec<u8>> {
        // SAFETY: these operations write at most `*length` bytes, and only measure for a null output.
        collect(|output, length| unsafe { operation(self.as_ptr(), output, length, input.as_ptr(), input.len()) })
    }
}

/// # Safety
/// `context` is live, and has begun an operation.
pub(super) unsafe fn apply(context: *mut ffi::EVP_PKEY_CTX, settings: &Params) -> Result<()> {
    // Algorithms that have no settings refuse even an empty list.
    if settings.is_empty() {
        return Ok(());
    }
    // SAFETY: the context is as promised. Both lists are terminated, and only read.
    unsafe {
        if engine_settings::are_needed(context)
            && let Some(controls) = engine_settings::translate(settings)
        {
            return engine_settings::apply(context, &controls);
        }
        check(ffi::EVP_PKEY_CTX_set_params(context, settings.as_ptr()))?;
        // Given both of OAEP's digests in one list, OpenSSL 3.0.2 takes the first for the mask too.
        if let Some(mask) = ffi::OSSL_PARAM_locate_const(settings.as_ptr(), c"mgf1-digest".as_ptr()).as_ref() {
            let alone = [ptr::read(mask), ffi::OSSL_PARAM_construct_end()];
            check(ffi::EVP_PKEY_CTX_set_params(context, alone.as_ptr()))?;
        }
    }
    Ok(())
}

pub(super) fn verdict(status: c_int) -> Result<()> {
    check(status).explain("signature does not match").map(drop)
}

/// Calls `write` with a null output to learn the size, and again to fill it.
pub(super) fn collect(mut write: impl FnMut(*mut u8, &mut usize) -> c_int) -> Result<Vec<u8>> {
    let mut length = 0;
    check(write(ptr::null_mut(), &mut length))?;
    let mut output = Zeroizing::new(memory::zeroed(length)?);
    check(write(output.as_mut_ptr(), &mut length))?;
    output.truncate(length);
    Ok(std::mem::take(&mut output))
}

impl Key {
    /// The same key without its private half.
    pub fn to_public(&self) -> Result<Self> {
        if !self.is_private() {
            return Ok(self.clone());
        }
        if let Some(held) = &self.0.held {
            return held.public();
        }
        let mut parts = ptr::null_mut();
        // SAFETY: on success OpenSSL hands over a terminated list.
        unsafe {
            check(ffi::EVP_PKEY_todata(self.as_ptr(), Contents::Public.selection(), &mut parts))?;
            let parts = Exported::from_ptr(parts)?;
            Context::for_algorithm(self.algorithm())?.import_list(Contents::Public, parts.as_ptr())
        }
    }

    pub fn encrypt(&self, plaintext: &[u8], settings: &Params) -> Result<Vec<u8>> {
        Context::for_key(self)?.begin(ffi::EVP_PKEY_encrypt_init, settings)?.transform(ffi::EVP_PKEY_encrypt, plaintext)
    }

    pub fn decrypt(&self, ciphertext: &[u8], settings: &Params) -> Result<Zeroizing<Vec<u8>>> {
        self.require(Contents::Private)?;
        let context = Context::for_key(self)?.begin(ffi::EVP_PKEY_decrypt_init, settings)?;
        context.report_bad_padding(self)?;
        context.transform(ffi::EVP_PKEY_decrypt, ciphertext).map(Zeroizing::new)
    }

    /// The secret shared with `peer`, whose public value OpenSSL validates first.
    pub fn derive(&self, peer: &Self) -> Result<Zeroizing<Vec<u8>>> {
        self.require(Contents::Private)?;
        peer.require(Contents::Public)?;
        let peer = if peer.is_held() { &peer.to_public()? } else { peer };
        let context = Context::for_key(self)?.begin(ffi::EVP_PKEY_derive_init, &Params::new())?;
        // SAFETY: the context takes its own reference to the peer.
        check(unsafe { ffi::EVP_PKEY_derive_set_peer(context.as_ptr(), peer.as_ptr()) })?;
        // SAFETY: this writes at most `*length` bytes, and only measures for a null output.
        collect(|output, length| unsafe { ffi::EVP_PKEY_derive(context.as_ptr(), output, length) }).map(Zeroizing::new)
    }
}
