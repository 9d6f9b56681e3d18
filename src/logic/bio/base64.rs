//! The base64 filter's conversion: it encodes what is written, and decodes what is read.

use std::mem;

use crate::error::{Error, Result};
use crate::logic::codec::base64;
use crate::sys::bio::{Conversion, Ending, Flow};

/// The bytes in a line of 64 characters.
const LINE_BYTES: usize = 48;
const LONGEST_HEADING: usize = 4096;
const END: &[u8] = b"-----END";

#[derive(Default)]
pub struct Base64 {
    unencoded: Vec<u8>,
    reader: Reader,
}

impl Conversion for Base64 {
    fn update(&mut self, flow: Flow, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if flow == Flow::Read {
            let taken = input.iter().try_for_each(|&byte| self.reader.take(byte, output));
            return self.reader.decode(output).and(taken);
        }
        self.unencoded.extend_from_slice(input);
        let whole_lines = self.unencoded.len() / LINE_BYTES * LINE_BYTES;
        base64::encode_lines(self.unencoded.drain(..whole_lines).as_slice(), output)
    }

    fn finish(&mut self, flow: Flow, output: &mut Vec<u8>) -> Result<()> {
        match flow {
            Flow::Read if matches!(self.reader.place, Place::Dashes(_)) => Err(stray(b'-')),
            Flow::Read => self.reader.finish(output),
            Flow::Write => base64::encode_lines(&mem::take(&mut self.unencoded), output),
        }
    }

    fn reset(&mut self, _: bool) -> Result<()> {
        *self = Self::default();
        Ok(())
    }

    fn holds_output(&self) -> bool {
        !self.unencoded.is_empty()
    }

    fn ending(&self) -> Ending {
        match self.reader.place {
            Place::Trailer => Ending::Certain,
            Place::Padding => Ending::Possible,
            _ => Ending::Unknown,
        }
    }
}

/// As OpenSSL's filter does, it passes over the headings of PEM and MIME, and stops at their closing line.
#[derive(Default)]
struct Reader {
    place: Place,
    /// A line that may yet turn out to be a heading.
    line: Vec<u8>,
    /// Headings have promised digits.
    has_heading: bool,
    /// The last heading goes on in the next line.
    is_folded: bool,
    /// The separator of a line such as `name:value`. That is damaged digits, unless a boundary or a blank line follows.
    doubt: Option<u8>,
    is_within_line: bool,
    digits: Vec<u8>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    #[default]
    Headings,
    Digits,
    /// After a padded group. Another message may follow.
    Padding,
    /// With what a closing line has yet to show.
    Dashes(&'static [u8]),
    Trailer,
}

impl Reader {
    fn take(&mut self, byte: u8, output: &mut Vec<u8>) -> Result<()> {
        match (self.place, byte) {
            (Place::Trailer, _) => {}
            (Place::Headings, _) => {
                self.line.push(byte);
                if byte == b'\n' || self.line.len() == LONGEST_HEADING {
                    return self.end_line(output);
                }
            }
            (Place::Dashes(&[last]), _) if byte == last => {
                self.finish(output)?;
                self.place = Place::Trailer;
            }
            (Place::Dashes([next, rest @ ..]), _) if byte == *next => self.place = Place::Dashes(rest),
            (Place::Dashes(_), _) => return Err(stray(b'-')),
            (_, b'-') => self.place = Place::Dashes(if self.is_within_line { &END[1..] } else { b"-" }),
            (_, b'\n') => self.is_within_line = false,
            _ if byte.is_ascii_whitespace() => {}
            (_, b'=') if self.digits.len() % 4 < 2 => return Err(stray(byte)),
            _ if byte != b'=' && self.digits.last() == Some(&b'=') => return Err(stray(byte)),
            _ if is_digit(byte) => {
                self.digits.push(byte);
                (self.place, self.is_within_line) = (Place::Digits, true);
                if byte == b'=' && self.digits.len().is_multiple_of(4) {
                    self.place = Place::Padding;
                    return self.decode(output);
                }
            }
            _ => return Err(stray(byte)),
        }
        Ok(())
    }

    /// A heading is a boundary, or words that are not base64. A line of damaged digits is neither.
    fn end_line(&mut self, output: &mut Vec<u8>) -> Result<()> {
        let line = mem::take(&mut self.line);
        let text = line.trim_ascii();
        let start = &text[..memchr::memmem::find(text, END).unwrap_or(text.len())];
        let has_words = start.iter().any(u8::is_ascii_whitespace)
            && start.iter().any(|&byte| !is_digit(byte) && !byte.is_ascii_whitespace());
        let continues = mem::take(&mut self.is_folded) && line.first().is_some_and(|byte| b" \t".contains(byte));
        if let Some(separator) = self.doubt.filter(|_| text.starts_with(END)) {
            return Err(stray(separator));
        }
        if text.is_empty() || text.starts_with(b"--") {
            self.doubt = None;
        }
        if text.is_empty() {
            return Ok(());
        }
        if text.starts_with(b"--") || has_words || continues {
            (self.has_heading, self.is_folded) = (!text.starts_with(END), text.ends_with(b";"));
            return Ok(());
        }
        if let Some(separator) = separator(text) {
            (self.doubt, self.has_heading, self.is_folded) = (Some(separator), true, text.ends_with(b";"));
            return Ok(());
        }
        self.doubt.map_or(Ok(()), |separator| Err(stray(separator)))?;
        self.place = Place::Digits;
        line.into_iter().try_for_each(|byte| self.take(byte, output))
    }

    fn decode(&mut self, output: &mut Vec<u8>) -> Result<()> {
        let whole_groups = self.digits.len() / 4 * 4;
        base64::decode(self.digits.drain(..whole_groups).as_slice(), output)
    }

    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        if self.place == Place::Headings {
            self.end_line(output)?;
        }
        self.decode(output)?;
        match self.place {
            Place::Headings if self.has_heading => Err(Error::failure("invalid base64: the input has only other text")),
            _ if !self.digits.is_empty() => Err(Error::failure("invalid base64: the input ends within a group")),
            _ => Ok(()),
        }
    }
}

/// What follows the name in `name:value` or `name=value`, if that cannot be padding.
fn separator(line: &[u8]) -> Option<u8> {
    let name = line.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'-').count();
    match line[name..] {
        [b':', ..] => Some(b':'),
        [b'=', next, ..] if next != b'=' && name % 4 != 3 || line.starts_with(b"subject=") => Some(b'='),
        _ => None,
    }
}

fn is_digit(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+/=".contains(&byte)
}

fn stray(byte: u8) -> Error {
    Error::failure(format!("invalid base64: unexpected '{}'", byte.escape_ascii()))
}
