//! `OCSPResponse`: a status and, if that is success, the signed part.

use std::ffi::{c_char, c_int, c_long, c_ulong};
use std::ptr;

use openssl_sys::{self as ffi, OCSP_RESPONSE};

use super::Basic;
use crate::error::{Explain, Result};
use crate::sys::bio::Bio;
use crate::sys::structure::structure;
use crate::sys::text;

unsafe extern "C" {
    fn OCSP_response_status_str(status: c_long) -> *const c_char;
    fn OCSP_RESPONSE_print(output: *mut ffi::BIO, response: *mut OCSP_RESPONSE, flags: c_ulong) -> c_int;
}

structure!(pub struct Response(OCSP_RESPONSE), OCSP_RESPONSE_free, d2i_OCSP_RESPONSE, i2d_OCSP_RESPONSE);

impl Response {
    pub fn successful(basic: &Basic) -> Result<Self> {
        // SAFETY: the signed part is encoded into the response, which is ours.
        unsafe { Self::from_ptr(ffi::OCSP_response_create(ffi::OCSP_RESPONSE_STATUS_SUCCESSFUL, basic.signed()?)) }
    }

    pub fn unsuccessful(status: i32) -> Result<Self> {
        // SAFETY: the signed part is optional, and the response is ours.
        unsafe { Self::from_ptr(ffi::OCSP_response_create(status, ptr::null_mut())) }
    }

    pub fn status(&self) -> i32 {
        // SAFETY: the response is live.
        unsafe { ffi::OCSP_response_status(self.as_ptr()) }
    }

    pub fn is_successful(&self) -> bool {
        self.status() == ffi::OCSP_RESPONSE_STATUS_SUCCESSFUL
    }

    pub fn status_name(&self) -> &'static str {
        // SAFETY: OpenSSL has a static string for every number.
        unsafe { text(OCSP_response_status_str(self.status().into())) }.unwrap_or_default()
    }

    pub fn to_text(&self) -> Result<Vec<u8>> {
        // SAFETY: both are live, and printing only reads the response.
        Bio::capture(|out| unsafe { OCSP_RESPONSE_print(out, self.as_ptr(), 0) } > 0)
    }

    pub fn basic(&self) -> Result<Basic> {
        // SAFETY: the result is newly decoded, and ours.
        unsafe { Basic::decoded(ffi::OCSP_response_get1_basic(self.as_ptr())) }.context("the OCSP response is damaged")
    }
}
