//! A named curve, and the making of keys on it.

use std::ffi::{CStr, CString};

use openssl::bn::BigNumContext;
use openssl::ec::{EcGroup, EcGroupRef, EcPoint, PointConversionForm};
use openssl::nid::Nid;

use super::layout::Layout;
use crate::api::asn1;
use crate::bind::Value;
use crate::error::{Error, Result};
use crate::logic::bn::Bn;
use crate::logic::pkey::parts;
use crate::sys::asn1::short_name;
use crate::sys::params::Params;
use crate::sys::pkey::{Contents, Context, Key, curve_nid};

pub struct Curve {
    pub group: EcGroup,
    name: CString,
    pub layout: Layout,
}

impl Curve {
    /// The curve that a name, a NID or an `asn1_object` stands for.
    pub fn from_value(value: Value) -> Result<Self> {
        asn1::algorithm(value, "curve", |name| Ok(curve_nid(name).and_then(|nid| Self::with_nid(nid, Layout::DEFAULT))))
    }

    pub fn with_nid(nid: Nid, layout: Layout) -> Option<Self> {
        Some(Self { name: short_name(nid)?, group: EcGroup::from_curve_name(nid).ok()?, layout })
    }

    pub fn generate_key(&self) -> Result<Key> {
        let key = Context::for_algorithm(self.algorithm())?.generate_key(&self.settings())?;
        // OpenSSL's generator gives the point form to the curve alone; importing gives it to the key too.
        match self.has_default_point_form() {
            true => Ok(key),
            false => self.assemble(None, key.number(c"priv").map(Bn::from)),
        }
    }

    /// A key from its point, its private number or both.
    pub fn assemble(&self, given: Option<EcPoint>, d: Option<Bn>) -> Result<Key> {
        let (group, scratch) = (&self.group, &mut BigNumContext::new()?);
        let derived = d.as_ref().map(|d| public_point(group, d, scratch)).transpose()?;
        let point = match (given, derived) {
            (Some(given), Some(derived)) if !given.eq(group, &derived, scratch)? => {
                return Err(Error::failure("'x' and 'y' do not fit 'd'"));
            }
            (Some(point), _) | (_, Some(point)) => point.to_bytes(group, PointConversionForm::UNCOMPRESSED, scratch)?,
            (None, None) => return Err(Error::failure("the key has neither a point nor a private number")),
        };
        let mut parts = self.settings();
        parts.bytes(c"pub", &point);
        if let Some(d) = &d {
            parts.big_number(c"priv", d);
        }
        let contents = if d.is_some() { Contents::Private } else { Contents::Public };
        Context::for_algorithm(self.algorithm())?.import(contents, &parts)
    }

    fn algorithm(&self) -> &'static CStr {
        if self.name.as_c_str() == c"SM2" { c"SM2" } else { c"EC" }
    }

    fn has_default_point_form(&self) -> bool {
        self.layout.point_form == Layout::DEFAULT.point_form
    }

    fn settings(&self) -> Params<'_> {
        let mut settings = self.layout.settings();
        settings.text(c"group", &self.name);
        settings
    }
}

fn public_point(group: &EcGroupRef, d: &Bn, scratch: &mut BigNumContext) -> Result<EcPoint> {
    let order = parts::compute(|it| group.order(it, scratch))?;
    if d.num_bits() == 0 || **d >= *order {
        return Err(Error::failure("'d' is out of range for the curve"));
    }
    let mut point = EcPoint::new(group)?;
    point.mul_generator2(group, d, scratch)?;
    Ok(point)
}
