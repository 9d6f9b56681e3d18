//! What the fields of names, and extensions, are called.

use std::ffi::CString;

use openssl::asn1::{Asn1Object, Asn1ObjectRef};
use openssl::nid::Nid;

use crate::error::Result;
use crate::sys;

/// Converting the numbers of an OID takes quadratic time.
const LONGEST_FIELD: usize = 1024;

/// The field with this short name, long name or OID.
pub fn find_field(field: &[u8]) -> Option<Asn1Object> {
    let field = CString::new(Some(field).filter(|field| field.len() <= LONGEST_FIELD)?).ok()?;
    sys::asn1::object_from_text(&field, false).ok()
}

/// The short name of a field, or its OID if it has none.
pub fn label(field: &Asn1ObjectRef) -> Result<Vec<u8>> {
    match field.nid() {
        Nid::UNDEF => sys::asn1::object_to_text(field, true),
        nid => Ok(nid.short_name()?.into()),
    }
}
