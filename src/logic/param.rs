//! A checked list of parameters for a MAC or a KDF.

use std::ffi::{CStr, CString};
use std::rc::Rc;

use zeroize::Zeroizing;

use crate::error::{Error, Result};
use crate::sys::cipher::Cipher;
use crate::sys::digest::Digest;
use crate::sys::memory;
use crate::sys::params::Params;

/// Providers narrow lengths to 32 bits.
pub const LONGEST_INPUT: usize = 1 << 30;
pub const MOST_SETTINGS: usize = 64;

#[derive(Clone, Default)]
pub struct Settings(Vec<(CString, Setting)>);

#[derive(Clone)]
pub enum Setting {
    Integer(i64),
    Text(CString),
    Bytes(Rc<Zeroizing<Vec<u8>>>),
    Digest(Digest),
    Cipher(Cipher),
}

impl Settings {
    /// Bytes that come under one name are joined, in their order.
    pub fn new(entries: Vec<(CString, Setting)>) -> Result<Self> {
        entries.into_iter().try_fold(Self::default(), Self::joined)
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
}
