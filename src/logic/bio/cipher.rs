//! The cipher filter's conversion. Reads and writes share one message.

use zeroize::Zeroizing;

use crate::error::{Error, Result};
use crate::sys::bio::{Conversion, Ending, Flow};
use crate::sys::cipher::{Cipher, Context, Direction, Mode, Shape};

pub struct Crypter {
    context: Context,
    key: Zeroizing<Vec<u8>>,
    iv: Vec<u8>,
    /// Only a mode that pads has a last block, after which nothing can follow.
    pads: bool,
    is_over: bool,
    /// Whether it was written to since the last reset, and at any time.
    has_written: bool,
    is_writer: bool,
}

impl Crypter {
    /// A filter has no place for a tag, and cuts messages into pieces.
    pub fn can_run(cipher: &Cipher) -> bool {
        matches!(cipher.mode(), Mode::Ecb | Mode::Cbc | Mode::Stream)
    }

    pub fn new(cipher: &Cipher, direction: Direction, key: &[u8], iv: &[u8]) -> Result<Self> {
        Ok(Self {
            context: Context::new(cipher, Shape::new(direction), key, iv)?,
            key: Zeroizing::new(key.into()),
            iv: iv.into(),
            pads: cipher.block_size() > 1,
            is_over: false,
            has_written: false,
            is_writer: false,
        })
    }
}

impl Conversion for Crypter {
    fn update(&mut self, flow: Flow, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if self.is_over {
            return Err(Error::failure("the cipher filter has passed its last block; reset it for another message"));
        }
        self.has_written |= flow == Flow::Write;
        self.is_writer |= self.has_written;
        self.context.update(input, output)
    }

    fn finish(&mut self, _: Flow, output: &mut Vec<u8>) -> Result<()> {
        if !self.pads || self.is_over {
            return Ok(());
        }
        self.is_over = true;
        self.context.finish(output).map_err(|error| {
            let reason = Some(error.to_string()).filter(|reason| reason != "bad decrypt");
            let reason = reason.map(|reason| format!(" ({reason})")).unwrap_or_default();
            error.explained(format_args!("bad decrypt: wrong key, or damaged input{reason}"))
        })
    }

    /// A writer's counter goes on, as in OpenSSL: to start again would use the key stream twice. So does
    /// that of a reader who gets the writer's next message.
    fn reset(&mut self, rewinds: bool) -> Result<()> {
        (self.is_over, self.has_written) = (false, false);
        if self.is_writer || !rewinds { self.context.rewind() } else { self.context.restart(Some(&self.key), &self.iv) }
    }

    fn holds_output(&self) -> bool {
        self.pads && self.has_written && !self.is_over
    }

    fn ending(&self) -> Ending {
        if self.is_over { Ending::Possible } else { Ending::Unknown }
    }
}
