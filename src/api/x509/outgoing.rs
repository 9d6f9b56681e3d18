//! Certificates that will be written into a message or a file, where a void signature would go unnoticed.

use openssl::x509::X509;

use super::Certificate;
use crate::bind::Value;
use crate::error::Result;

pub fn from_value(value: Value) -> Result<Certificate> {
    let certificate = super::from_value(value)?;
    certificate.refuse_void_signature().map(|()| certificate)
}

pub fn list_from_value(value: Value) -> Result<Vec<Certificate>> {
    let list = super::list_from_value(value)?;
    list.iter().try_for_each(Certificate::refuse_void_signature).map(|()| list)
}

/// In the openssl crate's type. `nil` gives none.
pub fn native_list(value: Value) -> Result<Vec<X509>> {
    Ok(value.optional(list_from_value)?.into_iter().flatten().map(X509::from).collect())
}
