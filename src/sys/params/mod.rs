//! `OSSL_PARAM` lists, by which providers take their settings.

pub mod schema;

use std::ffi::{CStr, c_uint, c_void};
use std::marker::PhantomData;
use std::ptr;

use openssl::bn::BigNumRef;
use openssl_sys as ffi;
use zeroize::Zeroizing;

pub const INTEGER: c_uint = 1;
pub const UNSIGNED_INTEGER: c_uint = 2;
pub const UTF8_STRING: c_uint = 4;
pub const OCTET_STRING: c_uint = 5;
const UTF8_POINTER: c_uint = 6;
/// `OSSL_PARAM_UNMODIFIED`.
const UNMODIFIED: usize = usize::MAX;
const END: ffi::OSSL_PARAM =
    ffi::OSSL_PARAM { key: ptr::null(), data_type: 0, data: ptr::null_mut(), data_size: 0, return_size: 0 };

/// Settings for OpenSSL to read. Strings are borrowed, so secrets are not copied.
pub struct Params<'a> {
    /// Always ends with the terminator.
    list: Vec<ffi::OSSL_PARAM>,
    /// Numbers in native byte order. Each buffer stays where it is when this vector grows.
    numbers: Vec<Zeroizing<Vec<u8>>>,
    borrowed: PhantomData<&'a [u8]>,
}

impl<'a> Params<'a> {
    pub fn new() -> Self {
        Self { list: vec![END], numbers: Vec::new(), borrowed: PhantomData }
    }

    pub fn text(&mut self, key: &'a CStr, value: &'a CStr) -> &mut Self {
        self.push(key, UTF8_STRING, value.as_ptr().cast(), value.count_bytes())
    }

    pub fn bytes(&mut self, key: &'a CStr, value: &'a [u8]) -> &mut Self {
        self.push(key, OCTET_STRING, value.as_ptr().cast(), value.len())
    }

    /// OpenSSL converts to the integer type that the setting has, and refuses what does not fit.
    pub fn integer(&mut self, key: &'a CStr, value: i64) -> &mut Self {
        let data_type = if value < 0 { INTEGER } else { UNSIGNED_INTEGER };
        self.push_number(key, data_type, Zeroizing::new(value.to_ne_bytes().into()))
    }

    /// The magnitude of `value`.
    pub fn big_number(&mut self, key: &'a CStr, value: &BigNumRef) -> &mut Self {
        self.push_digits(key, Zeroizing::new(value.to_vec()))
    }

    /// A number without a sign.
    pub fn big_endian(&mut self, key: &'a CStr, digits: &[u8]) -> &mut Self {
        self.push_digits(key, Zeroizing::new(digits.into()))
    }

    fn push_digits(&mut self, key: &'a CStr, mut bytes: Zeroizing<Vec<u8>>) -> &mut Self {
        if bytes.is_empty() {
            bytes.push(0);
        }
        if cfg!(target_endian = "little") {
            bytes.reverse();
        }
        self.push_number(key, UNSIGNED_INTEGER, bytes)
    }

    fn push_number(&mut self, key: &'a CStr, data_type: c_uint, bytes: Zeroizing<Vec<u8>>) -> &mut Self {
        let (data, size) = (bytes.as_ptr().cast(), bytes.len());
        self.numbers.push(bytes);
        self.push(key, data_type, data, size)
    }

    fn push(&mut self, key: &'a CStr, data_type: c_uint, data: *const c_void, data_size: usize) -> &mut Self {
        let param = ffi::OSSL_PARAM {
            key: key.as_ptr(),
            data_type: data_type as _,
            data: data.cast_mut(),
            data_size,
            return_size: UNMODIFIED,
        };
        self.list.insert(self.list.len() - 1, param);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.list.len() == 1
    }

    /// The name, type and bytes of each setting.
    pub(super) fn entries(&self) -> impl Iterator<Item = (&CStr, c_uint, &[u8])> {
        // SAFETY: `push` was given a C string and a slice, which live as long as the list.
        self.list[..self.list.len() - 1].iter().map(|it| unsafe {
            (CStr::from_ptr(it.key), it.data_type as _, std::slice::from_raw_parts(it.data.cast::<u8>(), it.data_size))
        })
    }

    pub(super) fn as_ptr(&self) -> *const ffi::OSSL_PARAM {
        self.list.as_ptr()
    }
}
