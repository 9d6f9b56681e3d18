//! DER to keys. Setting a decoder up costs ten times as much as running it, so each thread keeps
//! those that it has used.

use std::cell::Cell;
use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::ptr;
use std::rc::Rc;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::pkey::{PKey, PKeyRef, Params, Private, Public};
use openssl_sys as ffi;

use super::cache::{self, Cache};
use super::importer::{Importer, Usual};
use super::pkey::{Contents, Key};
use super::{check, int_length, non_null, owned};
use crate::error::{Error, Result};

thread_local!(static DECODERS: Cache<Rc<Decoder>> = const { Cache::new() });

const KEY_INFO: &CStr = c"SubjectPublicKeyInfo";

/// The more of this is named, the fewer decoders OpenSSL tries.
#[derive(Clone, Copy)]
pub struct Form {
    pub algorithm: Option<&'static CStr>,
    pub structure: &'static CStr,
    pub contents: Contents,
}

pub fn decode(der: &[u8], form: Form) -> Result<Key> {
    let (key, _) = run(der, form)?;
    // SAFETY: `run` gave up its reference to a key, which holds what the decoder was told to select.
    Ok(unsafe {
        match form.contents {
            Contents::Private => PKey::<Private>::from_ptr(key).into(),
            Contents::Public => PKey::<Public>::from_ptr(key).into(),
            Contents::Parameters => PKey::<Params>::from_ptr(key).into(),
        }
    })
}

/// Asks for a key as OpenSSL does when it reads a certificate. `algorithm` is the long name of its identifier.
pub(super) fn key_of_certificate(info: &[u8], algorithm: &'static CStr) -> Option<PKey<Public>> {
    let form = Form { algorithm: Some(algorithm), structure: KEY_INFO, contents: Contents::Public };
    let (key, unread) = run(info, form).ok()?;
    // SAFETY: `run` gave up its reference to a public key.
    let key = unsafe { PKey::from_ptr(key) };
    (unread == 0).then_some(key)
}

/// A key that the caller owns, and how many bytes follow it.
fn run(der: &[u8], form: Form) -> Result<(*mut ffi::EVP_PKEY, usize)> {
    int_length(der)?;
    let algorithm = form.algorithm.unwrap_or_default().to_bytes_with_nul();
    let name = [algorithm, form.structure.to_bytes(), &[form.contents as u8]].concat();
    let decoder = cache::get(&DECODERS, &name, || Decoder::new(form).map(|decoder| Some(Rc::new(decoder))))?;
    let decoder = decoder.ok_or_else(|| Error::failure("no decoder"))?;
    let usual = (form.structure == KEY_INFO).then(|| Usual::of(der)).flatten();
    if let Some(key) = usual.and_then(|usual| decoder.importer.import(usual)) {
        return Ok((ManuallyDrop::new(key).as_ptr(), 0));
    }
    let (key, unread) = decoder.run(der)?;
    if let Some(usual) = usual {
        // SAFETY: the decoder has just made the key, which is ours until this returns.
        decoder.importer.learn(usual, unsafe { PKeyRef::from_ptr(key) });
    }
    Ok((key, unread))
}

owned!(struct Context(ffi::OSSL_DECODER_CTX), freed by ffi::OSSL_DECODER_CTX_free);

struct Decoder {
    context: Context,
    /// Where the context puts each key; null between runs. Unlike a `Box`, an `Rc` may move while
    /// OpenSSL holds a pointer into it.
    output: Rc<Cell<*mut ffi::EVP_PKEY>>,
    importer: Importer,
}

impl Decoder {
    fn new(form: Form) -> Result<Self> {
        let output = Rc::new(Cell::new(ptr::null_mut()));
        // SAFETY: the context keeps the names, which are static, and `output`, which is dropped after it.
        let context = unsafe {
            Context::from_ptr(ffi::OSSL_DECODER_CTX_new_for_pkey(
                output.as_ptr(),
                c"DER".as_ptr(),
                form.structure.as_ptr(),
                form.algorithm.map_or(ptr::null(), CStr::as_ptr),
                form.contents.selection(),
                ptr::null_mut(),
                ptr::null(),
            ))?
        };
        Ok(Self { context, output, importer: Importer::default() })
    }

    /// The context has no way to get a passphrase, so it cannot prompt.
    fn run(&self, der: &[u8]) -> Result<(*mut ffi::EVP_PKEY, usize)> {
        let (mut start, mut length) = (der.as_ptr(), der.len());
        // SAFETY: OpenSSL reads `length` bytes, and advances only our copies of the bounds.
        check(unsafe { ffi::OSSL_DECODER_from_data(self.context.as_ptr(), &mut start, &mut length) })?;
        Ok((non_null(self.output.replace(ptr::null_mut()))?, length))
    }
}
