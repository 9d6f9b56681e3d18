//! Big numbers.

pub mod notation;
