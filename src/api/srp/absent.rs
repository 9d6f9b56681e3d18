//! What is left where OpenSSL has no SRP.

use crate::bind::{Call, Export, Reply};
use crate::error::{Error, Result};

pub const FUNCTIONS: &[Export] = &[("calc_x", absent), ("get_default_gN", absent)];

fn absent(_: &Call) -> Result<Reply> {
    Err(Error::failure("this OpenSSL was built without SRP; build with the `vendored` feature to get it"))
}
