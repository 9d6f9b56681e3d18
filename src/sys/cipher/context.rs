//! `EVP_CIPHER_CTX`, always with a key. OpenSSL reads keys and IVs through bare pointers, so their
//! lengths are fixed when the context is made, and checked on each use.

use std::ffi::{CStr, c_int, c_uint};
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl_sys as ffi;

use super::{Cipher, Mode};
use crate::error::{Error, Result};
use crate::sys::memory;
use crate::sys::params::Params;
use crate::sys::{check, int_length, owned};

unsafe extern "C" {
    fn EVP_CipherFinal_ex(context: *mut ffi::EVP_CIPHER_CTX, output: *mut u8, length: *mut c_int) -> c_int;
    fn EVP_CIPHER_CTX_get_params(context: *mut ffi::EVP_CIPHER_CTX, params: *mut ffi::OSSL_PARAM) -> c_int;
    fn EVP_CIPHER_CTX_set_params(context: *mut ffi::EVP_CIPHER_CTX, params: *const ffi::OSSL_PARAM) -> c_int;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Decrypt = 0,
    Encrypt = 1,
}

/// What must be settled before the key is set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub direction: Direction,
    /// Counts only where the mode [binds it](Mode::binds_tag_length).
    pub tag_length: usize,
    pub tuning: Option<(Tuning, u32)>,
}

impl Shape {
    #[inline]
    pub fn new(direction: Direction) -> Self {
        Self { direction, tag_length: Context::FULL_TAG, tuning: None }
    }
}

/// A number that changes an old cipher's key schedule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tuning {
    Rc2KeyBits,
    Rc5Rounds,
}

impl Tuning {
    fn name(self) -> &'static CStr {
        match self {
            Self::Rc2KeyBits => c"keybits",
            Self::Rc5Rounds => c"rounds",
        }
    }

    /// `None` if the cipher has no such number.
    pub fn default_for(self, cipher: &Cipher) -> Result<Option<u32>> {
        let (raw, mut value) = (Raw::new(cipher, Direction::Encrypt)?, c_uint::MAX);
        // SAFETY: the list is terminated, and `value` outlives it.
        check(unsafe {
            let mut params =
                [ffi::OSSL_PARAM_construct_uint(self.name().as_ptr(), &mut value), ffi::OSSL_PARAM_construct_end()];
            EVP_CIPHER_CTX_get_params(raw.as_ptr(), params.as_mut_ptr())
        })?;
        Ok((value != c_uint::MAX).then_some(value))
    }
}

owned!(struct Raw(ffi::EVP_CIPHER_CTX), freed by ffi::EVP_CIPHER_CTX_free);

impl Raw {
    fn new(cipher: &Cipher, direction: Direction) -> Result<Self> {
        // SAFETY: the new context is ours, and takes its own reference to the cipher. Key and IV may be null.
        unsafe {
            let raw = Self::from_ptr(ffi::EVP_CIPHER_CTX_new())?;
            let (engine, none) = (ptr::null_mut(), ptr::null());
            check(ffi::EVP_CipherInit_ex(raw.as_ptr(), cipher.as_ptr(), engine, none, none, direction as c_int))?;
            Ok(raw)
        }
    }
}

pub struct Context {
    raw: Raw,
    mode: Mode,
    shape: Shape,
    key_length: usize,
    iv_length: usize,
    pads: bool,
}

impl Context {
    pub const FULL_TAG: usize = 16;
    /// More than any mode adds to its input in one update and the end that follows it, with a tag.
    const SLACK: usize = 96;
    /// Lengths are `int`s, so longer input goes in several steps.
    const LONGEST_STEP: usize = 1 << 30;

