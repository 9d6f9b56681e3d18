//! Writes the identifier and length that open a BER element.

use std::ffi::c_int;

unsafe extern "C" {
    fn ASN1_put_object(cursor: *mut *mut u8, constructed: c_int, length: c_int, tag: c_int, class: c_int);
}

/// Neither the tag nor the length may be negative. Without a length, it is indefinite.
pub fn write_header(tag: c_int, class: c_int, constructed: bool, length: Option<c_int>) -> Vec<u8> {
    const INDEFINITE: c_int = 2;
    let form = if length.is_none() { INDEFINITE } else { constructed.into() };
    let mut buffer = [0; 16];
    let mut cursor = buffer.as_mut_ptr();
    // SAFETY: a tag that fits an `int` takes at most six bytes, and such a length five.
    unsafe { ASN1_put_object(&mut cursor, form, length.unwrap_or(0), tag, class) };
    buffer[..cursor.addr() - buffer.as_ptr().addr()].to_vec()
}
