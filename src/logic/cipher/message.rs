//! Whole messages, on contexts that are used again.
//!
//! Lean calls come here, so whatever OpenSSL can refuse clears its error queue first.

use zeroize::Zeroize;

use super::stream::forged;
use crate::error::{Error, Explain, Result};
use crate::logic::cipher::stream::Stream;
use crate::sys::cipher::{Cipher, Context, Direction, Shape, Spares};
use crate::sys::error_queue;

/// Encrypts or decrypts with a cipher that has no tag. Key and IV must have the cipher's lengths.
#[inline]
pub fn crypt(
    cipher: &Cipher,
    direction: Direction,
    key: &[u8],
    iv: &[u8],
    pads: bool,
    input: &[u8],
) -> Result<Vec<u8>> {
    if direction == Direction::Decrypt || !pads || cipher.mode().is_single_pass() {
        error_queue::clear();
    }
    if cipher.mode().is_single_pass() {
        let (mut stream, mut output) = (Stream::new(cipher, direction, key, iv)?, Vec::new());
        stream.update(input, &mut output)?;
        stream.finish(&mut output)?;
        return Ok(output);
    }
    cipher.with_spares(|spares| {
        Keyed::shared(cipher, spares, key).run(Shape::new(direction), iv, |context, output| {
            context.set_padding(pads)?;
            context.update(input, output)?;
            context.finish(output)
        })
    })
}

/// A cipher, a key, and the contexts to run them on.
pub struct Keyed<'a> {
    pub cipher: &'a Cipher,
    pub spares: &'a mut Spares,
    pub key: &'a [u8],
    /// Whether the spares have only ever had this key, so that its schedule can stay.
    pub is_only_key: bool,
}

impl<'a> Keyed<'a> {
    #[inline]
    pub fn shared(cipher: &'a Cipher, spares: &'a mut Spares, key: &'a [u8]) -> Self {
        Self { cipher, spares, key, is_only_key: false }
    }

    /// The ciphertext, then the tag.
    #[inline]
    pub fn seal(self, tag_length: usize, nonce: &[u8], plaintext: &[u8], aad: &[u8]) -> Result<Vec<u8>> {
        self.run(Shape { tag_length, ..Shape::new(Direction::Encrypt) }, nonce, |context, output| {
            context.announce(plaintext)?;
            context.authenticate(aad)?;
            context.update(plaintext, output).context("cannot seal")?;
            context.finish(output)?;
            let end = output.len();
            output.resize(end + tag_length, 0);
            context.tag(&mut output[end..])
        })
    }

    #[inline]
    pub fn open(self, tag_length: usize, nonce: &[u8], sealed: &[u8], aad: &[u8]) -> Result<Vec<u8>> {
        let Some(end) = sealed.len().checked_sub(tag_length) else {
            return Err(Error::failure("authentication failed: the input is shorter than a tag"));
        };
        let (ciphertext, tag) = sealed.split_at(end);
        error_queue::clear();
        self.run(Shape { tag_length, ..Shape::new(Direction::Decrypt) }, nonce, |context, output| {
            context.expect_tag(tag)?;
            context.announce(ciphertext)?;
            context.authenticate(aad)?;
            context.update(ciphertext, output).and_then(|()| context.finish(output)).map_err(forged)
        })
    }

    #[inline]
    fn run(
        self,
        shape: Shape,
        iv: &[u8],
        work: impl FnOnce(&mut Context, &mut Vec<u8>) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let spare = &mut self.spares[shape.direction as usize];
        // Only a context that has finished its message goes back, so a failure leaves no state behind.
        let mut context = match spare.take() {
            Some(mut context) if context.suits(shape, self.key, iv) => {
                context.restart((!self.is_only_key).then_some(self.key), iv)?;
                context
            }
            _ => error_queue::tidily(|| Context::new(self.cipher, shape, self.key, iv))?,
        };
        let mut output = Vec::new();
        work(&mut context, &mut output).inspect_err(|_| output.zeroize())?;
        *spare = Some(context);
        Ok(output)
    }
}
