//! `openssl.x509`: certificates, and the stores that they are checked against.

pub mod access;
pub mod algor;
mod alt_names;
pub mod attribute;
mod certificate;
pub mod crl;
pub mod details;
pub mod extension;
mod format;
pub mod general_name;
mod issue;
mod issuing;
mod list;
mod manual;
pub mod name;
pub mod outgoing;
mod outline;
mod read;
pub mod req;
mod store;
mod stray_fields;
mod tables;
mod verify;
pub mod verify_param;

pub use crate::sys::x509::Certificate;
pub use certificate::details::describe as certificate_details;
pub use issuing::{random_serial, signing_digest};
pub use list::{list_from_value, native_list};
pub use manual::stack::Stack;
pub use read::from_value;
pub use store::{Store, store_from_value};
pub use stray_fields::refuse_fields;
pub use tables::purpose_from_value;
pub use verify::{host_from_value, moment};

use crate::bind::{Module, Setup};

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("x509")?;
    module.functions(&[("issue", issue::issue), ("read", read::read), ("verify", verify::verify)])?;
    module.functions(certificate::FUNCTIONS)?;
    module.functions(manual::FUNCTIONS)?;
    root.functions(manual::FUNCTIONS)?;
    crl::register(root)?;
    req::register(root)?;
    tables::register(&module)?;
    module.child("algor")?.functions(algor::FUNCTIONS)?;
    module.child("attribute")?.functions(attribute::FUNCTIONS)?;
    module.child("extension")?.functions(extension::FUNCTIONS)?;
    module.child("name")?.functions(name::FUNCTIONS)?;
    module.child("verify_param")?.functions(verify_param::FUNCTIONS)?;
    module.private_function(&store::IS_FOLDER)?;
    module.child("store")?.functions(store::FUNCTIONS)
}
