//! Settings for the check of a chain, kept apart from any store or connection.

use std::ffi::{CStr, c_char, c_int};

use foreign_types::ForeignTypeRef;
use openssl::x509::verify::{X509VerifyFlags, X509VerifyParam, X509VerifyParamRef};
use openssl_sys::{self as ffi, X509_VERIFY_PARAM};

use super::purpose::Purpose;
use crate::error::{Explain, Result};
use crate::sys::check;

unsafe extern "C" {
    fn X509_VERIFY_PARAM_add1_host(parameters: *mut X509_VERIFY_PARAM, name: *const c_char, length: usize) -> c_int;
    fn X509_VERIFY_PARAM_get_depth(parameters: *const X509_VERIFY_PARAM) -> c_int;
    fn X509_VERIFY_PARAM_inherit(to: *mut X509_VERIFY_PARAM, from: *const X509_VERIFY_PARAM) -> c_int;
    fn X509_VERIFY_PARAM_lookup(name: *const c_char) -> *const X509_VERIFY_PARAM;
    fn X509_VERIFY_PARAM_set1_ip_asc(parameters: *mut X509_VERIFY_PARAM, address: *const c_char) -> c_int;
    fn X509_VERIFY_PARAM_set_trust(parameters: *mut X509_VERIFY_PARAM, trust: c_int) -> c_int;
    pub(in crate::sys) fn X509_VERIFY_PARAM_set1(to: *mut X509_VERIFY_PARAM, from: *const X509_VERIFY_PARAM) -> c_int;
}

const X509_TRUST_COMPAT: c_int = 1;

pub struct Parameters(X509VerifyParam);

impl Parameters {
    /// With nothing set.
    pub fn new() -> Result<Self> {
        Ok(Self(X509VerifyParam::new()?))
    }

    /// One of OpenSSL's named sets, such as `ssl_server`.
    pub fn preset(name: &CStr) -> Result<Option<Self>> {
        // SAFETY: the result is null or lives in OpenSSL's table, and is only read.
        unsafe {
            let found = X509_VERIFY_PARAM_lookup(name.as_ptr());
            (!found.is_null()).then(|| Self::copy_of(X509VerifyParamRef::from_ptr(found.cast_mut()))).transpose()
        }
    }

    pub fn copy_of(source: &X509VerifyParamRef) -> Result<Self> {
        let mut copy = Self::new()?;
        copy.inherit(source).map(|()| copy)
    }

    /// Takes from `source` what is not set here.
    pub fn inherit(&mut self, source: &X509VerifyParamRef) -> Result<()> {
        // SAFETY: the two are live and distinct, and all that is taken is copied.
        check(unsafe { X509_VERIFY_PARAM_inherit(self.0.as_ptr(), source.as_ptr()) }).map(drop)
    }

    /// What is set here displaces what `target` has. The rest of `target` stays.
    pub fn apply_to(&self, target: &mut X509VerifyParamRef) -> Result<()> {
        // SAFETY: the two are live and distinct, and all that is taken is copied.
        unsafe {
            // OpenSSL would keep a time that the target has already.
            if ffi::X509_VERIFY_PARAM_get_flags(self.0.as_ptr()) & ffi::X509_V_FLAG_USE_CHECK_TIME != 0 {
                target.clear_flags(X509VerifyFlags::USE_CHECK_TIME | X509VerifyFlags::NO_CHECK_TIME)?;
            }
            check(X509_VERIFY_PARAM_set1(target.as_ptr(), self.0.as_ptr())).map(drop)
        }
    }

    /// For the openssl crate's setters.
    pub fn edit(&mut self) -> &mut X509VerifyParamRef {
        &mut self.0
    }

    pub fn view(&self) -> &X509VerifyParamRef {
        &self.0
    }

    /// -1 if it is not set.
    pub fn depth(&self) -> c_int {
        // SAFETY: this reads a number.
        unsafe { X509_VERIFY_PARAM_get_depth(self.0.as_ptr()) }
    }

    /// -1 if it is not set.
    pub fn security_level(&self) -> c_int {
        // SAFETY: this reads a number.
        unsafe { ffi::X509_VERIFY_PARAM_get_auth_level(self.0.as_ptr()) }
    }

    /// Also picks the trust setting, without which a root that is marked as rejected for this purpose would do.
    pub fn set_purpose(&mut self, purpose: c_int) -> Result<()> {
        // SAFETY: OpenSSL refuses a number that it does not know.
        check(unsafe { ffi::X509_VERIFY_PARAM_set_purpose(self.0.as_ptr(), purpose) })?;
        // The settings up to this one name no use, and so have no marks of their own.
        if let Some(found) = Purpose::all().find(|known| known.id == purpose && known.trust > X509_TRUST_COMPAT) {
            // SAFETY: as above.
            check(unsafe { X509_VERIFY_PARAM_set_trust(self.0.as_ptr(), found.trust) })?;
        }
        Ok(())
    }

    /// The only name that will do, or with `None` any.
    pub fn set_host(&mut self, name: Option<&CStr>) -> Result<()> {
        let (name, length) = name.map_or((std::ptr::null(), 0), |name| (name.as_ptr(), name.count_bytes()));
        // SAFETY: the name is null or has that length, and is copied.
        check(unsafe { ffi::X509_VERIFY_PARAM_set1_host(self.0.as_ptr(), name, length) })
            .explain("not a host name")
            .map(drop)
    }

    /// Another name that will do.
    pub fn add_host(&mut self, name: &CStr) -> Result<()> {
        // SAFETY: the name has that length, and is copied.
        check(unsafe { X509_VERIFY_PARAM_add1_host(self.0.as_ptr(), name.as_ptr(), name.count_bytes()) })
            .explain("not a host name")
            .map(drop)
    }

    pub fn set_email(&mut self, address: &CStr) -> Result<()> {
        // SAFETY: the address has that length, and is copied.
        check(unsafe { ffi::X509_VERIFY_PARAM_set1_email(self.0.as_ptr(), address.as_ptr(), address.count_bytes()) })
            .explain("not an e-mail address")
            .map(drop)
    }

    pub fn set_ip(&mut self, address: &CStr) -> Result<()> {
        // SAFETY: the text is only read.
        check(unsafe { X509_VERIFY_PARAM_set1_ip_asc(self.0.as_ptr(), address.as_ptr()) })
            .explain("not an IP address")
            .map(drop)
    }
}
