//! Refuses files that would keep OpenSSL busy for minutes.

use super::der::{Element, INTEGER};
use crate::error::{Error, Result};

pub const MOST_ITERATIONS: u64 = 10_000_000;
/// Of N × r × p. OpenSSL itself bounds the memory.
const MOST_SCRYPT_WORK: u64 = 1 << 24;
/// OpenSSL works with DH and DSA groups of up to 10,000 bits.
const LONGEST_GROUP_NUMBER: usize = 1280;

/// 1.2.840.113549.1.5.13
const PBES2: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x05\x0d";
/// 1.3.6.1.4.1.11591.4.11
const SCRYPT: &[u8] = b"\x2b\x06\x01\x04\x01\xda\x47\x04\x0b";

/// Checks the `AlgorithmIdentifier` of a PKCS#5 or PKCS#12 encryption scheme.
pub fn check_derivation(scheme: Element) -> Result<()> {
    derivation_work(scheme).map(drop)
}

/// For a file that names several derivations, each of which may be within the limit.
#[derive(Default)]
pub struct Budget {
    spent: u64,
}

impl Budget {
    /// Room for a MAC, a key and certificates at the limit, and for a second spelling of the password.
    const TOTAL: u64 = 4 * MOST_ITERATIONS;

    /// Like [`check_derivation`].
    pub fn spend_on(&mut self, scheme: Element) -> Result<()> {
        self.spend(derivation_work(scheme)?)
    }

    pub fn spend_iterations(&mut self, count: u64) -> Result<()> {
        self.spend(within(count, MOST_ITERATIONS, "iterations")?)
    }

    fn spend(&mut self, work: u64) -> Result<()> {
        self.spent = within(self.spent + work, Self::TOTAL, "iterations in all")?;
        Ok(())
    }
}

fn derivation_work(scheme: Element) -> Result<u64> {
    let [name, parameters] = match scheme.fields() {
        [name, parameters] if name.content == PBES2 => parameters.fields::<1>()[0].fields(),
        direct => direct,
    };
    let [_salt, count, block_size, lanes] = parameters.fields();
    if count.tag != INTEGER {
        return Err(Error::failure("the encryption scheme is unknown or damaged"));
    }
    let (work, limit, unit) = if name.content == SCRYPT {
        let work = count.magnitude().saturating_mul(block_size.magnitude()).saturating_mul(lanes.magnitude());
        (work, MOST_SCRYPT_WORK, "as scrypt's N * r * p")
    } else {
        (count.magnitude(), MOST_ITERATIONS, "iterations")
    };
    within(work, limit, unit)
}

fn within(work: u64, limit: u64, unit: &str) -> Result<u64> {
    if work > limit {
        return Err(Error::failure(format!("the file asks for {work} {unit}; the limit is {limit}")));
    }
    Ok(work)
}

/// Checks a `PrivateKeyInfo`. For DH and DSA, OpenSSL computes the public key at whatever size it finds.
pub fn check_group(key: Element) -> Result<()> {
    let [_version, algorithm, secret] = key.fields();
    let [_name, group] = algorithm.fields();
    let has_group = group.children().any(|field| field.tag == INTEGER);
    if has_group && group.children().chain([secret]).any(|number| number.content.len() > LONGEST_GROUP_NUMBER) {
        return Err(Error::failure("the key's group is too large; the limit is 10000 bits"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derivations_within_the_limit_add_up() {
        let mut budget = Budget::default();
        assert_eq!((0..100).take_while(|_| budget.spend_iterations(MOST_ITERATIONS).is_ok()).count(), 4);
    }
}
