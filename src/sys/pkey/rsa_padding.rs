//! RSA's paddings apart from the RSA operation. Providers do not offer that, so these are OpenSSL's older calls.

use std::ffi::c_int;
use std::ops::RangeInclusive;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl_sys::{EVP_MD, RSA, RSA_padding_check_PKCS1_type_2};
use zeroize::Zeroizing;

use super::Key;
use crate::error::{Error, Explain, Result};
use crate::sys::digest::Digest;
use crate::sys::{check, error_queue, int_length};

unsafe extern "C" {
    fn RSA_padding_add_PKCS1_type_1(to: *mut u8, size: c_int, from: *const u8, length: c_int) -> c_int;
    fn RSA_padding_add_PKCS1_type_2(to: *mut u8, size: c_int, from: *const u8, length: c_int) -> c_int;
    fn RSA_padding_add_X931(to: *mut u8, size: c_int, from: *const u8, length: c_int) -> c_int;
    fn RSA_padding_add_none(to: *mut u8, size: c_int, from: *const u8, length: c_int) -> c_int;
    fn RSA_padding_check_PKCS1_type_1(to: *mut u8, room: c_int, from: *const u8, length: c_int, size: c_int) -> c_int;
    fn RSA_padding_check_X931(to: *mut u8, room: c_int, from: *const u8, length: c_int, size: c_int) -> c_int;
    fn RSA_padding_check_none(to: *mut u8, room: c_int, from: *const u8, length: c_int, size: c_int) -> c_int;
    fn RSA_padding_add_PKCS1_OAEP_mgf1(
        to: *mut u8,
        size: c_int,
        from: *const u8,
        length: c_int,
        label: *const u8,
        label_length: c_int,
        digest: *const EVP_MD,
        mask: *const EVP_MD,
    ) -> c_int;
    fn RSA_padding_check_PKCS1_OAEP_mgf1(
        to: *mut u8,
        room: c_int,
        from: *const u8,
        length: c_int,
        size: c_int,
        label: *const u8,
        label_length: c_int,
        digest: *const EVP_MD,
        mask: *const EVP_MD,
    ) -> c_int;
    fn RSA_padding_add_PKCS1_PSS_mgf1(
        key: *mut RSA,
        block: *mut u8,
        hash: *const u8,
        digest: *const EVP_MD,
        mask: *const EVP_MD,
        salt_length: c_int,
    ) -> c_int;
    fn RSA_verify_PKCS1_PSS_mgf1(
        key: *mut RSA,
        hash: *const u8,
        digest: *const EVP_MD,
        mask: *const EVP_MD,
        block: *const u8,
        salt_length: c_int,
    ) -> c_int;
}

/// In bytes: from PKCS#1 v1.5's overhead to the largest modulus that OpenSSL takes.
pub const BLOCK_SIZES: RangeInclusive<usize> = 11..=2048;

type Bytes = Zeroizing<Vec<u8>>;

pub struct Digests {
    pub message: Digest,
    /// For MGF1.
    pub mask: Digest,
}

/// The paddings that can be taken off again.
pub enum Padding<'a> {
    /// Block type 1.
    Pkcs1Signature,
    /// Block type 2.
    Pkcs1Encryption,
    Oaep {
        label: &'a [u8],
        digests: Digests,
    },
    X931,
    None,
}