    /// Key wrap takes an empty IV to mean its standard one.
    pub fn new(cipher: &Cipher, shape: Shape, key: &[u8], iv: &[u8]) -> Result<Self> {
        let mode = cipher.mode();
        if mode == Mode::Stitched {
            return Err(Error::misuse(format!("{} is only for OpenSSL's TLS records", cipher.label())));
        }
        let raw = Raw::new(cipher, shape.direction)?;
        let (context, key_length, iv_length) = (raw.as_ptr(), int_length(key)?, int_length(iv)?);
        // In these modes a new context has the cipher's own lengths, and to ask costs as much as a short message.
        let is_usual = matches!(mode, Mode::Ecb | Mode::Cbc | Mode::Gcm)
            && shape.tuning.is_none()
            && (key.len(), iv.len()) == (cipher.key_length(), cipher.iv_length());
        // SAFETY: the context has a cipher. With a null pointer, these controls only set a length.
        let set_lengths = || unsafe {
            if !key.is_empty() && key.len() != cipher.key_length() {
                check(ffi::EVP_CIPHER_CTX_set_key_length(context, key_length))?;
            }
            if mode.nonce_lengths().is_some() {
                check(ffi::EVP_CIPHER_CTX_ctrl(context, ffi::EVP_CTRL_GCM_SET_IVLEN, iv_length, ptr::null_mut()))?;
            }
            if mode.binds_tag_length() {
                let length = c_int::try_from(shape.tag_length).unwrap_or(c_int::MAX);
                check(ffi::EVP_CIPHER_CTX_ctrl(context, ffi::EVP_CTRL_GCM_SET_TAG, length, ptr::null_mut()))?;
            }
            if let Some((tuning, value)) = shape.tuning {
                check(EVP_CIPHER_CTX_set_params(context, Params::new().integer(tuning.name(), value.into()).as_ptr()))?;
            }
            let agree = ffi::EVP_CIPHER_CTX_get_key_length(context) == key_length
                && (ffi::EVP_CIPHER_CTX_get_iv_length(context) == iv_length || mode == Mode::Wrap && iv.is_empty());
            if agree { Ok(()) } else { Err(wrong_lengths()) }
        };
        if !is_usual {
            set_lengths()?;
        }
        let mut context = Self { raw, mode, shape, key_length: key.len(), iv_length: iv.len(), pads: true };
        context.restart(Some(key), iv)?;
        Ok(context)
    }

    /// Whether [`restart`](Self::restart) can stand in for [`new`](Self::new) with the same cipher.
    #[inline]
    pub fn suits(&self, shape: Shape, key: &[u8], iv: &[u8]) -> bool {
        self.shape == shape && self.key_length == key.len() && self.iv_length == iv.len()
    }

    /// Begins another message. Without a key, the last one stays.
    #[inline]
    pub fn restart(&mut self, key: Option<&[u8]>, iv: &[u8]) -> Result<()> {
        if key.is_some_and(|key| key.len() != self.key_length) || iv.len() != self.iv_length {
            return Err(wrong_lengths());
        }
        let key = key.map_or(ptr::null(), <[u8]>::as_ptr);
        let iv = if iv.is_empty() { ptr::null() } else { iv.as_ptr() };
        let direction = self.shape.direction as c_int;
        // SAFETY: key and IV are null, or have the lengths that `new` knew the context to need.
        check(unsafe { ffi::EVP_CipherInit_ex(self.raw.as_ptr(), ptr::null(), ptr::null_mut(), key, iv, direction) })
            .map(drop)
    }

    /// Begins another message with the same key. CBC, CFB and OFB go back to their IV; other key streams go on.
    pub fn rewind(&mut self) -> Result<()> {
        let (none, direction) = (ptr::null(), self.shape.direction as c_int);
        // SAFETY: the context has a cipher, and key and IV may be null.
        check(unsafe { ffi::EVP_CipherInit_ex(self.raw.as_ptr(), ptr::null(), ptr::null_mut(), none, none, direction) })
            .map(drop)
    }

    /// Only ECB and CBC pad.
    #[inline]
    pub fn set_padding(&mut self, pads: bool) -> Result<()> {
        if pads != self.pads && matches!(self.mode, Mode::Ecb | Mode::Cbc) {
            // SAFETY: the context has a cipher.
            check(unsafe { ffi::EVP_CIPHER_CTX_set_padding(self.raw.as_ptr(), pads.into()) })?;
            self.pads = pads;
        }
        Ok(())
    }

    /// CCM needs the length of the message before any associated data.
    pub fn announce(&mut self, message: &[u8]) -> Result<()> {
        if self.mode != Mode::Ccm {
            return Ok(());
        }
        // The nonce and the length share 15 bytes. OpenSSL would cut the length, and fail without a reason.
        let longest = u64::MAX >> (8 * self.iv_length.saturating_sub(7));
        if message.len() as u64 > longest {
            return Err(Error::failure(format!(
                "with a {}-byte nonce, CCM takes {longest} bytes at most",
                self.iv_length
            )));
        }
        let length = int_length(message)?;
        // SAFETY: in CCM, two null pointers pass a length alone.
        check(unsafe { ffi::EVP_CipherUpdate(self.raw.as_ptr(), ptr::null_mut(), &mut 0, ptr::null(), length) })
            .map(drop)
    }

