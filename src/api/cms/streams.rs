//! Lua files and bios, as `input`, `message` and `output`.

use zeroize::Zeroizing;

use crate::api::bio::{self, Bio};
use crate::bind::{Callback, Kind, Results, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::cms::source::{PIECE, Source};
use crate::sys::memory;

pub fn source(stream: Value<'_>) -> Result<Source<'_>> {
    let read = method(stream, "read")?;
    Ok(Source::new(move |buffer| {
        match read {
            None => stream.call().scope(|scope| {
                memory::append(buffer, &bio::ssl::transfer(stream.within(scope), |bio| bio.read_next(PIECE))?)
            }),
            Some(read) => read.invoke((stream, PIECE), |results| match results.get(1) {
                piece if piece.kind() == Kind::String && !piece.bytes()?.is_empty() => {
                    memory::append(buffer, piece.bytes()?)
                }
                piece if piece.is_nil() && results.get(2).is_nil() => Ok(()),
                _ => Err(failure(results, "read gave neither bytes nor the end")),
            }),
        }
        .context("cannot read")
    }))
}

/// Where the result of a call goes: to a stream, or else into memory.
pub struct Output<'a> {
    stream: Option<(Value<'a>, Option<Callback<'a>>)>,
    waiting: Zeroizing<Vec<u8>>,
    /// Nothing is written before `finish`.
    pub holds_back: bool,
}

impl<'a> Output<'a> {
    /// `inputs` are the streams that the call reads.
    pub fn new(stream: Value<'a>, inputs: &[Value]) -> Result<Self> {
        // Nil has no address, and in some Luas neither has a string.
        if stream.address() != 0 && inputs.iter().any(|input| input.address() == stream.address()) {
            return Err(stream.error("the same stream cannot be read and written"));
        }
        let stream = stream.optional(|stream| Ok((stream, method(stream, "write")?)))?;
        Ok(Self { stream, waiting: Vec::new().into(), holds_back: stream.is_none() })
    }

    pub fn is_stream(&self) -> bool {
        self.stream.is_some()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        memory::append(&mut self.waiting, bytes)?;
        if self.holds_back || self.waiting.len() < PIECE { Ok(()) } else { self.send() }
    }

    /// Writes the rest and flushes. Without a stream it gives all the bytes.
    pub fn finish(mut self) -> Result<Option<Zeroizing<Vec<u8>>>> {
        let Some((stream, write)) = self.stream else { return Ok(Some(self.waiting)) };
        self.send()?;
        // A full disk may show only now.
        match write {
            None => bio::output(stream, b""),
            Some(_) => match stream.member("flush")?.optional(Value::callback)? {
                Some(flush) => flush.invoke(stream, |results| require_success(results, 0)),
                None => Ok(()),
            },
        }
        .context("cannot write")?;
        Ok(None)
    }

    fn send(&mut self) -> Result<()> {
        let Some((stream, write)) = self.stream.filter(|_| !self.waiting.is_empty()) else { return Ok(()) };
        let bytes: &[u8] = &self.waiting;
        match write {
            None => stream.call().scope(|scope| bio::write_all(stream.within(scope), bytes)),
            Some(write) => write.invoke((stream, bytes), |results| require_success(results, bytes.len())),
        }
        .context("cannot write")?;
        self.waiting.clear();
        Ok(())
    }
}

/// The method of a Lua file, or of anything that acts like one. `None` for a bio.
fn method<'a>(stream: Value<'a>, name: &'static str) -> Result<Option<Callback<'a>>> {
    if stream.is::<Bio>() {
        return stream.object::<Bio>().map(|_| None);
    }
    let found = matches!(stream.kind(), Kind::Userdata | Kind::Table).then(|| stream.member(name)).transpose()?;
    found.and_then(|found| found.callback().ok()).map(Some).ok_or_else(|| stream.type_error("file or openssl.bio"))
}

/// Files answer with a true value. Some other streams answer with the number of bytes that they took.
fn require_success(results: Results, length: usize) -> Result<()> {
    match results.get(1) {
        count if count.kind() == Kind::Number && count.number()? < length as f64 => {
            Err(Error::failure("the stream took only part of the bytes"))
        }
        answer if answer.is_truthy() => Ok(()),
        _ => Err(failure(results, "the stream did not report success")),
    }
}

fn failure(results: Results, otherwise: &str) -> Error {
    Error::failure(results.get(2).short_bytes().map_or(otherwise.into(), String::from_utf8_lossy))
}
