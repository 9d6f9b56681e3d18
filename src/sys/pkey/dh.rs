//! Checks of Diffie-Hellman numbers. Only OpenSSL's older calls say what is wrong, as a set of bits.

use std::ffi::c_int;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::bn::BigNumRef;
use openssl::dh::Dh;
use openssl::pkey::Private;
use openssl_sys as ffi;

use super::Key;
use crate::error::{Error, Result};
use crate::sys::{check, error_queue};

unsafe extern "C" {
    fn DH_check_pub_key(group: *const ffi::DH, public: *const ffi::BIGNUM, problems: *mut c_int) -> c_int;
}

/// `OPENSSL_DH_MAX_MODULUS_BITS`. OpenSSL computes in no larger group, but would spend hours checking one.
const MAX_BITS: i32 = 10_000;

impl Key {
    pub fn dh_group_problems(&self) -> Result<c_int> {
        let group = self.checkable_group()?;
        // SAFETY: the group is live, and only `found` is written.
        problems(|found| unsafe { ffi::DH_check(group.as_ptr(), found) })
    }

    pub fn dh_public_value_problems(&self, public: &BigNumRef) -> Result<c_int> {
        let group = self.checkable_group()?;
        // SAFETY: the group and the number are live, and only `found` is written.
        problems(|found| unsafe { DH_check_pub_key(group.as_ptr(), public.as_ptr(), found) })
    }

    fn checkable_group(&self) -> Result<Dh<Private>> {
        if [c"p", c"q"].into_iter().filter_map(|name| self.number(name)).any(|it| it.num_bits() > MAX_BITS) {
            return Err(Error::failure(format!("the group is too large; the limit is {MAX_BITS} bits")));
        }
        Ok(self.dh()?)
    }
}

/// Versions of OpenSSL differ on whether a check that finds a problem has succeeded.
fn problems(run: impl FnOnce(&mut c_int) -> c_int) -> Result<c_int> {
    let mut found = 0;
    let status = run(&mut found);
    if found == 0 {
        check(status)?;
    }
    error_queue::clear();
    Ok(found)
}
