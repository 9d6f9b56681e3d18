//! What the bio filters do to the bytes that pass through them.

pub mod base64;
pub mod cipher;
