//! The numbers of X.690, and elements taken apart and put together by hand.

use crate::bind::{Call, Export, Kind, Module, Reply, Setup, Value};
use crate::error::{Error, Failure, Report, Result};
use crate::logic::reader::der::{CLASS, CONSTRUCTED, Header};
use crate::sys::asn1::write_header;
use crate::sys::int_length;
use crate::sys::memory;

type Names = &'static [(&'static str, i32)];

const CLASSES: Names = &[("UNIVERSAL", 0), ("APPLICATION", 0x40), ("CONTEXT_SPECIFIC", 0x80), ("PRIVATE", 0xc0)];

const MARKERS: Names = &[
    ("CONSTRUCTED", 0x20),
    ("PRIMITIVE_TAG", 0x1f),
    ("PRIMATIVE_TAG", 0x1f),
    ("APP_CHOOSE", -2),
    ("OTHER", -3),
    ("ANY", -4),
    ("NEG", 0x100),
];

#[rustfmt::skip]
const TAGS: Names = &[
    ("UNDEF", -1), ("EOC", 0), ("BOOLEAN", 1), ("INTEGER", 2), ("BIT_STRING", 3), ("OCTET_STRING", 4), ("NULL", 5),
    ("OBJECT", 6), ("OBJECT_DESCRIPTOR", 7), ("EXTERNAL", 8), ("REAL", 9), ("ENUMERATED", 10), ("UTF8STRING", 12),
    ("SEQUENCE", 16), ("SET", 17), ("NUMERICSTRING", 18), ("PRINTABLESTRING", 19), ("T61STRING", 20),
    ("TELETEXSTRING", 20), ("VIDEOTEXSTRING", 21), ("IA5STRING", 22), ("UTCTIME", 23), ("GENERALIZEDTIME", 24),
    ("GRAPHICSTRING", 25), ("ISO64STRING", 26), ("VISIBLESTRING", 26), ("GENERALSTRING", 27),
    ("UNIVERSALSTRING", 28), ("BMPSTRING", 30), ("NEG_INTEGER", 0x102), ("NEG_ENUMERATED", 0x10a),
];

const ALL: &[Names] = &[CLASSES, MARKERS, TAGS];

const FUNCTIONS: &[Export] = &[("get_object", get_object), ("put_object", put_object), ("tostring", constant_name)];

#[inline]
pub fn register(module: &Module) -> Setup {
    ALL.iter().try_for_each(|names| module.constants(names))?;
    module.functions(FUNCTIONS)
}

pub fn name(tag: i32) -> Option<&'static str> {
    TAGS.iter().find(|&&(_, number)| number == tag).map(|&(name, _)| name)
}

/// A tag that an `asn1_string` may have.
pub fn string_tag(value: Value) -> Result<i32> {
    match value.integer()? {
        tag @ (0..=30 | 0x102 | 0x10a) => Ok(tag),
        tag => Err(value.error(format!("{tag} is not a universal tag"))),
    }
}

/// Of two names for one number, this gives the later.
fn constant_name(call: &Call) -> Result<Reply> {
    const RANGES: &[(&str, &[Names])] = &[("class", &[CLASSES]), ("tag", &[TAGS])];
    let wanted: i32 = call.arg(1).integer()?;
    let range = call.arg(2).optional(|range| range.choice(RANGES))?.unwrap_or(ALL);
    call.reply(range.iter().copied().flatten().rfind(|&&(_, number)| number == wanted).map(|&(name, _)| name))
}

/// A position as `string.sub` counts them.
fn position(value: Value, default: usize, length: usize) -> Result<usize> {
    Ok(match value.optional(Value::integer::<isize>)? {
        None => default,
        Some(from_end @ ..0) => (length + 1).saturating_add_signed(from_end),
        Some(from_start) => from_start.unsigned_abs(),
    })
}

fn get_object(call: &Call) -> Result<Reply> {
    let der = call.arg(1).bytes()?;
    let (start, stop) = (position(call.arg(2), 1, der.len())?, position(call.arg(3), der.len(), der.len())?);
    if !(1..der.len()).contains(&start) {
        return Err(call.arg(2).error("start out of length of asn1 string"));
    }
    if stop <= start {
        return Err(call.arg(3).error("stop must be greater than start"));
    }
    let element = der.get(start - 1..stop).ok_or_else(|| call.arg(3).error("stop out of length of asn1 string"))?;
    int_length(element)?;
    let (header, body) = Header::read(element).ok_or_else(|| malformed(BAD_HEADER))?;
    let (first, length) = (stop - body.len() + 1, header.length.unwrap_or(0));
    let constructed = header.tag & CONSTRUCTED != 0;
    let number = i32::try_from(header.number).ok().filter(|_| constructed || header.length.is_some());
    let number = number.ok_or_else(|| malformed(BAD_HEADER))?;
    if length > body.len() {
        // No string is that long, so more input cannot help.
        return Err(malformed(if isize::try_from(length).is_ok() { CUT_SHORT } else { BAD_HEADER }));
    }
    call.reply((number, i32::from(header.tag & CLASS), first, first + length - 1, constructed))
}

// OpenSSL's codes, by which a program can tell an element that has not fully arrived from a bad one.
const BAD_HEADER: (u32, &str) = (0x0680_007b, "header too long");
const CUT_SHORT: (u32, &str) = (0x0680_009b, "too long");

fn malformed((code, reason): (u32, &str)) -> Error {
    let reports = vec![Report::new(code, Some("asn1 encoding routines"), Some(reason), None)];
    Failure { message: "malformed or truncated ASN.1 element".into(), reports }.into()
}

fn put_object(call: &Call) -> Result<Reply> {
    let (tag, class, body) = (call.arg(1).integer_in(0..=i32::MAX)?, call.arg(2).integer()?, call.arg(3));
    // OpenSSL keeps only the class's bits, so a class given as 1 to 3 would become UNIVERSAL.
    if !(0..=0xff).contains(&class) || class & 0x1f != 0 {
        return Err(call.arg(2).error(format!("{class} is not UNIVERSAL, APPLICATION, CONTEXT_SPECIFIC or PRIVATE")));
    }
    let (length, content) = match body.kind() {
        Kind::Nil => (None, &[][..]),
        Kind::Number => (Some(body.integer_in(0..=i32::MAX)?), &[][..]),
        _ => (Some(int_length(body.bytes()?)?), body.bytes()?),
    };
    let constructed = call.arg(4).optional(Value::boolean)?.unwrap_or(false);
    let mut der = write_header(tag, class, constructed, length);
    memory::append(&mut der, content)?;
    call.reply(der)
}
