//! Quoted-printable (RFC 2045, section 6.7), for text: CR, LF and CRLF are all line breaks.

use super::escape::{Spelling, copy_run};
use super::hex;
use super::stream::{Carry, Codec};
use crate::error::Result;
use crate::sys::memory;

const LINE_LENGTH: usize = 76;
/// Leaves a column for the `=` of a soft break.
const SOFT_LINE_LENGTH: usize = LINE_LENGTH - 1;
/// Blanks are held back until it is known whether they end a line, but no more than this.
const MOST_BLANKS_HELD: usize = 256;

static SPELLINGS: [Spelling; 256] = Spelling::table(b'=', &[*b"\t\t", *b" <", *b">~"]);

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// `text` starts with CR or LF. `None` if an LF may yet follow a CR.
fn after_break(text: &[u8], is_last: bool) -> Option<&[u8]> {
    match text {
        [b'\r'] if !is_last => None,
        _ => text.strip_prefix(b"\r\n").or(text.get(1..)),
    }
}

pub struct Encoder {
    carry: Carry,
    line: Line,
}

impl Encoder {
    pub fn new(line_ending: Vec<u8>) -> Self {
        Self { carry: Carry::default(), line: Line { text: [0; LINE_LENGTH + 4], length: 0, ending: line_ending } }
    }
}

impl Codec for Encoder {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        // Enough for text that is mostly ASCII.
        memory::reserve(output, input.len() + input.len() / 4)?;
        self.carry.feed(input, |text| self.line.encode(text, false, output))
    }

    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        self.line.encode(self.carry.rest(), true, output)?;
        // A soft break keeps a line ending that is added in transit out of the data.
        if self.line.length > 0 { self.line.end_softly(output) } else { Ok(()) }
    }
}

/// The encoded line in progress.
struct Line {
    text: [u8; LINE_LENGTH + 4],
    length: usize,
    ending: Vec<u8>,
}

impl Line {
    /// Returns how many bytes must wait, because what follows them decides how they are written.
    fn encode(&mut self, mut text: &[u8], is_last: bool, output: &mut Vec<u8>) -> Result<usize> {
        loop {
            let (run, rest) = text.split_at(memchr::memchr2(b'\r', b'\n', text).unwrap_or(text.len()));
            if let Some((&last, inner)) = run.split_last() {
                self.add_inner(inner, output)?;
                if rest.is_empty() && !is_last {
                    return Ok(1);
                }
                let spelling =
                    if is_blank(last) { Spelling::escaped(b'=', last) } else { SPELLINGS[usize::from(last)] };
                if self.length + spelling.width() > if rest.is_empty() { SOFT_LINE_LENGTH } else { LINE_LENGTH } {
                    self.end_softly(output)?;
                }
                self.length = spelling.write(&mut self.text, self.length);
            }
            let Some(next) = after_break(rest, is_last) else { return Ok(rest.len()) };
            self.end(output)?;
            text = next;
        }
    }

    /// Adds bytes that no line break follows.
    fn add_inner(&mut self, mut bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
        loop {
            let fitting = &bytes[..bytes.len().min(SOFT_LINE_LENGTH - self.length)];
            let (mut length, mut taken) = (self.length, 0);
            // Without an early exit, this test compiles to SIMD.
            if fitting.iter().fold(true, |plain, &byte| plain & matches!(byte, b' '..=b'~') & (byte != b'=')) {
                self.text[length..][..fitting.len()].copy_from_slice(fitting);
                (length, taken) = (length + fitting.len(), fitting.len());
            } else {
                for spelling in fitting.iter().map(|&byte| SPELLINGS[usize::from(byte)]) {
                    if length + spelling.width() > SOFT_LINE_LENGTH {
                        break;
                    }
                    (length, taken) = (spelling.write(&mut self.text, length), taken + 1);
                }
            }
            (self.length, bytes) = (length, &bytes[taken..]);
            if bytes.is_empty() {
                return Ok(());
            }
            self.end_softly(output)?;
        }
    }

    fn end_softly(&mut self, output: &mut Vec<u8>) -> Result<()> {
        self.length = Spelling::literal(b'=').write(&mut self.text, self.length);
        self.end(output)
    }

    fn end(&mut self, output: &mut Vec<u8>) -> Result<()> {
        memory::append(output, &self.text[..std::mem::take(&mut self.length)])?;
        memory::append(output, &self.ending)
    }
}

/// Refuses nothing: a stray `=`, a control byte and an 8-bit byte stand for themselves.
#[derive(Default)]
pub struct Decoder {
    carry: Carry,
    blanks: Vec<u8>,
}

impl Codec for Decoder {
    fn update(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.carry.feed(input, |text| decode(text, false, &mut self.blanks, output))
    }

    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        decode(self.carry.rest(), true, &mut self.blanks, output).map(drop)
    }
}

/// Moves the blanks that end `text` to `blanks`. Returns how many bytes of an unfinished escape or
/// line break are left.
fn decode(mut text: &[u8], is_last: bool, blanks: &mut Vec<u8>, output: &mut Vec<u8>) -> Result<usize> {
    memory::reserve(output, blanks.len() + text.len())?;
    // Blanks before this point were escaped or came before an escape, so they stay.
    let mut settled = output.len();
    output.append(blanks);
    loop {
        text = match text {
            [] => break,
            [b'='] | [b'=', _] if !is_last => break,
            [b'=', b'\r', b'\n', rest @ ..] | [b'=', b'\r' | b'\n', rest @ ..] => rest,
            [b'=', rest @ ..] => {
                let byte = rest.first_chunk().and_then(|&[high, low]| hex::pair(high, low));
                output.push(byte.unwrap_or(b'='));
                if byte.is_some() { &rest[2..] } else { rest }
            }
            [b'\r' | b'\n', ..] => {
                let Some(rest) = after_break(text, is_last) else { break };
                output.truncate(start_of_held_blanks(output, settled));
                output.push(b'\n');
                rest
            }
            _ => {
                text = copy_run(text, *b"=\r\n", output);
                continue;
            }
        };
        settled = output.len();
    }
    blanks.extend(output.drain(start_of_held_blanks(output, settled)..));
    Ok(text.len())
}

/// A longer run is let go in whole multiples of the limit, so that splitting it changes nothing.
fn start_of_held_blanks(output: &[u8], settled: usize) -> usize {
    let run = output[settled..].iter().rev().take_while(|&&byte| is_blank(byte)).count();
    output.len() - run + run.saturating_sub(1) / MOST_BLANKS_HELD * MOST_BLANKS_HELD
}
