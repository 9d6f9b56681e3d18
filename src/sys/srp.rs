//! The arithmetic of SRP-6a with SHA-1 (RFC 5054), on the groups of that RFC.

use std::ffi::{CStr, c_char};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::bn::{BigNum, BigNumRef};
use openssl_sys::BIGNUM;

use super::non_null;
use crate::error::Result;

type Number = *const BIGNUM;

/// `SRP_gN`.
#[repr(C)]
struct Known {
    id: *const c_char,
    generator: *mut BIGNUM,
    prime: *mut BIGNUM,
}

unsafe extern "C" {
    fn SRP_get_default_gN(id: *const c_char) -> *const Known;
    fn SRP_Calc_x(salt: Number, user: *const c_char, password: *const c_char) -> *mut BIGNUM;
    fn SRP_Calc_A(secret: Number, n: Number, g: Number) -> *mut BIGNUM;
    fn SRP_Calc_B(secret: Number, n: Number, g: Number, verifier: Number) -> *mut BIGNUM;
    fn SRP_Calc_u(client: Number, server: Number, n: Number) -> *mut BIGNUM;
    fn SRP_Calc_server_key(client: Number, verifier: Number, u: Number, secret: Number, n: Number) -> *mut BIGNUM;
    fn SRP_Calc_client_key(n: Number, server: Number, g: Number, x: Number, secret: Number, u: Number) -> *mut BIGNUM;
}

/// An exponent that OpenSSL handles in constant time. It is wiped when dropped.
pub struct Secret(BigNum);

impl Secret {
    pub fn copy(number: &BigNumRef) -> Result<Self> {
        let mut secret = Self(number.to_owned()?);
        secret.0.set_const_time();
        Ok(secret)
    }
}

impl Drop for Secret {
    fn drop(&mut self) {
        self.0.clear();
    }
}

/// # Safety
/// `number` is null or ours.
unsafe fn own(number: *mut BIGNUM) -> Result<BigNum> {
    // SAFETY: as the caller promises.
    non_null(number).map(|number| unsafe { BigNum::from_ptr(number) })
}

/// x, the hash of the salt, the user's name and the password.
pub fn password_key(salt: &BigNumRef, user: &CStr, password: &CStr) -> Result<BigNum> {
    // SAFETY: the arguments are only read, and the new number is ours.
    unsafe { own(SRP_Calc_x(salt.as_ptr(), user.as_ptr(), password.as_ptr())) }
}

#[derive(Clone, Copy)]
pub struct Group {
    pub prime: &'static BigNumRef,
    generator: &'static BigNumRef,
}

impl Group {
    pub fn named(id: &CStr) -> Option<Self> {
        // SAFETY: the result is null or an entry of a static table, whose numbers are static too.
        unsafe {
            let known = SRP_get_default_gN(id.as_ptr()).as_ref()?;
            Some(Self { prime: BigNumRef::from_ptr(known.prime), generator: BigNumRef::from_ptr(known.generator) })
        }
    }

    /// g to the power of `secret`: A from a, and the verifier from x.
    pub fn power(self, secret: &Secret) -> Result<BigNum> {
        // SAFETY: the arguments are only read, and the new number is ours.
        unsafe { own(SRP_Calc_A(secret.0.as_ptr(), self.prime.as_ptr(), self.generator.as_ptr())) }
    }

    /// B.
    pub fn server_value(self, secret: &Secret, verifier: &BigNumRef) -> Result<BigNum> {
        // SAFETY: the arguments are only read, and the new number is ours.
        unsafe { own(SRP_Calc_B(secret.0.as_ptr(), self.prime.as_ptr(), self.generator.as_ptr(), verifier.as_ptr())) }
    }

    /// u, from A and B.
    pub fn scrambler(self, client: &BigNumRef, server: &BigNumRef) -> Result<BigNum> {
        // SAFETY: OpenSSL refuses numbers that do not fit its buffer, and the new number is ours.
        unsafe { own(SRP_Calc_u(client.as_ptr(), server.as_ptr(), self.prime.as_ptr())) }
    }

    pub fn server_key(self, client: &BigNumRef, verifier: &BigNumRef, u: &BigNumRef, b: &Secret) -> Result<BigNum> {
        let n = self.prime.as_ptr();
        // SAFETY: the arguments are only read, and the new number is ours.
        unsafe { own(SRP_Calc_server_key(client.as_ptr(), verifier.as_ptr(), u.as_ptr(), b.0.as_ptr(), n)) }
    }

    pub fn client_key(self, server: &BigNumRef, x: &Secret, a: &Secret, u: &BigNumRef) -> Result<BigNum> {
        let (n, g) = (self.prime.as_ptr(), self.generator.as_ptr());
        // SAFETY: the arguments are only read, and the new number is ours.
        unsafe { own(SRP_Calc_client_key(n, server.as_ptr(), g, x.0.as_ptr(), a.0.as_ptr(), u.as_ptr())) }
    }
}
