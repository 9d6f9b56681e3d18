//! The named curve that a key is on, or is to be made on.

use std::ffi::{CStr, CString};

use openssl::ec::EcGroup;
use openssl::nid::Nid;

use super::layout::Layout;
use super::{EcKey, manual};
use crate::api::asn1;
use crate::bind::Value;
use crate::error::Result;
use crate::sys::asn1::short_name;
use crate::sys::params::Params;
use crate::sys::pkey::{Key, curve_nid};

pub struct Curve {
    pub group: EcGroup,
    name: CString,
    layout: Layout,
}

impl Curve {
    pub fn read(curve: Value, point_form: Value, encoding: Value) -> Result<Self> {
        let (name, group) = match nid_of_key(curve)? {
            Some(nid) => by_nid(nid).ok_or_else(|| curve.error("the key is not on a named curve"))?,
            None => asn1::algorithm(curve, "curve", |name| Ok(curve_nid(name).and_then(by_nid)))?,
        };
        let layout = manual::layout(point_form).map_or_else(|| Layout::read(point_form, encoding), Ok)?;
        Ok(Self { group, name, layout })
    }

    pub fn with_nid(nid: Nid, layout: Layout) -> Option<Self> {
        by_nid(nid).map(|(name, group)| Self { group, name, layout })
    }

    pub fn algorithm(&self) -> &'static CStr {
        if self.name.as_c_str() == c"SM2" { c"SM2" } else { c"EC" }
    }

    pub fn has_default_point_form(&self) -> bool {
        self.layout.point_form == Layout::DEFAULT.point_form
    }

    pub fn settings(&self) -> Params<'_> {
        let mut settings = self.layout.settings();
        settings.text(c"group", &self.name);
        settings
    }
}

fn nid_of_key(value: Value) -> Result<Option<Nid>> {
    if value.is::<EcKey>() {
        return Ok(Some(value.object::<EcKey>()?.0.curve_nid()));
    }
    value.is::<Key>().then(|| Ok(value.object::<Key>()?.curve_nid())).transpose()
}

fn by_nid(nid: Nid) -> Option<(CString, EcGroup)> {
    Some((short_name(nid)?, EcGroup::from_curve_name(nid).ok()?))
}
