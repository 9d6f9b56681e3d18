//! Parts a signed or enveloped message, as it arrives, into its content and its outline: the same
//! message with the content detached. OpenSSL can only parse a message whole, so it gets the outline.

use openssl::nid::Nid;

use super::source::Source;
use crate::error::{Error, Explain, Result};
use crate::logic::reader::der::{CONSTRUCTED, CONTEXT_0, Header, OCTET_STRING, OID, SEQUENCE, element};
use crate::sys::cms::Sink;
use crate::sys::{asn1, memory};

/// Of certificates, CRLs, signers and recipients together.
const LONGEST_OUTLINE: usize = 8 << 20;
/// A length may have 127 digits.
const LONGEST_HEADER: usize = 160;
/// OpenSSL's own bound on strings within strings.
const DEEPEST_STRING: usize = 6;
const END_OF_CONTENTS: &[u8] = b"\0\0";

/// The steps are `new`, `read_head`, `pass_content` and `finish`, in that order.
pub struct Splitter<'a> {
    source: Source<'a>,
    position: u64,
    /// Where each open element ends, if its length is definite.
    open: Vec<Option<u64>>,
    /// The content type, the fields before the content's `SEQUENCE`, and those in it.
    name: Vec<u8>,
    before: Vec<u8>,
    beside: Vec<u8>,
    content: Option<Header>,
    kept: usize,
}

impl<'a> Splitter<'a> {
    /// Reads as far as the message's type.
    pub fn new(source: Source<'a>) -> Result<(Self, Nid)> {
        let (name, before, beside) = Default::default();
        let mut this = Self { source, position: 0, open: Vec::new(), name, before, beside, content: None, kept: 0 };
        this.enter(SEQUENCE)?;
        if this.peek()?.0.tag != OID {
            return Err(Error::failure("this is not a CMS message"));
        }
        this.name = this.keep()?;
        let kind = asn1::object_from_der(&this.name).context("the message is damaged")?.nid();
        Ok((this, kind))
    }

    /// Reads up to the content, and tells whether there is any.
    pub fn read_head(&mut self) -> Result<bool> {
        self.enter(CONTEXT_0)?;
        self.enter(SEQUENCE)?;
        while self.next()?.ok_or_else(damaged)?.tag != SEQUENCE {
            let field = self.keep()?;
            self.before.extend(field);
        }
        self.enter(SEQUENCE)?;
        while let Some(header) = self.next()? {
            if header.tag | CONSTRUCTED == CONTEXT_0 {
                self.content = Some(header);
                break;
            }
            let field = self.keep()?;
            self.beside.extend(field);
        }
        Ok(self.content.is_some())
    }

    /// The outline, with `after` as the fields that follow the content.
    pub fn outline(&self, after: &[u8]) -> Result<Vec<u8>> {
        let body = element(SEQUENCE, &[&self.before, &element(SEQUENCE, &[&self.beside])?, after])?;
        element(SEQUENCE, &[&self.name, &element(CONTEXT_0, &[&body])?])
    }

    /// A SignedData's string is `wrapped` in its tag, whereas an envelope's bears the tag itself.
    pub fn pass_content(&mut self, wrapped: bool, sink: Sink) -> Result<()> {
        let Some(header) = self.content.take() else { return Ok(()) };
        if wrapped {
            self.enter(CONTEXT_0)?;
            self.pass_string(OCTET_STRING, 1, sink)?;
            self.leave()?;
        } else {
            self.pass_string(header.tag, 1, sink)?;
        }
        self.leave()
    }

    /// Reads to the end of the input, and gives the outline.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let mut after = Vec::new();
        while self.next()?.is_some() {
            after.extend(self.keep()?);
        }
        self.leave()?;
        self.leave()?;
        if !self.source.peek(1)?.is_empty() {
            return Err(Error::failure("the message is followed by other bytes"));
        }
        self.outline(&after)
    }

    fn pass_string(&mut self, tag: u8, depth: usize, sink: Sink) -> Result<()> {
        let (header, size) = self.peek()?;
        if header.tag | CONSTRUCTED != tag | CONSTRUCTED || depth > DEEPEST_STRING {
            return Err(damaged());
        }
        if header.tag & CONSTRUCTED == 0 {
            self.skip(size);
            return self.pass(header.length.ok_or_else(damaged)?, sink);
        }
        self.enter(header.tag)?;
        while self.next()?.is_some() {
            self.pass_string(OCTET_STRING, depth + 1, sink)?;
        }
        Ok(())
    }

    /// The next element, as it is encoded.
    fn keep(&mut self) -> Result<Vec<u8>> {
        let (mut bytes, mut unclosed) = (Vec::new(), 0_usize);
        loop {
            let (header, size) = self.peek()?;
            let length = size.saturating_add(header.length.unwrap_or(0));
            self.kept = self.kept.saturating_add(length);
            if self.kept > LONGEST_OUTLINE {
                return Err(Error::failure("the message is damaged, or has more than 8 MiB besides its content"));
            }
            self.pass(length, &mut |piece| memory::append(&mut bytes, piece))?;
            match (header.tag, header.length) {
                (0, _) => unclosed = unclosed.checked_sub(1).ok_or_else(damaged)?,
                (_, None) => unclosed += 1,
                _ => {}
            }
            if unclosed == 0 {
                return Ok(bytes);
            }
        }
    }

    fn enter(&mut self, tag: u8) -> Result<()> {
        let (header, size) = self.peek()?;
        if header.tag != tag {
            return Err(damaged());
        }
        self.skip(size);
        self.open.push(header.length.map(|length| self.position.saturating_add(length as u64)));
        Ok(())
    }

    /// The header of the next child of the innermost open element. If there is none, that is closed.
    fn next(&mut self) -> Result<Option<Header>> {
        match *self.open.last().ok_or_else(damaged)? {
            Some(end) if self.position > end => return Err(damaged()),
            Some(end) if self.position == end => {}
            None if self.source.peek(2)?.starts_with(END_OF_CONTENTS) => self.skip(2),
            _ => return Ok(Some(self.peek()?.0)),
        }
        self.open.pop();
        Ok(None)
    }

    fn leave(&mut self) -> Result<()> {
        self.next()?.map_or(Ok(()), |_| Err(damaged()))
    }

    /// The next header and its size.
    fn peek(&mut self) -> Result<(Header, usize)> {
        let ready = self.source.peek(LONGEST_HEADER)?;
        let ready = &ready[..ready.len().min(LONGEST_HEADER)];
        let fault = if ready.len() < LONGEST_HEADER { truncated } else { damaged };
        Header::read(ready).map(|(header, rest)| (header, ready.len() - rest.len())).ok_or_else(fault)
    }

    fn skip(&mut self, count: usize) {
        self.source.skip(count);
        self.position += count as u64;
    }

    fn pass(&mut self, length: usize, sink: Sink) -> Result<()> {
        let count = self.source.pass(length as u64, sink)?;
        self.position += count;
        if count < length as u64 { Err(truncated()) } else { Ok(()) }
    }
}

fn damaged() -> Error {
    Error::failure("the message is damaged")
}

fn truncated() -> Error {
    Error::failure("the message is truncated")
}
