//! `openssl.ocsp`: asks and tells whether a certificate is revoked (RFC 6960).

mod basic;
mod id;
mod message;
mod request;
mod response;
mod verify;

use openssl_sys as ffi;

pub use verify::reply_verdict;

use crate::bind::{Module, Setup};

const CONSTANTS: &[(&str, i32)] = &[
    ("GOOD", ffi::V_OCSP_CERTSTATUS_GOOD),
    ("REVOKED", ffi::V_OCSP_CERTSTATUS_REVOKED),
    ("UNKNOWN", ffi::V_OCSP_CERTSTATUS_UNKNOWN),
    ("NOSTATUS", ffi::OCSP_REVOKED_STATUS_NOSTATUS),
    ("UNSPECIFIED", ffi::OCSP_REVOKED_STATUS_UNSPECIFIED),
    ("KEYCOMPROMISE", ffi::OCSP_REVOKED_STATUS_KEYCOMPROMISE),
    ("CACOMPROMISE", ffi::OCSP_REVOKED_STATUS_CACOMPROMISE),
    ("AFFILIATIONCHANGED", ffi::OCSP_REVOKED_STATUS_AFFILIATIONCHANGED),
    ("SUPERSEDED", ffi::OCSP_REVOKED_STATUS_SUPERSEDED),
    ("CESSATIONOFOPERATION", ffi::OCSP_REVOKED_STATUS_CESSATIONOFOPERATION),
    ("CERTIFICATEHOLD", ffi::OCSP_REVOKED_STATUS_CERTIFICATEHOLD),
    ("REMOVEFROMCRL", ffi::OCSP_REVOKED_STATUS_REMOVEFROMCRL),
    ("RESPONSE_STATUS_SUCCESSFUL", ffi::OCSP_RESPONSE_STATUS_SUCCESSFUL),
    ("RESPONSE_STATUS_MALFORMEDREQUEST", ffi::OCSP_RESPONSE_STATUS_MALFORMEDREQUEST),
    ("RESPONSE_STATUS_INTERNALERROR", ffi::OCSP_RESPONSE_STATUS_INTERNALERROR),
    ("RESPONSE_STATUS_TRYLATER", ffi::OCSP_RESPONSE_STATUS_TRYLATER),
    ("RESPONSE_STATUS_SIGREQUIRED", ffi::OCSP_RESPONSE_STATUS_SIGREQUIRED),
    ("RESPONSE_STATUS_UNAUTHORIZED", ffi::OCSP_RESPONSE_STATUS_UNAUTHORIZED),
    ("invalidity_date", ffi::NID_invalidity_date),
    ("hold_instruction_code", ffi::NID_hold_instruction_code),
];

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("ocsp")?;
    module.functions(basic::FUNCTIONS)?;
    module.functions(id::FUNCTIONS)?;
    module.functions(request::FUNCTIONS)?;
    module.functions(response::FUNCTIONS)?;
    module.functions(verify::FUNCTIONS)?;
    module.constants(CONSTANTS)
}
