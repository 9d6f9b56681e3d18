//! How a curve and its points are written.

use std::ffi::CStr;

use openssl::ec::PointConversionForm;

use crate::bind::{Call, Kind, Reply, Value};
use crate::error::Result;
use crate::sys::params::Params;
use crate::sys::pkey::Key;

/// A setting's name, and its number in OpenSSL's older interface.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spelling(&'static CStr, i32);

const COMPRESSED: Spelling = Spelling(c"compressed", 2);
const UNCOMPRESSED: Spelling = Spelling(c"uncompressed", 4);
const HYBRID: Spelling = Spelling(c"hybrid", 6);
const NAMED: Spelling = Spelling(c"named_curve", 1);
const EXPLICIT: Spelling = Spelling(c"explicit", 0);

pub const POINT_FORMS: &[Spelling] = &[COMPRESSED, UNCOMPRESSED, HYBRID];
pub const ENCODINGS: &[Spelling] = &[NAMED, EXPLICIT];

impl Spelling {
    pub fn read(value: Value, known: &[Self]) -> Result<Self> {
        match value.kind() {
            Kind::Number => Self::numbered(value.integer()?, known).ok_or_else(|| value.unknown("option")),
            _ => value.choice(&known.iter().map(|&it| (it.name(), it)).collect::<Vec<_>>()),
        }
    }

    pub fn numbered(number: i32, known: &[Self]) -> Option<Self> {
        known.iter().copied().find(|it| it.1 == number)
    }

    pub fn name(self) -> &'static str {
        self.0.to_str().unwrap_or_default()
    }

    pub fn number(self) -> i32 {
        self.1
    }

    pub fn reply(self, call: &Call) -> Result<Reply> {
        call.reply((self.name(), self.number()))
    }
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub point_form: Spelling,
    /// Whether the curve goes by its name or by its numbers.
    pub encoding: Spelling,
}

impl Layout {
    pub const DEFAULT: Self = Self::named(true);

    pub const fn named(named: bool) -> Self {
        Self { point_form: UNCOMPRESSED, encoding: if named { NAMED } else { EXPLICIT } }
    }

    pub fn read(point_form: Value, encoding: Value) -> Result<Self> {
        Ok(Self {
            point_form: point_form.optional(|it| Spelling::read(it, POINT_FORMS))?.unwrap_or(UNCOMPRESSED),
            encoding: encoding.optional(|it| Spelling::read(it, ENCODINGS))?.unwrap_or(NAMED),
        })
    }

    pub fn of(key: &Key) -> Self {
        let find = |setting, known: &[Spelling]| {
            let name = key.text(setting)?;
            known.iter().copied().find(|it| it.0 == name.as_c_str())
        };
        Self {
            point_form: find(c"point-format", POINT_FORMS).unwrap_or(UNCOMPRESSED),
            encoding: find(c"encoding", ENCODINGS).unwrap_or(NAMED),
        }
    }

    pub fn conversion(self) -> PointConversionForm {
        match self.point_form {
            form if form == COMPRESSED => PointConversionForm::COMPRESSED,
            form if form == HYBRID => PointConversionForm::HYBRID,
            _ => PointConversionForm::UNCOMPRESSED,
        }
    }

    pub fn settings<'a>(self) -> Params<'a> {
        let mut settings = Params::new();
        settings.text(c"point-format", self.point_form.0).text(c"encoding", self.encoding.0);
        settings
    }
}
