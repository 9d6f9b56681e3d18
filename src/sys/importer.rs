//! The usual public keys, made from their numbers. Even a kept decoder parses a key three times, and builds its
//! curve anew.
//!
//! An importer serves one decoder, and makes only what that decoder has been seen to make, in OpenSSL's own
//! provider. Private keys are left out: a decoder marks their numbers, so that OpenSSL wipes each copy of them.

use std::cell::OnceCell;
use std::ffi::{CStr, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::pkey::{PKey, PKeyRef, Params as Parameters, Public};
use openssl_sys as ffi;

use super::params::Params;
use super::pkey::Context;
use super::{error_queue, provider};

unsafe extern "C" {
    fn EVP_PKEY_get0_provider(key: *const ffi::EVP_PKEY) -> *const ffi::OSSL_PROVIDER;
    fn EVP_PKEY_set1_encoded_public_key(key: *mut ffi::EVP_PKEY, point: *const u8, length: usize) -> c_int;
}

/// The contents of the AlgorithmIdentifier: `rsaEncryption` and NULL.
const RSA: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01\x05\x00";
/// Likewise for P-256, P-384 and P-521.
const CURVES: [&[u8]; 3] = [
    b"\x06\x07\x2a\x86\x48\xce\x3d\x02\x01\x06\x08\x2a\x86\x48\xce\x3d\x03\x01\x07",
    b"\x06\x07\x2a\x86\x48\xce\x3d\x02\x01\x06\x05\x2b\x81\x04\x00\x22",
    b"\x06\x07\x2a\x86\x48\xce\x3d\x02\x01\x06\x05\x2b\x81\x04\x00\x23",
];

/// A SubjectPublicKeyInfo in strict DER, which has only one reading.
#[derive(Clone, Copy)]
pub(super) enum Usual<'a> {
    Rsa { modulus: &'a [u8], exponent: &'a [u8] },
    Ec { curve: usize, uncompressed_point: &'a [u8] },
}

impl<'a> Usual<'a> {
    pub fn of(der: &'a [u8]) -> Option<Self> {
        let (info, []) = take(0x30, der)? else { return None };
        let (algorithm, rest) = take(0x30, info)?;
        let ([0, bits @ ..], []) = take(0x03, rest)? else { return None };
        if algorithm != RSA {
            let curve = CURVES.iter().position(|&known| known == algorithm)?;
            return matches!(bits, [4, ..]).then_some(Self::Ec { curve, uncompressed_point: bits });
        }
        let (numbers, []) = take(0x30, bits)? else { return None };
        let (modulus, rest) = take_positive(numbers)?;
        let (exponent, []) = take_positive(rest)? else { return None };
        Some(Self::Rsa { modulus, exponent })
    }
}

/// The contents of the first element, if it has this tag and is under 64 KiB, and what follows it.
fn take(tag: u8, der: &[u8]) -> Option<(&[u8], &[u8])> {
    match *der.strip_prefix(&[tag])? {
        [length @ 0..=0x7f, ref rest @ ..] | [0x81, length @ 0x80..=0xff, ref rest @ ..] => {
            rest.split_at_checked(length.into())
        }
        [0x82, high @ 1..=0xff, low, ref rest @ ..] => rest.split_at_checked(u16::from_be_bytes([high, low]).into()),
        _ => None,
    }
}

fn take_positive(der: &[u8]) -> Option<(&[u8], &[u8])> {
    take(0x02, der).filter(|(digits, _)| matches!(digits, [1..=0x7f, ..] | [0, 0x80..=0xff, ..]))
}

/// Keeps nothing of any key but its curve. An inner `None` leaves that kind to the decoder.
#[derive(Default)]
pub(super) struct Importer {
    rsa: OnceCell<Option<Context>>,
    curves: [OnceCell<Option<PKey<Parameters>>>; CURVES.len()],
}

impl Importer {
    /// Notes that the decoder has made `decoded` of `usual`.
    pub fn learn(&self, usual: Usual, decoded: &PKeyRef<Public>) {
        // SAFETY: the key keeps its provider, if it has one, and that keeps its name.
        let is_default = unsafe {
            let maker = EVP_PKEY_get0_provider(decoded.as_ptr());
            !maker.is_null() && provider::name_of(maker) == "default"
        };
        match usual {
            _ if !is_default => {}
            Usual::Rsa { .. } => _ = self.rsa.get_or_init(|| quietly(context_for(c"RSA"))),
            Usual::Ec { curve, .. } => _ = self.curves[curve].get_or_init(|| quietly(with_curve_of(decoded))),
        }
    }

    /// `None` leaves the answer to the decoder, and with it the words for any fault.
    pub fn import(&self, usual: Usual) -> Option<PKey<Public>> {
        match usual {
            Usual::Rsa { modulus, exponent } => {
                let (context, mut numbers, mut key) = (self.rsa.get()?.as_ref()?, Params::new(), ptr::null_mut());
                let list = numbers.big_endian(c"n", modulus).big_endian(c"e", exponent).as_ptr().cast_mut();
                // SAFETY: the context has begun to import, and the list is terminated and only read. OpenSSL
                // allocates the key, and on success it is ours.
                quietly(unsafe {
                    let status = ffi::EVP_PKEY_fromdata(context.as_ptr(), &mut key, ffi::EVP_PKEY_PUBLIC_KEY, list);
                    (status > 0).then(|| PKey::from_ptr(key))
                })
            }
            Usual::Ec { curve, uncompressed_point: point } => {
                // SAFETY: nobody else has the key yet, and OpenSSL reads within the length. It refuses a point
                // that is not on the curve.
                let set_point = |key: &PKey<Public>| unsafe {
                    EVP_PKEY_set1_encoded_public_key(key.as_ptr(), point.as_ptr(), point.len()) > 0
                };
                quietly(with_curve_of(self.curves[curve].get()?.as_ref()?).filter(set_point))
            }
        }
    }
}

fn context_for(algorithm: &CStr) -> Option<Context> {
    // SAFETY: the names are only read, and the new context is ours.
    unsafe {
        let context =
            ffi::EVP_PKEY_CTX_new_from_name(ptr::null_mut(), algorithm.as_ptr(), c"provider=default".as_ptr());
        Context::from_ptr(context).ok().filter(|context| ffi::EVP_PKEY_fromdata_init(context.as_ptr()) > 0)
    }
}

/// A new key of the same provider, without a point.
fn with_curve_of<T, U>(model: &PKeyRef<T>) -> Option<PKey<U>> {
    // SAFETY: the new key is ours, and the model is only read.
    unsafe {
        let key = PKey::from_ptr(ptr::NonNull::new(ffi::EVP_PKEY_new())?.as_ptr());
        (ffi::EVP_PKEY_copy_parameters(key.as_ptr(), model.as_ptr()) > 0).then_some(key)
    }
}

fn quietly<T>(outcome: Option<T>) -> Option<T> {
    if outcome.is_none() {
        error_queue::clear();
    }
    outcome
}
