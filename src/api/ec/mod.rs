//! `openssl.ec`: elliptic-curve keys, groups and points.

mod build;
mod curve;
mod group;
mod key;
mod layout;
mod manual;
mod point;
mod signature;

pub use build::{build, generate};
pub use key::EcKey;

use crate::bind::{Module, Setup};

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("ec")?;
    module.functions(&[("list", group::list), ("read", key::read)])?;
    module.functions(signature::FUNCTIONS)?;
    module.child("group")?.functions(&[("list", group::list), ("new", group::new)])?;
    let points = module.child("point")?;
    points.functions(point::FUNCTIONS)?;
    points.functions(point::SHARED)
}
