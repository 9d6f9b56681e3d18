//! What a provider says of its parameters, and reading their values.

use std::ffi::{CStr, CString, c_char, c_int, c_uint};

use openssl_sys as ffi;

use super::{END, INTEGER, OCTET_STRING, UNMODIFIED, UNSIGNED_INTEGER, UTF8_POINTER, UTF8_STRING};
use crate::sys::error_queue;

#[derive(Clone)]
pub struct Descriptor {
    pub name: CString,
    pub data_type: c_uint,
}

/// A parameter, with its value if the provider gave one.
pub struct Reading {
    pub descriptor: Descriptor,
    pub value: Option<Datum>,
}

#[derive(Clone)]
pub enum Datum {
    Integer(i64),
    Bytes(Vec<u8>),
}

/// # Safety
/// `list` is null, or a terminated list.
pub(in crate::sys) unsafe fn describe(mut list: *const ffi::OSSL_PARAM) -> Vec<Descriptor> {
    let mut descriptors = Vec::new();
    // SAFETY: the walk ends at the terminator, and every key before it is a C string.
    unsafe {
        while let Some(param) = list.as_ref().filter(|param| !param.key.is_null()) {
            descriptors.push(Descriptor { name: CStr::from_ptr(param.key).into(), data_type: param.data_type as _ });
            list = list.add(1);
        }
    }
    descriptors
}

/// Asks for each parameter by itself, so that one without a value does not hide the others.
///
/// # Safety
/// `gettable` is as for [`describe`], and `get` fills a list as OpenSSL's `get_params` functions do.
pub(in crate::sys) unsafe fn read_all(
    gettable: *const ffi::OSSL_PARAM,
    get: impl Fn(*mut ffi::OSSL_PARAM) -> c_int,
) -> Vec<Reading> {
    const WORD: usize = size_of::<u64>();
    let read = |Descriptor { name, data_type }: &Descriptor| {
        let mut buffer = [0u64; 128];
        let is_integer = matches!(*data_type, INTEGER | UNSIGNED_INTEGER);
        let request = ffi::OSSL_PARAM {
            key: name.as_ptr(),
            data_type: *data_type as _,
            data: buffer.as_mut_ptr().cast(),
            data_size: if is_integer { WORD } else { size_of_val(&buffer) },
            return_size: UNMODIFIED,
        };
        let mut list = [request, END];
        if get(list.as_mut_ptr()) <= 0 || list[0].return_size == UNMODIFIED {
            error_queue::clear();
            return None;
        }
        match *data_type {
            // `SIZE_MAX`, which stands for "any size", becomes -1.
            UNSIGNED_INTEGER if buffer[0] == usize::MAX as u64 => Some(Datum::Integer(-1)),
            _ if is_integer => Some(Datum::Integer(buffer[0] as i64)),
            UTF8_STRING | OCTET_STRING => {
                let bytes = buffer.iter().flat_map(|word| word.to_ne_bytes());
                Some(Datum::Bytes(bytes.take(list[0].return_size).collect()))
            }
            // SAFETY: the provider stored null, or a pointer to a C string that it keeps.
            UTF8_POINTER => unsafe {
                let text = buffer.as_ptr().cast::<*const c_char>().read();
                (!text.is_null()).then(|| Datum::Bytes(CStr::from_ptr(text).to_bytes().into()))
            },
            _ => None,
        }
    };
    // SAFETY: as the caller promises.
    let descriptors = unsafe { describe(gettable) };
    descriptors.into_iter().map(|descriptor| Reading { value: read(&descriptor), descriptor }).collect()
}
