//! Certificates, their parts, and trust stores.

pub mod certificate;
mod store;
pub mod verify;

pub use certificate::certificate_from_der;
pub use store::{Location, Store};
