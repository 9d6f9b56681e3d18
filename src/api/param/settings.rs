//! Parameters from Lua, checked against what an algorithm takes.

use std::ffi::{CStr, CString, c_uint};
use std::rc::Rc;

use zeroize::Zeroizing;

use crate::api::cipher::{self, Cipher};
use crate::api::digest::{self, Digest};
use crate::bind::{Kind, Value};
use crate::error::{Error, Result};
use crate::sys::memory;
use crate::sys::params::schema::Descriptor;
use crate::sys::params::{INTEGER, OCTET_STRING, Params, UNSIGNED_INTEGER, UTF8_STRING};

/// Providers narrow lengths to 32 bits.
pub const LONGEST_INPUT: usize = 1 << 30;
const LONGEST_TEXT: usize = 1024;
const MOST_SETTINGS: usize = 64;
/// The parts of these are joined here. Most KDFs would take one value and drop the rest.
const REPEATABLE: &[&CStr] = &[c"info", c"seed"];

#[derive(Clone, Default)]
pub struct Settings(Vec<(CString, Setting)>);

#[derive(Clone)]
enum Setting {
    Integer(i64),
    Text(CString),
    Bytes(Rc<Zeroizing<Vec<u8>>>),
    Digest(Digest),
    Cipher(Cipher),
}

impl Settings {
    /// Reads a list of `{ name, data }`, or `nil`. `other_type` knows names that `settable` lacks.
    pub fn read(list: Value, settable: &[Descriptor], other_type: fn(&CStr) -> Option<c_uint>) -> Result<Self> {
        let Some(table) = list.optional(Value::table)? else { return Ok(Self::default()) };
        table.each_pair(|key, _| match key.kind() {
            Kind::Number if table.length() <= MOST_SETTINGS => Ok(()),
            _ => Err(list.error(format!("expected a list of at most {MOST_SETTINGS} {{ name = ..., data = ... }}"))),
        })?;
        let mut seen: Vec<CString> = Vec::new();
        let settings = table.map(|entry| {
            let entry = entry.table()?;
            let (label, data) = (entry.field("name")?, entry.field("data")?);
            let name = label.c_str()?;
            if seen.iter().any(|earlier| **earlier == *name) && !REPEATABLE.contains(&name) {
                return Err(label.error(format!("{name:?} is given twice")));
            }
            seen.push(name.into());
            // HKDF lists `mode` both as text and as a number.
            let types = settable.iter().filter(|known| *known.name == *name).map(|known| known.data_type);
            let fitting = types.max_by_key(|&data_type| is_integer(data_type) == (data.kind() == Kind::Number));
            let data_type = fitting.or_else(|| other_type(name)).ok_or_else(|| label.unknown("parameter"))?;
            Ok((name.into(), Setting::read(name, data_type, data)?))
        })?;
        settings.into_iter().try_fold(Self::default(), Self::joined)
    }

    fn joined(mut self, (name, setting): (CString, Setting)) -> Result<Self> {
        match (self.0.iter_mut().find(|(known, _)| *known == name), setting) {
            (Some((_, Setting::Bytes(start))), Setting::Bytes(rest)) => {
                if start.len() + rest.len() > LONGEST_INPUT {
                    return Err(Error::misuse(format!("parameter {name:?} must have at most {LONGEST_INPUT} bytes")));
                }
                let mut whole = Zeroizing::new(memory::with_capacity(start.len() + rest.len())?);
                whole.extend_from_slice(start);
                whole.extend_from_slice(&rest);
                *start = whole.into();
            }
            (_, setting) => self.0.push((name, setting)),
        }
        Ok(self)
    }

    /// These settings without those that `is_replaced`, and then `newer`.
    pub fn followed_by(&self, newer: &Self, is_replaced: impl Fn(&CStr) -> bool) -> Result<Self> {
        let all: Vec<_> = self.0.iter().filter(|(name, _)| !is_replaced(name)).chain(&newer.0).cloned().collect();
        if all.len() > MOST_SETTINGS {
            return Err(Error::misuse(format!("a context holds at most {MOST_SETTINGS} parameters")));
        }
        Ok(Self(all))
    }

    pub fn has(&self, name: &CStr) -> bool {
        self.named(name).next().is_some()
    }

    pub fn integer(&self, name: &CStr) -> Option<i64> {
        self.named(name).find_map(|setting| if let Setting::Integer(value) = setting { Some(*value) } else { None })
    }

    pub fn names(&self) -> impl Iterator<Item = &CStr> {
        self.0.iter().map(|(name, _)| &**name)
    }

    pub fn bytes(&self, name: &CStr) -> Option<&[u8]> {
        self.named(name).find_map(|setting| if let Setting::Bytes(bytes) = setting { Some(&bytes[..]) } else { None })
    }

    /// The bytes in all parts of `name`.
    pub fn length(&self, name: &CStr) -> usize {
        self.named(name).map(Setting::length).sum()
    }

    /// The bytes in all binary settings.
    pub fn total_length(&self) -> usize {
        self.0.iter().map(|(_, setting)| setting.length()).sum()
    }

    pub fn digest(&self) -> Option<&Digest> {
        self.0.iter().find_map(|(_, setting)| if let Setting::Digest(digest) = setting { Some(digest) } else { None })
    }

    pub fn cipher(&self) -> Option<&Cipher> {
        self.0.iter().find_map(|(_, setting)| if let Setting::Cipher(cipher) = setting { Some(cipher) } else { None })
    }

    pub fn params(&self) -> Params<'_> {
        let mut params = Params::new();
        for (name, setting) in &self.0 {
            match setting {
                Setting::Integer(value) => params.integer(name, *value),
                Setting::Text(text) => params.text(name, text),
                Setting::Bytes(bytes) => params.bytes(name, bytes),
                Setting::Digest(digest) => params.text(name, digest.fetch_name()),
                Setting::Cipher(cipher) => params.text(name, cipher.fetch_name()),
            };
        }
        params
    }

    fn named(&self, name: &CStr) -> impl Iterator<Item = &Setting> {
        self.0.iter().filter(move |(known, _)| **known == *name).map(|(_, setting)| setting)
    }
}

impl Setting {
    fn length(&self) -> usize {
        if let Self::Bytes(bytes) = self { bytes.len() } else { 0 }
    }

    fn read(name: &CStr, data_type: c_uint, data: Value) -> Result<Self> {
        Ok(match data_type {
            INTEGER => Self::Integer(data.integer()?),
            UNSIGNED_INTEGER => Self::Integer(data.integer_in(0..=i64::MAX)?),
            UTF8_STRING if name == c"digest" => Self::Digest(digest::of_fixed_size(data)?),
            UTF8_STRING if name == c"cipher" => Self::Cipher(cipher::from_value(data)?),
            UTF8_STRING => Self::Text(at_most(data, LONGEST_TEXT).and_then(|_| data.c_str())?.into()),
            OCTET_STRING => Self::Bytes(Zeroizing::new(memory::copy(at_most(data, LONGEST_INPUT)?)?).into()),
            _ => return Err(data.error(format!("{name:?} has a type that Lua cannot give"))),
        })
    }
}

fn is_integer(data_type: c_uint) -> bool {
    matches!(data_type, INTEGER | UNSIGNED_INTEGER)
}

pub fn at_most(value: Value<'_>, longest: usize) -> Result<&[u8]> {
    let bytes = value.bytes()?;
    if bytes.len() > longest {
        return Err(value.error(format!("must have at most {longest} bytes, got {}", bytes.len())));
    }
    Ok(bytes)
}
