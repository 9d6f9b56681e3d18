//! Which elliptic curve a key is on, and how its files spell the curve and the point.

use std::ffi::{CStr, CString};

use openssl::ec::EcGroup;
use openssl::nid::Nid;

use super::Key;
use super::ec::EcKey;
use crate::asn1;
use crate::bind::{Kind, Value};
use crate::error::Result;
use crate::sys::params::Params;
use crate::sys::pkey::curve_nid;

/// A setting's name, and its number in OpenSSL's older interface.
type Spelling = (&'static CStr, i32);

const UNCOMPRESSED: Spelling = (c"uncompressed", 4);
const POINT_FORMS: &[Spelling] = &[(c"compressed", 2), UNCOMPRESSED, (c"hybrid", 6)];
const NAMED: Spelling = (c"named_curve", 1);
const EXPLICIT: Spelling = (c"explicit", 0);

pub struct Curve {
    pub group: EcGroup,
    name: CString,
    point_form: &'static CStr,
    encoding: &'static CStr,
}

impl Curve {
    pub fn read(curve: Value, point_form: Value, encoding: Value) -> Result<Self> {
        let (name, group) = match nid_of_key(curve)? {
            Some(nid) => by_nid(nid).ok_or_else(|| curve.error("the key is not on a named curve"))?,
            None => asn1::algorithm(curve, "curve", |name| Ok(curve_nid(name).and_then(by_nid)))?,
        };
        // In the 2014 manual, the only further argument says whether the curve goes by its name.
        let (point_form, encoding) = match point_form.kind() {
            Kind::Boolean => (UNCOMPRESSED.0, if point_form.is_truthy() { NAMED.0 } else { EXPLICIT.0 }),
            _ => (spelling(point_form, POINT_FORMS, UNCOMPRESSED)?, spelling(encoding, &[NAMED, EXPLICIT], NAMED)?),
        };
        Ok(Self { group, name, point_form, encoding })
    }

    pub fn algorithm(&self) -> &'static CStr {
        if self.name.as_c_str() == c"SM2" { c"SM2" } else { c"EC" }
    }

    pub fn has_default_point_form(&self) -> bool {
        self.point_form == UNCOMPRESSED.0
    }

    pub fn settings(&self) -> Params<'_> {
        let mut settings = Params::new();
        settings.text(c"group", &self.name).text(c"point-format", self.point_form).text(c"encoding", self.encoding);
        settings
    }
}

/// `Nid::UNDEF` if the key's curve has no name.
pub fn nid(key: &Key) -> Nid {
    key.text(c"group").and_then(|name| curve_nid(&name)).unwrap_or(Nid::UNDEF)
}

pub fn point_form(key: &Key) -> i32 {
    let name = key.text(c"point-format");
    POINT_FORMS.iter().find(|form| Some(form.0) == name.as_deref()).unwrap_or(&UNCOMPRESSED).1
}

fn nid_of_key(value: Value) -> Result<Option<Nid>> {
    if value.is::<EcKey>() {
        return Ok(Some(nid(&value.object::<EcKey>()?.0)));
    }
    value.is::<Key>().then(|| Ok(nid(&*value.object::<Key>()?))).transpose()
}

fn by_nid(nid: Nid) -> Option<(CString, EcGroup)> {
    Some((CString::new(nid.short_name().ok()?).ok()?, EcGroup::from_curve_name(nid).ok()?))
}

fn spelling(value: Value, known: &[Spelling], default: Spelling) -> Result<&'static CStr> {
    match value.kind() {
        Kind::Nil => Ok(default.0),
        Kind::Number => {
            let number: i32 = value.integer()?;
            known.iter().find(|it| it.1 == number).map(|it| it.0).ok_or_else(|| value.unknown("option"))
        }
        _ => value.choice(&known.iter().map(|it| (it.0.to_str().unwrap_or_default(), it.0)).collect::<Vec<_>>()),
    }
}
