//! EC keys as SEC 1 writes them: a scalar as wide as the order, and an encoded point.

use std::ffi::{CStr, CString};

use openssl::bn::{BigNum, BigNumContext};
use openssl::ec::{EcGroup, EcPoint, PointConversionForm};
use openssl::nid::Nid;

use super::Secret;
use crate::error::{Error, Explain, Result};
use crate::logic::bn::Bn;
use crate::logic::pkey::parts;
use crate::sys::ec::{OFF_CURVE, UNCOMPRESSED};
use crate::sys::params::Params;
use crate::sys::pkey::{Contents, Context, Key};

pub struct NamedCurve {
    nid: Nid,
    group: EcGroup,
}

impl NamedCurve {
    pub fn new(nid: Nid) -> Result<Self> {
        Ok(Self { nid, group: EcGroup::from_curve_name(nid).explain("the curve is not a named one")? })
    }

    pub fn scalar_length(&self) -> usize {
        self.group.order_bits().div_ceil(8) as usize
    }

    pub fn coordinate_length(&self) -> usize {
        self.group.degree().div_ceil(8) as usize
    }

    pub fn private_key(&self, scalar: &[u8]) -> Result<Key> {
        let scratch = &mut BigNumContext::new()?;
        let scalar = parts::compute(|it| it.copy_from_slice(scalar))?;
        let mut order = BigNum::new()?;
        self.group.order(&mut order, scratch)?;
        if scalar.num_bits() == 0 || *scalar >= order {
            return Err(Error::failure("the private key is out of range for the curve"));
        }
        let mut point = EcPoint::new(&self.group)?;
        point.mul_generator2(&self.group, &scalar, scratch)?;
        self.import(&point, Some(&scalar))
    }

    /// The point may be compressed.
    pub fn public_key(&self, encoded: &[u8]) -> Result<Key> {
        let point = EcPoint::from_bytes(&self.group, encoded, &mut *BigNumContext::new()?).explain(OFF_CURVE)?;
        if point.is_infinity(&self.group) { Err(Error::failure(OFF_CURVE)) } else { self.import(&point, None) }
    }

    fn import(&self, point: &EcPoint, scalar: Option<&Bn>) -> Result<Key> {
        let name = CString::new(self.nid.short_name()?).unwrap_or_default();
        let point = point.to_bytes(&self.group, PointConversionForm::UNCOMPRESSED, &mut *BigNumContext::new()?)?;
        let mut parts = Params::new();
        parts.text(c"group", &name).bytes(c"pub", &point);
        if let Some(scalar) = scalar {
            parts.big_number(c"priv", scalar);
        }
        let contents = if scalar.is_some() { Contents::Private } else { Contents::Public };
        Context::for_algorithm(if name.as_c_str() == c"SM2" { c"SM2" } else { c"EC" })?.import(contents, &parts)
    }
}

pub(super) fn scalar(key: &Key) -> Result<Secret> {
    padded(key, c"priv", NamedCurve::new(key.curve_nid())?.scalar_length())
}

/// Uncompressed, whichever form the key's files use.
pub(super) fn point(key: &Key) -> Result<Secret> {
    let width = NamedCurve::new(key.curve_nid())?.coordinate_length();
    Ok([&[UNCOMPRESSED][..], &padded(key, c"qx", width)?, &padded(key, c"qy", width)?].concat().into())
}

fn padded(key: &Key, part: &CStr, width: usize) -> Result<Secret> {
    Ok(parts::number(key, part)?.to_vec_padded(width as i32)?.into())
}
