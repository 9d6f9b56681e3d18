//! Timestamp tokens.

pub mod expectation;
