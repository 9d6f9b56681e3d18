//! One message, encrypted or decrypted in pieces.

use zeroize::Zeroizing;

use crate::error::{Error, Explain, Result};
use crate::sys::cipher::{Cipher, Context, Direction, Mode, Shape};
use crate::sys::memory;

/// Keeps the calls in the order that the mode needs. OpenSSL leaves that to its caller, and gives
/// wrong or unauthenticated output otherwise.
pub struct Stream {
    cipher: Cipher,
    shape: Shape,
    context: Context,
    stage: Stage,
    /// Kept while a new tag length can still call for a new context.
    key_and_iv: Option<(Zeroizing<Vec<u8>>, Vec<u8>)>,
    /// CCM takes its associated data in one piece, once it knows the length of the message.
    held_aad: Vec<u8>,
    /// The tag to check, or the one that encryption gave.
    tag: Option<Tag>,
}

struct Tag {
    bytes: [u8; Context::FULL_TAG],
    length: usize,
}

impl Tag {
    #[inline]
    fn zeroed(length: usize) -> Result<Self> {
        if length > Context::FULL_TAG {
            return Err(Error::failure("the tag is too long"));
        }
        Ok(Self { bytes: [0; Context::FULL_TAG], length })
    }

    #[inline]
    fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    #[inline]
    fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.length]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Header,
    Body,
    Over,
}

impl Stream {
    /// Key and IV must have the cipher's lengths. Padding is on.
    pub fn new(cipher: &Cipher, direction: Direction, key: &[u8], iv: &[u8]) -> Result<Self> {
        Self::with_shape(cipher, Shape::new(direction), key, iv)
    }

    pub fn with_shape(cipher: &Cipher, shape: Shape, key: &[u8], iv: &[u8]) -> Result<Self> {
        Ok(Self {
            context: Context::new(cipher, shape, key, iv)?,
            cipher: cipher.clone(),
            shape,
            stage: Stage::Header,
            key_and_iv: cipher.mode().binds_tag_length().then(|| (Zeroizing::new(key.into()), iv.into())),
            held_aad: Vec::new(),
            tag: None,
        })
    }

    /// Whether [`restart`](Self::restart) can stand in for a new stream. A key and an IV reset these modes wholly.
    #[inline]
    pub fn can_restart(&self, shape: Shape, key: &[u8], iv: &[u8]) -> bool {
        matches!(self.cipher.mode(), Mode::Cbc | Mode::Gcm) && self.context.suits(shape, key, iv)
    }

    /// Begins another message on the same context. The padding stays.
    #[inline]
    pub fn restart(&mut self, shape: Shape, key: &[u8], iv: &[u8]) -> Result<()> {
        (self.shape, self.stage, self.tag) = (shape, Stage::Over, None);
        self.context.restart(Some(key), iv)?;
        self.stage = Stage::Header;
        Ok(())
    }

    #[inline]
    pub fn set_padding(&mut self, pads: bool) -> Result<()> {
        self.context.set_padding(pads)
    }

    pub fn is_over(&self) -> bool {
        self.stage == Stage::Over
    }

    pub fn set_tag_length(&mut self, tag_length: usize) -> Result<()> {
        let shape = Shape { tag_length, ..self.shape };
        if shape != self.shape && self.cipher.mode().binds_tag_length() {
            let (key, iv) =
                self.key_and_iv.as_ref().ok_or_else(|| self.misuse("needs the tag's length before any data"))?;
            self.context = Context::new(&self.cipher, shape, key, iv)?;
        }
        self.shape = shape;
        self.tag.take_if(|tag| tag.length != tag_length);
        Ok(())
    }

    pub fn expect_tag(&mut self, tag: &[u8]) -> Result<()> {
        if self.cipher.mode().binds_tag_length() && self.key_and_iv.is_none() && tag.len() != self.shape.tag_length {
            return Err(Error::failure(format!(
                "authentication failed: expected a {}-byte tag",
                self.shape.tag_length
            )));
        }
        self.set_tag_length(tag.len())?;
        self.tag.insert(Tag::zeroed(tag.len())?).bytes_mut().copy_from_slice(tag);
        Ok(())
    }

