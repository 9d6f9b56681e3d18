//! The identifier and length that open a BER element, as OpenSSL reads and writes them. `asn1.get_object`
//! passes on its verdict and error code, which differ between versions. Our own code reads with `reader::der`.

use std::ffi::{c_int, c_long};

use crate::error::{Explain, Result};
use crate::sys::error_queue;

unsafe extern "C" {
    fn ASN1_get_object(
        cursor: *mut *const u8,
        length: *mut c_long,
        tag: *mut c_int,
        class: *mut c_int,
        available: c_long,
    ) -> c_int;
    fn ASN1_put_object(cursor: *mut *mut u8, constructed: c_int, length: c_int, tag: c_int, class: c_int);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Not negative.
    pub tag: c_int,
    pub class: c_int,
    pub constructed: bool,
    /// Not negative; `None` if it is indefinite.
    pub length: Option<c_int>,
}

impl Header {
    /// The header and its own size. The content must lie within `input` too.
    pub fn read(input: &[u8]) -> Result<(Self, usize)> {
        const INDEFINITE: c_int = 0x01;
        const CONSTRUCTED: c_int = 0x20;
        const MALFORMED: c_int = 0x80;
        let available = crate::sys::int_length(input)?.into();
        let (mut cursor, mut length, mut tag, mut class) = (input.as_ptr(), 0, 0, 0);
        // SAFETY: OpenSSL reads no more than `available` bytes, and the outputs are ours.
        let status = unsafe { ASN1_get_object(&mut cursor, &mut length, &mut tag, &mut class, available) };
        if status & MALFORMED != 0 {
            return Err(error_queue::take()).explain("malformed or truncated ASN.1 element");
        }
        let length = (status & INDEFINITE == 0).then_some(length as c_int);
        let header = Self { tag, class, constructed: status & CONSTRUCTED != 0, length };
        Ok((header, cursor.addr() - input.as_ptr().addr()))
    }

    pub fn to_bytes(self) -> Vec<u8> {
        const INDEFINITE: c_int = 2;
        let form = if self.length.is_none() { INDEFINITE } else { self.constructed.into() };
        let mut buffer = [0; 16];
        let mut cursor = buffer.as_mut_ptr();
        // SAFETY: a tag that fits an `int` takes at most six bytes, and such a length five.
        unsafe { ASN1_put_object(&mut cursor, form, self.length.unwrap_or(0), self.tag, self.class) };
        buffer[..cursor.addr() - buffer.as_ptr().addr()].to_vec()
    }
}
