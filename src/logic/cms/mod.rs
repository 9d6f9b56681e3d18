//! CMS and PKCS#7 messages.

pub mod armour;
pub mod compression;
pub mod coverage;
pub mod document;
pub mod envelope;
pub mod mail;
mod mime;
pub mod outline;
pub mod reading;
pub mod source;
pub mod splitter;
pub mod structure;
pub mod writing;
