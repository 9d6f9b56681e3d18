//! From a name and its options to a codec. The names, options and refusals are Lua-DataFilter's.

use crate::bind::{Table, Value};
use crate::error::{Error, Result};
use crate::logic::codec::base64::{self, DecodeOptions, EncodeOptions, Lines};
use crate::logic::codec::stream::Codec;
use crate::logic::codec::{checksum, hex, percent, quoted_printable};
use crate::sys::digest::{Digest, Hasher};

/// RFC 2045's lines.
const MAIL_LINE_LENGTH: usize = 76;
const MAIL_LINE_ENDING: &[u8] = b"\r\n";

pub fn open(name: Value, options: Value) -> Result<Box<dyn Codec>> {
    let read = |known| Options::read(options, known);
    Ok(match name.bytes()? {
        b"base64_encode" => {
            Box::new(base64_encoder(read(&["include_padding", "line_ending", "max_line_length", "url_safe"])?)?)
        }
        b"base64_decode" => Box::new(base64_decoder(read(&[
            "allow_invalid_characters",
            "allow_missing_padding",
            "allow_whitespace",
            "url_safe",
        ])?)?),
        b"percent_encode" => Box::new(percent::Encoder::new(read(&["safe_bytes"])?.string("safe_bytes")?)?),
        b"qp_encode" => {
            let ending = read(&["line_ending"])?.string("line_ending")?;
            Box::new(quoted_printable::Encoder::new(ending.unwrap_or(MAIL_LINE_ENDING).into()))
        }
        _ => {
            let codec = without_options(name)?;
            read(&[])?;
            codec
        }
    })
}

fn without_options(name: Value) -> Result<Box<dyn Codec>> {
    Ok(match name.bytes()? {
        b"adler32" => Box::new(checksum::Adler32::default()),
        b"hex_decode" => Box::new(hex::Decoder::default()),
        b"hex_lower" => Box::new(hex::Encoder::new(false)),
        b"hex_upper" => Box::new(hex::Encoder::new(true)),
        b"percent_decode" => Box::new(percent::Decoder::default()),
        b"qp_decode" => Box::new(quoted_printable::Decoder::default()),
        _ => Box::new(Hasher::new(Digest::find(name.c_str()?)?.ok_or_else(|| name.unknown("algorithm"))?)?),
    })
}

fn base64_encoder(options: Options) -> Result<base64::Encoder> {
    let lines = match (options.string("line_ending")?, options.length("max_line_length")?) {
        (None, None) | (Some(b""), _) => None,
        (ending, length) => Some(Lines {
            length: length.unwrap_or(MAIL_LINE_LENGTH),
            ending: ending.unwrap_or(MAIL_LINE_ENDING).into(),
        }),
    };
    Ok(base64::Encoder::new(EncodeOptions {
        padding: options.flag("include_padding", true)?,
        url_safe: options.flag("url_safe", false)?,
        lines,
    }))
}

fn base64_decoder(options: Options) -> Result<base64::Decoder> {
    Ok(base64::Decoder::new(DecodeOptions {
        allow_whitespace: options.flag("allow_whitespace", true)?,
        allow_invalid: options.flag("allow_invalid_characters", false)?,
        allow_missing_padding: options.flag("allow_missing_padding", false)?,
        url_safe: options.flag("url_safe", false)?,
    }))
}

#[derive(Clone, Copy)]
struct Options<'a>(Option<Table<'a>>);

impl<'a> Options<'a> {
    fn read(value: Value<'a>, known: &[&str]) -> Result<Self> {
        value.optional(|value| value.options(known)).map(Self)
    }

    fn given(self, name: &'static str) -> Result<Option<Value<'a>>> {
        Ok(self.0.map(|table| table.field(name)).transpose()?.filter(|value| !value.is_nil()))
    }

    fn flag(self, name: &'static str, default: bool) -> Result<bool> {
        Ok(self.given(name)?.map_or(default, Value::is_truthy))
    }

    fn string(self, name: &'static str) -> Result<Option<&'a [u8]>> {
        match self.given(name)? {
            Some(value) if !value.is_string_or_number() => Err(bad_value(name, "should be a string")),
            value => value.map(Value::short_bytes).transpose(),
        }
    }

    /// Fractions are dropped, and lengths beyond `usize` mean its maximum.
    fn length(self, name: &'static str) -> Result<Option<usize>> {
        let Some(value) = self.given(name)? else { return Ok(None) };
        match value.number().map_err(|_| bad_value(name, "should be a number"))? as usize {
            0 => Err(bad_value(name, "must be greater than zero")),
            length => Ok(Some(length)),
        }
    }
}

fn bad_value(option: &str, cause: &str) -> Error {
    Error::misuse(format!("bad value for '{option}' option, {cause}"))
}