    #[inline]
    pub fn authenticate(&mut self, aad: &[u8]) -> Result<()> {
        self.expect_aead()?;
        let step = |step: &[u8]| {
            let (context, length) = (self.raw.as_ptr(), step.len() as c_int);
            // SAFETY: in an AEAD mode, a null output marks associated data.
            check(unsafe { ffi::EVP_CipherUpdate(context, ptr::null_mut(), &mut 0, step.as_ptr(), length) }).map(drop)
        };
        // SIV takes a list of strings, in which an empty one counts. GCM-SIV, which has a nonce, does not.
        if aad.is_empty() && self.mode == Mode::Siv && self.iv_length == 0 {
            return require_empty_siv_data().and_then(|()| step(aad));
        }
        aad.chunks(self.step_for(aad)?).try_for_each(step)
    }

    /// Appends to `output`, and leaves room there for the end of the message and its tag.
    #[inline]
    pub fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let step = self.step_for(input)?;
        memory::reserve(output, input.len() + 2 * Self::SLACK)?;
        // CCM and SIV compute their tag here, so an empty message must get through too.
        if input.is_empty() && matches!(self.mode, Mode::Ccm | Mode::Siv) {
            return self.step(input, output);
        }
        input.chunks(step).try_for_each(|step| self.step(step, output))
    }

    #[inline]
    fn step(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let (length, mut written) = (int_length(input)?, 0);
        memory::reserve(output, input.len() + Self::SLACK)?;
        // SAFETY: there is room for the input and all that a mode adds. OpenSSL has filled `written` bytes.
        unsafe {
            let end = output.spare_capacity_mut().as_mut_ptr().cast();
            check(ffi::EVP_CipherUpdate(self.raw.as_ptr(), end, &mut written, input.as_ptr(), length))?;
            output.set_len(output.len() + written as usize);
        }
        Ok(())
    }

    #[inline]
    pub fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        let mut written = 0;
        memory::reserve(output, Self::SLACK)?;
        // SAFETY: there is room for the last block. OpenSSL has filled `written` bytes.
        unsafe {
            let end = output.spare_capacity_mut().as_mut_ptr().cast();
            check(EVP_CipherFinal_ex(self.raw.as_ptr(), end, &mut written))?;
            output.set_len(output.len() + written as usize);
        }
        Ok(())
    }

    /// Fills `tag`, once encryption has finished.
    #[inline]
    pub fn tag(&mut self, tag: &mut [u8]) -> Result<()> {
        self.expect_aead()?;
        let (length, tag) = (int_length(tag)?, tag.as_mut_ptr().cast());
        // SAFETY: OpenSSL writes `length` bytes at most.
        check(unsafe { ffi::EVP_CIPHER_CTX_ctrl(self.raw.as_ptr(), ffi::EVP_CTRL_GCM_GET_TAG, length, tag) }).map(drop)
    }

    #[inline]
    pub fn expect_tag(&mut self, tag: &[u8]) -> Result<()> {
        self.expect_aead()?;
        let (length, tag) = (int_length(tag)?, tag.as_ptr().cast_mut().cast());
        // SAFETY: OpenSSL checks the length, and only reads the tag.
        check(unsafe { ffi::EVP_CIPHER_CTX_ctrl(self.raw.as_ptr(), ffi::EVP_CTRL_GCM_SET_TAG, length, tag) }).map(drop)
    }

    #[inline]
    fn expect_aead(&self) -> Result<()> {
        if self.mode.is_aead() { Ok(()) } else { Err(Error::misuse("the cipher does not authenticate")) }
    }

    #[inline]
    fn step_for(&self, input: &[u8]) -> Result<usize> {
        if self.mode.is_single_pass() && input.len() > Self::LONGEST_STEP {
            return Err(Error::failure("input is too long: this mode takes 1 GiB at most"));
        }
        Ok(Self::LONGEST_STEP)
    }
}

/// Earlier versions skip it, and report success (CVE-2023-2975).
fn require_empty_siv_data() -> Result<()> {
    match openssl::version::number() {
        ..0x3000_00a0 | 0x3010_0000..0x3010_0020 => {
            Err(Error::failure("empty associated data in SIV needs OpenSSL 3.0.10, 3.1.2 or later"))
        }
        _ => Ok(()),
    }
}

#[cold]
fn wrong_lengths() -> Error {
    Error::failure("the key or the IV has the wrong length for the cipher")
}
