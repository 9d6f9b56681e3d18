//! What the wrappers of OpenSSL's ASN.1 structures share.

use std::ffi::c_int;
use std::ops::Deref;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::stack::Stack;
use openssl::x509::{X509, X509Ref};
use openssl_sys as ffi;

use super::check;
use crate::error::Result;
use crate::sys::memory;

/// Declares the owner of a structure, with its way from and to DER.
macro_rules! structure {
    ($(#[$meta:meta])* pub struct $name:ident($c_type:ty), $free:ident, $decode:ident, $encode:ident) => {
        unsafe extern "C" {
            fn $free(structure: *mut $c_type);
            fn $decode(reuse: *mut *mut $c_type, der: *mut *const u8, length: std::ffi::c_long) -> *mut $c_type;
            fn $encode(structure: *const $c_type, der: *mut *mut u8) -> std::ffi::c_int;
        }

        $crate::sys::owned!($(#[$meta])* pub struct $name($c_type), freed by $free);

        impl $name {
            pub fn from_der(der: &[u8]) -> $crate::error::Result<Self> {
                let length = $crate::sys::int_length(der)?.into();
                // SAFETY: OpenSSL reads within the length, and the new structure is ours.
                unsafe { Self::from_ptr($decode(std::ptr::null_mut(), &mut der.as_ptr(), length)) }
            }

            pub fn to_der(&self) -> $crate::error::Result<Vec<u8>> {
                // SAFETY: the output is null, or has room for the length that a null one gave.
                $crate::sys::structure::encode(|out| unsafe { $encode(self.as_ptr(), out) })
            }
        }
    };
}
pub(super) use structure;

/// A field of `_owner`, which cannot change or go while the result lives.
///
/// # Safety
/// `field` is null, or belongs to `_owner`.
pub(super) unsafe fn part<O, T: ForeignTypeRef>(_owner: &O, field: *const T::CType) -> Option<&T> {
    // SAFETY: as the caller promises.
    (!field.is_null()).then(|| unsafe { T::from_ptr(field.cast_mut()) })
}

/// The `count` members of a list in `owner`.
///
/// # Safety
/// For an index below `count`, `member` gives null or something that belongs to `owner`.
pub(super) unsafe fn parts<O, T: ForeignTypeRef>(
    owner: &O,
    count: c_int,
    member: impl Fn(c_int) -> *mut T::CType,
) -> Vec<&T> {
    // SAFETY: as the caller promises.
    (0..count).filter_map(|index| unsafe { part(owner, member(index)) }).collect()
}

/// The pointers in a stack that the openssl crate has no type for.
///
/// # Safety
/// `stack` is null, which counts as empty, or stays as it is while the result is in use.
pub(super) unsafe fn members<T>(stack: *const ffi::OPENSSL_STACK) -> impl Iterator<Item = *mut T> {
    // SAFETY: the count of a null stack is -1, and each index is below the count.
    unsafe { (0..ffi::OPENSSL_sk_num(stack)).map(move |index| ffi::OPENSSL_sk_value(stack, index).cast()) }
}

/// Calls `i2d` with a null output to learn the length, and again with room for that many bytes.
pub(super) fn encode(i2d: impl Fn(*mut *mut u8) -> c_int) -> Result<Vec<u8>> {
    let mut der = memory::zeroed(check(i2d(ptr::null_mut()))? as usize)?;
    check(i2d(&mut der.as_mut_ptr()))?;
    Ok(der)
}

pub fn stack_of(certificates: &[impl Deref<Target = X509Ref>]) -> Result<Stack<X509>> {
    let mut stack = Stack::new()?;
    certificates.iter().try_for_each(|certificate| stack.push(X509Ref::to_owned(certificate)))?;
    Ok(stack)
}
