//! Big numbers.

pub mod notation;

use std::ops::Deref;

use openssl::bn::{BigNum, BigNumContext, BigNumRef};
use openssl::error::ErrorStack;

use crate::error::{Error, Result};

/// Division and decimal conversion are quadratic, so size bounds time as well as memory.
pub const MAX_BITS: i32 = 1 << 20;

/// An immutable number. It may be part of a private key, so it is wiped when dropped.
pub struct Bn(BigNum);

impl Bn {
    /// The number that `operation` writes to its first argument.
    pub fn compute(
        operation: impl FnOnce(&mut BigNum, &mut BigNumContext) -> std::result::Result<(), ErrorStack>,
    ) -> Result<Self> {
        let mut result = Self(BigNum::new()?);
        operation(&mut result.0, &mut BigNumContext::new()?)?;
        if result.num_bits() > MAX_BITS { Err(result_too_large()) } else { Ok(result) }
    }
}

impl From<BigNum> for Bn {
    fn from(number: BigNum) -> Self {
        Self(number)
    }
}

impl Deref for Bn {
    type Target = BigNumRef;

    fn deref(&self) -> &BigNumRef {
        &self.0
    }
}

impl Drop for Bn {
    fn drop(&mut self) {
        self.0.clear();
    }
}

pub fn result_too_large() -> Error {
    Error::misuse(format!("result is too large: a bn has at most {MAX_BITS} bits"))
}