    /// The tag of a finished encryption.
    #[inline]
    pub fn tag(&self) -> Option<&[u8]> {
        self.tag.as_ref().map(Tag::bytes).filter(|_| self.shape.direction == Direction::Encrypt)
    }

    pub fn authenticate(&mut self, aad: &[u8]) -> Result<()> {
        if self.stage != Stage::Header {
            return Err(self.misuse("takes associated data only before the message"));
        }
        if self.cipher.mode() == Mode::Ccm {
            return memory::append(&mut self.held_aad, aad);
        }
        self.key_and_iv = None;
        self.context.authenticate(aad)
    }

    /// Appends to `output`.
    #[inline]
    pub fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.expect_unfinished()?;
        if input.is_empty() {
            return Ok(());
        }
        if self.cipher.mode().is_single_pass() {
            return self.single_pass(input, output);
        }
        (self.stage, self.key_and_iv) = (Stage::Body, None);
        self.context.update(input, output)
    }

    /// Appends the rest to `output`, and checks the padding or the tag.
    #[inline]
    pub fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        self.expect_unfinished()?;
        let mode = self.cipher.mode();
        if matches!(mode, Mode::Ecb | Mode::Cbc | Mode::Stream) {
            // Programs go on to use such a context, and OpenSSL lets them. After bad padding it would
            // decrypt the last block a second time, which now and then gives good padding.
            return self.context.finish(output).inspect_err(|error| {
                if error.reports().first().is_none_or(|report| report.reason != "wrong final block length") {
                    self.stage = Stage::Over;
                }
            });
        }
        if !mode.is_single_pass() {
            self.pass_tag()?;
        } else if self.stage == Stage::Header {
            self.single_pass(b"", output)?;
        }
        (self.stage, self.key_and_iv) = (Stage::Over, None);
        let finished = self.context.finish(output);
        self.explained(finished)?;
        if mode.is_aead() && self.shape.direction == Direction::Encrypt {
            let mut tag = Tag::zeroed(self.shape.tag_length)?;
            self.context.tag(tag.bytes_mut())?;
            self.tag = Some(tag);
        }
        Ok(())
    }

    fn single_pass(&mut self, message: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if self.stage != Stage::Header {
            return Err(self.misuse("takes the whole message in one update"));
        }
        self.pass_tag()?;
        // If this fails, `finish` must not succeed.
        (self.stage, self.key_and_iv) = (Stage::Over, None);
        if self.cipher.mode() == Mode::Wrap && message.is_empty() {
            // OpenSSL would unwrap nothing into nothing, under any key.
            return Err(Error::failure("key wrap needs input"));
        }
        if self.cipher.mode() == Mode::Ccm {
            self.context.announce(message)?;
            self.context.authenticate(&self.held_aad)?;
        }
        let updated = self.context.update(message, output);
        self.explained(updated)?;
        self.stage = Stage::Body;
        Ok(())
    }

    fn checks_tag(&self) -> bool {
        self.cipher.mode().is_aead() && self.shape.direction == Direction::Decrypt
    }

    fn pass_tag(&mut self) -> Result<()> {
        match &self.tag {
            _ if !self.checks_tag() => Ok(()),
            Some(tag) => self.context.expect_tag(tag.bytes()),
            None => Err(Error::failure("authentication failed: no tag was set")),
        }
    }

    fn explained(&self, result: Result<()>) -> Result<()> {
        match result {
            Ok(()) => Ok(()),
            Err(error) if self.checks_tag() => Err(forged(error)),
            failure => failure.context(self.cipher.label()),
        }
    }

    #[inline]
    fn expect_unfinished(&self) -> Result<()> {
        if self.is_over() { Err(Error::failure("the message has ended; begin another with init")) } else { Ok(()) }
    }

    fn misuse(&self, rule: &str) -> Error {
        Error::misuse(format!("{} {rule}", self.cipher.label()))
    }
}

/// Programs match OpenSSL's own words, so they stay where it has any.
#[cold]
pub(super) fn forged(error: Error) -> Error {
    const FORGED: &str = "authentication failed: wrong key, nonce, associated data or tag, or altered ciphertext";
    let reason = error.reports().first().map_or("bad decrypt", |report| &report.reason).to_owned();
    error.explained(format_args!("{FORGED} ({reason})"))
}
