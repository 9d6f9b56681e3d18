//! What .NET's `ToXmlString` writes, and the `KeyValue` of XML signatures.

use super::numbers;
use crate::error::{Error, Explain, Result};
use crate::logic::pkey::raw::Secret;
use crate::logic::reader::xml;
use crate::sys::pkey::Key;

pub fn key(element: &[u8]) -> Result<Key> {
    if xml::root(element) == xml::RSA { rsa(element) } else { dsa(element) }.context("invalid XML key")
}

fn rsa(element: &[u8]) -> Result<Key> {
    let [n, e, private @ ..] = xml::children(element, ["Modulus", "Exponent", "D", "P", "Q", "DP", "DQ", "InverseQ"])?;
    numbers::rsa(required(&n, "Modulus")?, required(&e, "Exponent")?, private.each_ref().map(given))
}

/// The last three only tell how the group was made.
fn dsa(element: &[u8]) -> Result<Key> {
    let [p, q, g, y, x, ..] = xml::children(element, ["P", "Q", "G", "Y", "X", "J", "Seed", "PgenCounter"])?;
    numbers::dsa([required(&p, "P")?, required(&q, "Q")?, required(&g, "G")?], Some(required(&y, "Y")?), given(&x))
}

fn given(value: &Option<Secret>) -> Option<&[u8]> {
    value.as_ref().map(|bytes| &bytes[..])
}

fn required<'a>(value: &'a Option<Secret>, name: &str) -> Result<&'a [u8]> {
    given(value).ok_or_else(|| Error::failure(format!("the element '{name}' is missing")))
}
