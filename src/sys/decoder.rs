//! DER to keys. Setting a decoder up costs ten times as much as running it, so each thread keeps
//! those that it has used.

use std::cell::Cell;
use std::ffi::CStr;
use std::ptr;
use std::rc::Rc;

use foreign_types::ForeignType;
use openssl::pkey::{PKey, Params, Private, Public};
use openssl_sys as ffi;

use super::cache::{self, Cache};
use super::pkey::{Contents, Key};
use super::{check, int_length, non_null, owned};
use crate::error::{Error, Result};

thread_local!(static DECODERS: Cache<Rc<Decoder>> = const { Cache::new() });

/// The more of this is named, the fewer decoders OpenSSL tries.
#[derive(Clone, Copy)]
pub struct Form {
    pub algorithm: Option<&'static CStr>,
    pub structure: &'static CStr,
    pub contents: Contents,
}

pub fn decode(der: &[u8], form: Form) -> Result<Key> {
    int_length(der)?;
    let algorithm = form.algorithm.unwrap_or_default().to_bytes_with_nul();
    let name = [algorithm, form.structure.to_bytes(), &[form.contents as u8]].concat();
    let decoder = cache::get(&DECODERS, &name, || Decoder::new(form).map(|decoder| Some(Rc::new(decoder))))?;
    let key = decoder.ok_or_else(|| Error::failure("no decoder"))?.run(der)?;
    // SAFETY: `run` gave up its reference to a key, which holds what the decoder was told to select.
    Ok(unsafe {
        match form.contents {
            Contents::Private => PKey::<Private>::from_ptr(key).into(),
            Contents::Public => PKey::<Public>::from_ptr(key).into(),
            Contents::Parameters => PKey::<Params>::from_ptr(key).into(),
        }
    })
}

owned!(struct Context(ffi::OSSL_DECODER_CTX), freed by ffi::OSSL_DECODER_CTX_free);

struct Decoder {
    context: Context,
    /// Where the context puts each key; null between runs. Unlike a `Box`, an `Rc` may move while
    /// OpenSSL holds a pointer into it.
    output: Rc<Cell<*mut ffi::EVP_PKEY>>,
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
        Ok(Self { context, output })
    }

    /// A key that the caller owns. The context has no way to get a passphrase, so it cannot prompt.
    fn run(&self, der: &[u8]) -> Result<*mut ffi::EVP_PKEY> {
        let (mut start, mut length) = (der.as_ptr(), der.len());
        // SAFETY: OpenSSL reads `length` bytes, and advances only our copies of the bounds.
        check(unsafe { ffi::OSSL_DECODER_from_data(self.context.as_ptr(), &mut start, &mut length) })?;
        non_null(self.output.replace(ptr::null_mut()))
    }
}
