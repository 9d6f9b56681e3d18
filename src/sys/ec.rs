//! Elliptic curves, their points, and keys on them.

use std::ffi::{c_char, c_int};
use std::ptr;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::bn::{BigNumContext, BigNumRef};
use openssl::ec::{EcGroup, EcGroupRef, EcPoint};
use openssl::nid::Nid;
use openssl_sys as ffi;

use super::params::Params;
use super::pkey::{Context, Key};
use super::{check, non_null, text};
use crate::error::{Error, Explain, Result};

/// The first byte of a point that has both coordinates.
pub const UNCOMPRESSED: u8 = 4;
pub const OFF_CURVE: &str = "the point is not on the curve";

#[repr(C)]
#[derive(Clone)]
struct BuiltInCurve {
    nid: c_int,
    comment: *const c_char,
}

unsafe extern "C" {
    fn EC_get_builtin_curves(curves: *mut BuiltInCurve, room: usize) -> usize;
    fn EC_GROUP_cmp(a: *const ffi::EC_GROUP, b: *const ffi::EC_GROUP, scratch: *mut ffi::BN_CTX) -> c_int;
    fn EC_GROUP_get0_seed(group: *const ffi::EC_GROUP) -> *const u8;
    fn EC_GROUP_get_seed_len(group: *const ffi::EC_GROUP) -> usize;
    fn EC_GROUP_new_from_params(
        parts: *const ffi::OSSL_PARAM,
        library: *mut ffi::OSSL_LIB_CTX,
        properties: *const c_char,
    ) -> *mut ffi::EC_GROUP;
    fn EVP_PKEY_dup(key: *mut ffi::EVP_PKEY) -> *mut ffi::EVP_PKEY;
}

/// Each curve that OpenSSL knows by name, with its description.
pub fn built_in_curves() -> Vec<(Nid, &'static str)> {
    // SAFETY: without room the call only counts, and with it fills that many entries. The comments are literals.
    unsafe {
        let mut curves = vec![BuiltInCurve { nid: 0, comment: ptr::null() }; EC_get_builtin_curves(ptr::null_mut(), 0)];
        EC_get_builtin_curves(curves.as_mut_ptr(), curves.len());
        curves.iter().map(|curve| (Nid::from_raw(curve.nid), text(curve.comment).unwrap_or_default())).collect()
    }
}

/// The curve of `key`, with or without a name.
pub fn curve_of(key: &Key) -> Result<EcGroup> {
    // OpenSSL 3.0.2 refuses `EVP_PKEY_KEY_PARAMETERS`, which also asks for the key's own settings.
    const DOMAIN_PARAMETERS: c_int = 0x04;
    let mut parts = ptr::null_mut();
    // SAFETY: on success OpenSSL hands over a terminated list. The group copies from it, and is ours.
    unsafe {
        check(ffi::EVP_PKEY_todata(key.readable(), DOMAIN_PARAMETERS, &mut parts))?;
        let group = EC_GROUP_new_from_params(parts, ptr::null_mut(), ptr::null());
        ffi::OSSL_PARAM_free(parts);
        Ok(EcGroup::from_ptr(non_null(group)?))
    }
}

pub fn is_same_curve(a: &EcGroupRef, b: &EcGroupRef) -> bool {
    // SAFETY: both are live and only read; OpenSSL makes its own scratch space.
    a.as_ptr() == b.as_ptr() || unsafe { EC_GROUP_cmp(a.as_ptr(), b.as_ptr(), ptr::null_mut()) == 0 }
}

/// What the curve's coefficients were derived from, if it says.
pub fn seed(curve: &EcGroupRef) -> Option<&[u8]> {
    // SAFETY: the seed has that length and belongs to the group, which cannot change while it is borrowed.
    unsafe {
        let seed = EC_GROUP_get0_seed(curve.as_ptr());
        (!seed.is_null()).then(|| std::slice::from_raw_parts(seed, EC_GROUP_get_seed_len(curve.as_ptr())))
    }
}

/// Goes through the encoded form, which refuses coordinates that are not reduced.
pub fn point_at(curve: &EcGroupRef, x: &BigNumRef, y: &BigNumRef) -> Result<EcPoint> {
    if x.is_negative() || y.is_negative() {
        return Err(Error::failure(OFF_CURVE));
    }
    let width = curve.degree().div_ceil(8) as i32;
    let decode = || {
        let encoded = [vec![UNCOMPRESSED], x.to_vec_padded(width)?, y.to_vec_padded(width)?].concat();
        EcPoint::from_bytes(curve, &encoded, &mut *BigNumContext::new()?)
    };
    decode().explain(OFF_CURVE)
}

/// A copy of `key` that is written differently. Keys are shared, so the original stays as it is.
pub fn copy_with(key: &Key, settings: &Params) -> Result<Key> {
    key.require_exportable()?;
    // SAFETY: the copy is ours alone while it changes, and the terminated list is only read.
    unsafe {
        let copy = Key::from_ptr(EVP_PKEY_dup(key.as_ptr()))?;
        check(ffi::EVP_PKEY_set_params(copy.as_ptr(), settings.as_ptr().cast_mut()))?;
        Ok(copy)
    }
}

/// Checks that the point is in the curve's subgroup, and fits the private number if there is one.
pub fn validate(key: &Key) -> Result<()> {
    if key.is_held() {
        return validate(&key.to_public()?);
    }
    let context = Context::for_key(key)?;
    let validate = if key.is_private() { ffi::EVP_PKEY_check } else { ffi::EVP_PKEY_public_check };
    // SAFETY: the context is live, and holds the key.
    check(unsafe { validate(context.as_ptr()) }).map(drop)
}
