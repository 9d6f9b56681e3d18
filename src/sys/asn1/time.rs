//! UTCTime and GeneralizedTime.

use std::ffi::{CStr, c_int};
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use openssl::asn1::{Asn1Time, Asn1TimeRef};
use openssl_sys as ffi;

use super::Primitive;
use crate::error::{Error, Explain, Result};
use crate::sys::bio::Bio;

unsafe extern "C" {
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
    /// Written here, since OpenSSL would take a `time_t`, which ends in 2038 where it has 32 bits.
    pub fn time(unix: i64, form: TimeForm) -> Result<Self> {
        if !UNIX_RANGE.contains(&unix) {
            return Err(Error::failure("the time is outside the years 0 to 9999"));
        }
        let ([year, month, day], second) = (date(unix.div_euclid(DAY)), unix.rem_euclid(DAY));
        let (hour, minute, second) = (second / 3600, second / 60 % 60, second % 60);
        let text = format!("{year:04}{month:02}{day:02}{hour:02}{minute:02}{second:02}Z").into_bytes();
        match (form, year) {
            (TimeForm::Shortest, 1950..=2049) => Self::new(ffi::V_ASN1_UTCTIME, &text[2..]),
            _ => Self::new(ffi::V_ASN1_GENERALIZEDTIME, &text),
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
        unix_time(self.view())
    }

    /// As in `Nov 12 15:30:10 1997 GMT`.
    pub fn print_time(&self) -> Result<Vec<u8>> {
        // SAFETY: the BIO and the string are live, and OpenSSL checks the time.
        Bio::capture(|out| unsafe { ffi::ASN1_TIME_print(out, self.as_ptr().cast()) } > 0).explain("malformed time")
    }
}

/// The Gregorian year, month and day that is `days` after 1 January 1970.
fn date(days: i64) -> [i64; 3] {
    const MARCH_2000: i64 = 11_017;
    // With years that start in March, a leap day is the last of its year, and of any longer period.
    let (mut year, mut day) = (2000, days - MARCH_2000);
    for (years, length, most) in [(400, 146_097, i64::MAX), (100, 36_524, 3), (4, 1461, 24), (1, 365, 3)] {
        let periods = day.div_euclid(length).min(most);
        (year, day) = (year + periods * years, day - periods * length);
    }
    // From March on, every five months have 153 days.
    let months = (5 * day + 2) / 153;
    [year + months / 10, (months + 2) % 12 + 1, day - (153 * months + 2) / 5 + 1]
}

pub fn unix_time(time: &Asn1TimeRef) -> Result<i64> {
    static EPOCH: OnceLock<Asn1Time> = OnceLock::new();
    let epoch = match EPOCH.get() {
        Some(epoch) => epoch,
        None => Asn1Time::from_unix(0).map(|epoch| EPOCH.get_or_init(|| epoch))?,
    };
    let since = epoch.diff(time).explain("malformed time")?;
    Ok(i64::from(since.days) * DAY + i64::from(since.secs))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_calendar_is_openssls_on_every_day_of_its_400_years() {
        for unix in (-146_097 / 2..=146_097 / 2).map(|day| day * DAY) {
            assert_eq!(Primitive::time(unix, TimeForm::Shortest).unwrap().unix().unwrap(), unix);
        }
    }

    proptest! {
        #[test]
        fn every_second_comes_back(unix in UNIX_RANGE) {
            for form in [TimeForm::Shortest, TimeForm::Generalized] {
                prop_assert_eq!(Primitive::time(unix, form).unwrap().unix().unwrap(), unix);
            }
        }
    }
}
