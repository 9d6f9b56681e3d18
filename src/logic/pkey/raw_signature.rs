//! DSA and ECDSA signatures as JOSE and IEEE 1363 write them: `r`, then `s`, each as wide as the
//! order of the group.

use openssl::bn::BigNum;
use openssl::ecdsa::EcdsaSig;

use crate::error::{Error, Result};
use crate::sys::pkey::{Family, Key};

#[derive(Clone, Copy)]
pub struct RawForm {
    /// Of one number, in bytes.
    width: u16,
}

impl RawForm {
    /// `None` if the key's signatures are not pairs of numbers.
    pub fn of(key: &Key) -> Option<Self> {
        let width = match key.family() {
            Family::Ec | Family::Sm2 => key.bits().div_ceil(8).try_into(),
            Family::Dsa => key.number(c"q")?.num_bytes().try_into(),
            _ => return None,
        };
        width.ok().map(|width| Self { width })
    }

    /// From DER, in which DSA and ECDSA signatures look alike.
    pub fn encode(self, der: &[u8]) -> Result<Vec<u8>> {
        let pair = EcdsaSig::from_der(der)?;
        Ok([pair.r().to_vec_padded(self.width.into())?, pair.s().to_vec_padded(self.width.into())?].concat())
    }

    /// To DER.
    pub fn decode(self, raw: &[u8]) -> Result<Vec<u8>> {
        let (length, given) = (2 * usize::from(self.width), raw.len());
        if given != length {
            return Err(Error::failure(format!("a raw signature for this key has {length} bytes, got {given}")));
        }
        let (r, s) = raw.split_at(self.width.into());
        Ok(EcdsaSig::from_private_components(BigNum::from_slice(r)?, BigNum::from_slice(s)?)?.to_der()?)
    }
}
