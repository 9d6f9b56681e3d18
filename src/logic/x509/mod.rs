//! Names, extensions and bundles of certificates.

pub mod alt_names;
pub mod bundle;
pub mod config;
pub mod facts;
pub mod field;
pub mod pin;
pub mod powers;
pub mod profile;
pub mod slashed;
pub mod syntax;
