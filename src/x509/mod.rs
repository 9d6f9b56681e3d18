//! `openssl.x509`: certificates, and the stores that they are checked against.

mod certificate;
pub mod crl;
pub mod request;
mod store;

pub use certificate::{Certificate, from_value};

use crate::bind::{Module, Setup};

pub fn register(root: &Module) -> Setup {
    let module = root.child("x509")?;
    module.functions(certificate::FUNCTIONS)?;
    module.child("store")?.functions(store::FUNCTIONS)
}
