//! `openssl.x509`: certificates, and the stores that they are checked against.

pub mod access;
pub mod algorithm;
mod alt_names;
pub mod attribute;
mod bundle;
mod certificate;
pub mod crl;
pub mod extension;
mod fields;
mod format;
pub mod general_name;
mod issue;
pub mod name;
pub mod outgoing;
mod outline;
mod parse;
mod profile;
mod read;
pub mod request;
mod serial_text;
mod signature;
mod signing;
mod stack;
mod store;
mod tables;
mod verify;

pub use bundle::Bundle;
pub use certificate::{Certificate, from_value};

pub use read::{list_from_value, native_list};
pub use signing::{random_serial, signing_digest};
pub use stack::Stack;
pub use store::{Store, store_from_value};
pub use tables::purpose_from_value;
pub use verify::host_from_value;

use crate::bind::{Module, Setup};

pub fn register(root: &Module) -> Setup {
    let module = root.child("x509")?;
    module.functions(certificate::FUNCTIONS)?;
    module.functions(stack::FUNCTIONS)?;
    root.functions(stack::FUNCTIONS)?;
    crl::register(root)?;
    request::register(root)?;
    tables::register(&module)?;
    module.child("algor")?.functions(algorithm::FUNCTIONS)?;
    module.child("attribute")?.functions(attribute::FUNCTIONS)?;
    module.child("extension")?.functions(extension::FUNCTIONS)?;
    module.child("name")?.functions(name::FUNCTIONS)?;
    module.child("store")?.functions(store::FUNCTIONS)
}
