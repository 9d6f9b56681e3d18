//! Symmetric encryption of one message.

pub mod message;
pub mod stream;
