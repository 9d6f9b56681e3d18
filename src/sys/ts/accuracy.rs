//! How far a timestamp may be from the true time.

use std::ffi::c_int;

use foreign_types::ForeignType;
use openssl::bn::BigNum;
use openssl_sys::{self as ffi, ASN1_INTEGER};

use super::c::TS_ACCURACY;
use crate::error::Result;
use crate::sys::check;
use crate::sys::structure::structure;

unsafe extern "C" {
    fn TS_ACCURACY_new() -> *mut TS_ACCURACY;
    fn TS_ACCURACY_get_seconds(accuracy: *const TS_ACCURACY) -> *const ASN1_INTEGER;
    fn TS_ACCURACY_get_millis(accuracy: *const TS_ACCURACY) -> *const ASN1_INTEGER;
    fn TS_ACCURACY_get_micros(accuracy: *const TS_ACCURACY) -> *const ASN1_INTEGER;
    fn TS_ACCURACY_set_seconds(accuracy: *mut TS_ACCURACY, amount: *const ASN1_INTEGER) -> c_int;
    fn TS_ACCURACY_set_millis(accuracy: *mut TS_ACCURACY, amount: *const ASN1_INTEGER) -> c_int;
    fn TS_ACCURACY_set_micros(accuracy: *mut TS_ACCURACY, amount: *const ASN1_INTEGER) -> c_int;
}

structure!(pub struct Accuracy(TS_ACCURACY), TS_ACCURACY_free, d2i_TS_ACCURACY, i2d_TS_ACCURACY);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Seconds,
    Millis,
    Micros,
}

impl Accuracy {
    pub fn new() -> Result<Self> {
        // SAFETY: the new structure is ours.
        unsafe { Self::from_ptr(TS_ACCURACY_new()) }
    }

    /// An absent field counts as 0. One too large for a C `long` is -1.
    pub fn amount(&self, unit: Unit) -> i64 {
        let get = match unit {
            Unit::Seconds => TS_ACCURACY_get_seconds,
            Unit::Millis => TS_ACCURACY_get_millis,
            Unit::Micros => TS_ACCURACY_get_micros,
        };
        // SAFETY: the field is null or an integer, and `ASN1_INTEGER_get` takes both.
        unsafe { ffi::ASN1_INTEGER_get(get(self.as_ptr())) as i64 }
    }

    pub fn set(&mut self, unit: Unit, amount: u32) -> Result<()> {
        let set = match unit {
            Unit::Seconds => TS_ACCURACY_set_seconds,
            Unit::Millis => TS_ACCURACY_set_millis,
            Unit::Micros => TS_ACCURACY_set_micros,
        };
        // The RFC has no zero for the fractions: they are left out.
        let present = amount != 0 || unit == Unit::Seconds;
        let integer = BigNum::from_u32(amount)?.to_asn1_integer()?;
        // SAFETY: the setters copy the integer, and those of the fractions take null.
        check(unsafe { set(self.as_ptr(), if present { integer.as_ptr() } else { std::ptr::null() }) }).map(drop)
    }
}
