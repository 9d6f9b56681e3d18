//! Whether bytes encode a point of an Edwards curve (RFC 8032, sections 5.1.3 and 5.2.3).

use openssl::bn::{BigNum, BigNumContext};

use crate::error::Result;

/// `a x² + y² = 1 + d x² y²`, modulo a prime.
#[derive(Clone, Copy)]
pub struct Curve {
    /// The prime is `2^high - 2^middle - low`.
    prime: (i32, i32, u32),
    a: i32,
    /// Numerator and denominator.
    d: (i32, i32),
}

pub const ED25519: Curve = Curve { prime: (255, 4, 3), a: -1, d: (-121_665, 121_666) };
pub const ED448: Curve = Curve { prime: (448, 224, 1), a: 1, d: (-39_081, 1) };

impl Curve {
    /// `encoded` is `y` in little-endian order, with the sign of `x` as its last bit.
    pub fn has_point(self, encoded: &[u8]) -> Result<bool> {
        let mut big_endian: Vec<u8> = encoded.iter().rev().copied().collect();
        let Some(first) = big_endian.first_mut() else { return Ok(false) };
        let x_is_odd = *first & 0x80 != 0;
        *first &= 0x7f;

        let small = |value: i32| BigNum::from_dec_str(&value.to_string());
        let (one, y) = (small(1)?, BigNum::from_slice(&big_endian)?);
        let (high, middle, low) = self.prime;
        let prime = &(&(&one << high) - &(&one << middle)) - &BigNum::from_u32(low)?;
        if y >= prime {
            return Ok(false);
        }

        // x² = (y² - 1) / (d y² - a), and a quotient is a square exactly if the product is.
        let (numerator, denominator, y_squared) = (small(self.d.0)?, small(self.d.1)?, &y * &y);
        let divisor = &(&numerator * &y_squared) - &(&small(self.a)? * &denominator);
        let product = &(&(&y_squared - &one) * &divisor) * &denominator;
        let (mut reduced, mut symbol, scratch) = (BigNum::new()?, BigNum::new()?, &mut BigNumContext::new()?);
        reduced.nnmod(&product, &prime, scratch)?;
        // Euler's criterion.
        symbol.mod_exp(&reduced, &(&prime >> 1), &prime, scratch)?;
        Ok(symbol == one || (symbol.num_bits() == 0 && !x_is_odd))
    }
}

#[cfg(test)]
mod tests {
    use openssl::pkey::{Id, PKey};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn accepts_every_real_key(seed in prop::collection::vec(any::<u8>(), 57)) {
            for (curve, id, length) in [(ED25519, Id::ED25519, 32), (ED448, Id::ED448, 57)] {
                let key = PKey::private_key_from_raw_bytes(&seed[..length], id).unwrap();
                prop_assert!(curve.has_point(&key.raw_public_key().unwrap()).unwrap());
            }
        }
    }

    #[test]
    fn refuses_what_cannot_be_decoded() {
        for (curve, length) in [(ED25519, 32), (ED448, 57)] {
            let has = |first, fill, last| {
                curve.has_point(&[vec![first], vec![fill; length - 2], vec![last]].concat()).unwrap()
            };
            assert!(has(3, 0, 0));
            assert!(!has(2, 0, 0), "no x has this y");
            assert!(!has(1, 0, 0x80), "x is zero, which is not odd");
            assert!(!has(0xff, 0xff, 0x7f), "y is not reduced");
        }
    }
}
