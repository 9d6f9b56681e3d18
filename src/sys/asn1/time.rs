//! UTCTime and GeneralizedTime.

use std::ffi::{CStr, c_int};
use std::ops::RangeInclusive;
use std::ptr;

use openssl::asn1::{Asn1Time, Asn1TimeRef};
use openssl_sys as ffi;

use super::Primitive;
use crate::error::{Error, Explain, Result};
use crate::sys::bio::Bio;

unsafe extern "C" {
    fn ASN1_GENERALIZEDTIME_set(reuse: *mut ffi::ASN1_STRING, time: libc::time_t) -> *mut ffi::ASN1_STRING;
    fn ASN1_TIME_check(time: *const ffi::ASN1_STRING) -> c_int;
}

/// The years 0 to 9999, which four digits can hold.
pub const UNIX_RANGE: RangeInclusive<i64> = -62_167_219_200..=253_402_300_799;
pub const DAY: i64 = 24 * 60 * 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TimeForm {
    /// UTCTime from 1950 to 2049, else GeneralizedTime, as RFC 5280 has it.
    Shortest,
    Generalized,
}

impl Primitive {
    pub fn time(unix: i64, form: TimeForm) -> Result<Self> {
        let seconds =
            Some(unix).filter(|unix| UNIX_RANGE.contains(unix)).and_then(|unix| libc::time_t::try_from(unix).ok());
        let seconds = seconds.ok_or_else(|| Error::failure("the time is outside the years 0 to 9999"))?;
        // SAFETY: given null, both functions make a new string, which is ours.
        unsafe {
            Self::from_ptr(match form {
                TimeForm::Shortest => ffi::ASN1_TIME_set(ptr::null_mut(), seconds).cast(),
                TimeForm::Generalized => ASN1_GENERALIZEDTIME_set(ptr::null_mut(), seconds),
            })
        }
    }

    /// Keeps the text as it is written.
    pub fn parse_time(text: &CStr, form: TimeForm) -> Result<Self> {
        let tags = [ffi::V_ASN1_UTCTIME, ffi::V_ASN1_GENERALIZEDTIME];
        for &tag in &tags[usize::from(form == TimeForm::Generalized)..] {
            let time = Self::new(tag, text.to_bytes())?;
            if time.is_time() {
                return Ok(time);
            }
        }
        Err(Error::failure("malformed time: expected YYYYMMDDHHMMSSZ"))
    }

    pub fn is_time(&self) -> bool {
        // SAFETY: the string is live, and OpenSSL checks its tag and its length.
        unsafe { ASN1_TIME_check(self.as_ptr()) == 1 }
    }

    pub fn unix(&self) -> Result<i64> {
        let since = Asn1Time::from_unix(0)?.diff(self.view::<Asn1TimeRef>()).explain("malformed time")?;
        Ok(i64::from(since.days) * DAY + i64::from(since.secs))
    }

    /// As in `Nov 12 15:30:10 1997 GMT`.
    pub fn print_time(&self) -> Result<Vec<u8>> {
        // SAFETY: the BIO and the string are live, and OpenSSL checks the time.
        Bio::capture(|out| unsafe { ffi::ASN1_TIME_print(out, self.as_ptr().cast()) } > 0).explain("malformed time")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn every_second_comes_back(unix in UNIX_RANGE) {
            for form in [TimeForm::Shortest, TimeForm::Generalized] {
                prop_assert_eq!(Primitive::time(unix, form).unwrap().unix().unwrap(), unix);
            }
        }
    }
}
