//! The method names of the 2014 manual.

use super::fields;
use crate::bind::Export;

pub const METHODS: &[Export] = &[("get_public", fields::public_key)];