impl Padding<'_> {
    pub fn add(&self, message: &[u8], size: usize) -> Result<Bytes> {
        let mut block = empty_block(size)?;
        let (to, size, from, length) = (block.as_mut_ptr(), size as c_int, message.as_ptr(), int_length(message)?);
        // SAFETY: each writes `size` bytes, after it has checked that `length` bytes fit in them.
        check(unsafe {
            match self {
                Self::Pkcs1Signature => RSA_padding_add_PKCS1_type_1(to, size, from, length),
                Self::Pkcs1Encryption => RSA_padding_add_PKCS1_type_2(to, size, from, length),
                Self::Oaep { label, digests: Digests { message, mask } } => RSA_padding_add_PKCS1_OAEP_mgf1(
                    to,
                    size,
                    from,
                    length,
                    label.as_ptr(),
                    int_length(label)?,
                    message.as_ptr(),
                    mask.as_ptr(),
                ),
                Self::X931 => RSA_padding_add_X931(to, size, from, length),
                Self::None => RSA_padding_add_none(to, size, from, length),
            }
        })?;
        Ok(block)
    }

    /// `block` may lack its leading zero, as the bytes of a number do.
    pub fn remove(&self, block: &[u8], size: usize) -> Result<Bytes> {
        let mut message = empty_block(size)?;
        let (to, size, from, length) = (message.as_mut_ptr(), size as c_int, block.as_ptr(), int_length(block)?);
        // SAFETY: each refuses a block of more than `size` bytes, and writes at most `size`.
        let found = unsafe {
            match self {
                Self::Pkcs1Signature => RSA_padding_check_PKCS1_type_1(to, size, from, length, size),
                Self::Pkcs1Encryption => RSA_padding_check_PKCS1_type_2(to, size, from, length, size),
                Self::Oaep { label, digests: Digests { message, mask } } => RSA_padding_check_PKCS1_OAEP_mgf1(
                    to,
                    size,
                    from,
                    length,
                    size,
                    label.as_ptr(),
                    int_length(label)?,
                    message.as_ptr(),
                    mask.as_ptr(),
                ),
                Self::X931 => RSA_padding_check_X931(to, size, from, length, size),
                Self::None => RSA_padding_check_none(to, size, from, length, size),
            }
        };
        message.truncate(usize::try_from(found).map_err(|_| error_queue::take())?);
        Ok(message)
    }
}

pub struct Pss {
    /// Only the length of its modulus counts.
    pub key: Key,
    pub digests: Digests,
    pub salt_length: c_int,
}

impl Pss {
    /// `RSA_PSS_SALTLEN_AUTO`: the longest when padding, and any when checking.
    pub const ANY_SALT: c_int = -2;
    /// `RSA_PSS_SALTLEN_MAX`.
    pub const LONGEST_SALT: c_int = -3;

    pub fn add(&self, hash: &[u8]) -> Result<Bytes> {
        let (key, Digests { message, mask }) = (self.key.rsa()?, &self.digests);
        let mut block = empty_block(key.size() as usize)?;
        if hash.len() != message.size() {
            return Err(Error::failure("the hash has the wrong length"));
        }
        // SAFETY: the block has the size of the key, and the hash that of the digest.
        check(unsafe {
            RSA_padding_add_PKCS1_PSS_mgf1(
                key.as_ptr(),
                block.as_mut_ptr(),
                hash.as_ptr(),
                message.as_ptr(),
                mask.as_ptr(),
                self.salt_length,
            )
        })?;
        Ok(block)
    }

    pub fn verify(&self, block: &[u8], hash: &[u8]) -> Result<()> {
        let (key, Digests { message, mask }) = (self.key.rsa()?, &self.digests);
        if block.len() != block_size(key.size() as usize)? || hash.len() != message.size() {
            return Err(Error::failure("padding check failed: wrong length"));
        }
        // SAFETY: the block has the size of the key and is not empty, and the hash has that of the digest.
        let status = unsafe {
            RSA_verify_PKCS1_PSS_mgf1(
                key.as_ptr(),
                hash.as_ptr(),
                message.as_ptr(),
                mask.as_ptr(),
                block.as_ptr(),
                self.salt_length,
            )
        };
        check(status).context("padding check failed").map(drop)
    }
}

fn block_size(size: usize) -> Result<usize> {
    let (least, most) = BLOCK_SIZES.into_inner();
    Some(size)
        .filter(|size| BLOCK_SIZES.contains(size))
        .ok_or_else(|| Error::failure(format!("a block has {least} to {most} bytes, not {size}")))
}

fn empty_block(size: usize) -> Result<Bytes> {
    Ok(vec![0; block_size(size)?].into())
}
