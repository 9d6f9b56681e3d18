//! `openssl.x509`: certificates, and the stores that they are checked against.

mod certificate;
pub mod crl;
pub mod request;
mod export;
mod read;
mod signing;
mod stack;
mod store;

pub use certificate::{Certificate, from_value};
pub use export::reply_export;
pub use read::{list_from_value, native_stack, native_stack_from_value};
pub use signing::{random_serial, signing_digest};
pub use stack::Stack;
pub use store::{Store, store_from_value};

use crate::bind::{Module, Setup};

pub fn register(root: &Module) -> Setup {
    let module = root.child("x509")?;
    module.functions(certificate::FUNCTIONS)?;
    module.functions(stack::FUNCTIONS)?;
    root.functions(stack::FUNCTIONS)?;
    module.child("store")?.functions(store::FUNCTIONS)
}
