//! `TimeStampResp`.

use foreign_types::ForeignTypeRef;
use openssl::asn1::{Asn1IntegerRef, Asn1StringRef};
use openssl::pkcs7::Pkcs7Ref;
use openssl_sys as ffi;

use super::c::{TS_RESP, TS_STATUS_INFO};
use crate::sys::structure::{part, parts, structure};

unsafe extern "C" {
    fn TS_RESP_get_status_info(response: *mut TS_RESP) -> *mut TS_STATUS_INFO;
    fn TS_RESP_get_token(response: *mut TS_RESP) -> *mut ffi::PKCS7;
    fn TS_STATUS_INFO_get0_status(info: *const TS_STATUS_INFO) -> *const ffi::ASN1_INTEGER;
    fn TS_STATUS_INFO_get0_text(info: *const TS_STATUS_INFO) -> *const ffi::OPENSSL_STACK;
    fn TS_STATUS_INFO_get0_failure_info(info: *const TS_STATUS_INFO) -> *const ffi::ASN1_STRING;
}

structure!(pub struct Response(TS_RESP), TS_RESP_free, d2i_TS_RESP, i2d_TS_RESP);

impl Response {
    fn status_info(&self) -> *const TS_STATUS_INFO {
        // SAFETY: the response is live.
        unsafe { TS_RESP_get_status_info(self.as_ptr()) }
    }

    pub fn status(&self) -> &Asn1IntegerRef {
        // SAFETY: every response has a status, and owns it.
        unsafe { Asn1IntegerRef::from_ptr(TS_STATUS_INFO_get0_status(self.status_info()).cast_mut()) }
    }

    pub fn texts(&self) -> Vec<&Asn1StringRef> {
        // SAFETY: the list is null, which counts as -1, or holds strings that are the response's.
        unsafe {
            let texts = TS_STATUS_INFO_get0_text(self.status_info());
            parts(self, ffi::OPENSSL_sk_num(texts), |index| ffi::OPENSSL_sk_value(texts, index).cast())
        }
    }

    /// A bit string.
    pub fn failure_info(&self) -> Option<&Asn1StringRef> {
        // SAFETY: the field is null or the response's.
        unsafe { part(self, TS_STATUS_INFO_get0_failure_info(self.status_info())) }
    }

    /// OpenSSL reads and makes only responses that have a token exactly if the status grants one.
    pub fn token(&self) -> Option<&Pkcs7Ref> {
        // SAFETY: the field is null or the response's.
        unsafe { part(self, TS_RESP_get_token(self.as_ptr())) }
    }
}
