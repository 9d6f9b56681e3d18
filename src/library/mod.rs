use crate::bind::{Module, Setup};

pub fn register(_root: &Module) -> Setup {
    Ok(())
}
