//! Content that goes through a message's digests or its cipher in pieces, and is not kept.

use std::ffi::c_int;
use std::ptr::null_mut;

use openssl_sys::{self as ffi, BIO, CMS_ContentInfo};

use super::{Message, bad_decrypt};
use crate::error::{Explain, Result};
use crate::sys::bio::Bio;
use crate::sys::{check, error_queue, int_length};

unsafe extern "C" {
    fn CMS_dataInit(cms: *mut CMS_ContentInfo, content: *mut BIO) -> *mut BIO;
    fn CMS_dataFinal(cms: *mut CMS_ContentInfo, chain: *mut BIO) -> c_int;
}

const BIO_C_GET_CIPHER_STATUS: c_int = 113;
const BIO_C_GET_CIPHER_CTX: c_int = 129;
const PIECE: usize = 16 * 1024;

/// Takes bytes, all of them or none.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

pub struct Passage {
    /// OpenSSL's filters, and then `end`.
    pub(super) chain: Bio,
    /// Holds what has come out of the filters, until it is passed on.
    end: Bio,
    buffer: zeroize::Zeroizing<Vec<u8>>,
    message: Message,
}

impl Passage {
    /// `message` holds no content. If it is an envelope, it has its key.
    pub(super) fn new(message: Message) -> Result<Self> {
        // SAFETY: the method is static, and both new BIOs are ours. On success, and only then, the chain
        // owns a reference to its end, which is the one that is forgotten here.
        let (chain, end) = unsafe {
            let end = Bio::from_ptr(ffi::BIO_new(ffi::BIO_s_mem()))?;
            let chain = Bio::from_ptr(CMS_dataInit(message.as_ptr(), end.as_ptr()))?;
            std::mem::forget(end.clone());
            (chain, end)
        };
        Ok(Self { chain, end, buffer: vec![0; PIECE].into(), message })
    }

    /// Hashes content with each of the digests that a SignedData lists.
    pub fn hashing(message: Message) -> Result<Self> {
        Self::new(message).explain("the message has no signers, or names a digest that is unknown")
    }

    /// `sink` gets the same bytes from digests, and others from a cipher.
    pub fn update(&mut self, bytes: &[u8], sink: Sink) -> Result<()> {
        for piece in bytes.chunks(PIECE) {
            let length = piece.len() as c_int;
            // SAFETY: the chain is live, and `piece` has that length.
            if unsafe { ffi::BIO_write(self.chain.as_ptr(), piece.as_ptr().cast(), length) } != length {
                return Err(error_queue::take());
            }
            self.drain(sink)?;
        }
        Ok(())
    }

    /// The encoding of an envelope that is being made: all but its content and its tag.
    pub fn outline(&self) -> Result<Vec<u8>> {
        self.message.to_der()
    }

    /// Completes a message that is being made, without its content.
    pub fn seal(mut self, sink: Sink) -> Result<Message> {
        check(self.control(ffi::BIO_CTRL_FLUSH))?;
        self.drain(sink)?;
        // SAFETY: the chain was made for this message, which has not been finished before.
        check(unsafe { CMS_dataFinal(self.message.as_ptr(), self.chain.as_ptr()) })?;
        self.message.copy()
    }

    /// Ends a decryption. `tag` is for an authenticated cipher. Every fault gives the same failure.
    pub(super) fn close(mut self, tag: Option<&[u8]>, sink: Sink) -> Result<()> {
        let has_tag = tag.is_none_or(|tag| self.set_tag(tag).is_ok());
        if !has_tag || self.control(ffi::BIO_CTRL_FLUSH) <= 0 || self.control(BIO_C_GET_CIPHER_STATUS) <= 0 {
            error_queue::clear();
            return Err(bad_decrypt());
        }
        self.drain(sink)
    }

    fn set_tag(&self, tag: &[u8]) -> Result<()> {
        let (mut context, length) = (null_mut::<ffi::EVP_CIPHER_CTX>(), int_length(tag)?);
        // SAFETY: a cipher filter answers with the context that it owns. That copies the tag, or refuses its length.
        unsafe {
            check(ffi::BIO_ctrl(self.chain.as_ptr(), BIO_C_GET_CIPHER_CTX, 0, (&raw mut context).cast()) as c_int)?;
            check(ffi::EVP_CIPHER_CTX_ctrl(context, ffi::EVP_CTRL_GCM_SET_TAG, length, tag.as_ptr().cast_mut().cast()))
        }
        .map(drop)
    }

    fn control(&self, command: c_int) -> c_int {
        // SAFETY: the chain is live, and neither command reads the pointer.
        unsafe { ffi::BIO_ctrl(self.chain.as_ptr(), command, 0, null_mut()) as c_int }
    }

    fn drain(&mut self, sink: Sink) -> Result<()> {
        loop {
            // SAFETY: the BIO is live, and the buffer has that length. A memory BIO fails only when it is empty.
            match unsafe { ffi::BIO_read(self.end.as_ptr(), self.buffer.as_mut_ptr().cast(), PIECE as c_int) } {
                count @ 1.. => sink(&self.buffer[..count as usize])?,
                _ => return Ok(()),
            }
        }
    }
}

/// The passage of an envelope that is being opened.
pub struct Decryption(pub(super) Passage);

impl Decryption {
    pub fn update(&mut self, ciphertext: &[u8], sink: Sink) -> Result<()> {
        self.0.update(ciphertext, sink)
    }

    /// Checks the padding, or the `tag` of an authenticated cipher.
    pub fn finish(self, tag: Option<&[u8]>, sink: Sink) -> Result<()> {
        self.0.close(tag, sink)
    }
}
