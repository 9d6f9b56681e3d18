//! Certificates, their parts, and trust stores.

pub mod algorithm;
pub mod attribute;
pub mod certificate;
pub mod crl;
pub mod decoded;
pub mod draft;
pub mod extension;
mod folders;
pub mod general_name;
pub mod name;
pub mod parameters;
mod policy;
pub mod purpose;
mod quick;
pub mod request;
pub mod revocation;
pub mod revoked;
mod shared;
pub mod signer_chain;
pub mod sm2;
mod store;
pub(in crate::sys) mod store_context;
pub mod verify;

pub use certificate::certificate_from_der;
pub use quick::expect_certificates;
pub use shared::Certificate;
pub use store::Store;
