//! Text encodings of bytes.

pub mod base64;
pub mod checksum;
mod escape;
mod groups;
pub mod hex;
pub mod percent;
pub mod quoted_printable;
pub mod stream;
#[cfg(test)]
mod tests;

use crate::error::Error;

/// Names the first byte that has no place in `text`.
#[cold]
fn stray_byte(encoding: &str, text: &[u8], allowed: impl Fn(u8) -> bool) -> Option<Error> {
    let index = text.iter().position(|&byte| !allowed(byte))?;
    let byte = text[index].escape_ascii();
    Some(Error::failure(format!("invalid {encoding}: unexpected '{byte}' at position {}", index + 1)))
}
